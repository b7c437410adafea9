"""What `submit` and `quote` print: the order of a dry run, and the agent's reply."""

import argparse
import json
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from agent.cli.file_options import note
from agent.errors import InputError
from agent.files.work import Work
from agent.messages.lists import Changes
from agent.messages.outbound import Reply
from agent.report import quote, terminal, wording
from agent.report.changes import describe_changes
from agent.report.figures import Figures
from agent.settings import Settings
from agent.text import printable


def print_dry_run(args: argparse.Namespace, settings: Settings, topic: str, payload: dict[str, Any]) -> None:
    if args.json:
        print(json.dumps(payload))
        return
    blocks = payload["blocks"]

    def local(instant: str | None) -> str:
        """A date with no time is shown as 24:00 on the day that the planner typed."""
        if not instant:
            return ""
        moment = datetime.fromisoformat(instant).astimezone(settings.tzinfo)
        if moment.hour == moment.minute == 0:
            return f"{moment - timedelta(days=1):%Y-%m-%d} 24:00"
        return f"{moment:%Y-%m-%d %H:%M}"

    stations = settings.stations if len(settings.stations) == len(blocks[0]["times"]) else ()
    columns = {"Block": [block["id"] for block in blocks]}
    for number, times in enumerate(zip(*(block["times"] for block in blocks), strict=True)):
        heading = f"{number + 1} {printable(stations[number])}" if stations else f"Station {number + 1}"
        columns[heading] = [
            "/".join(f"{corner:g}" for corner in (time if time[0] < time[2] else time[:1])) for time in times
        ]
    optional = {
        "Due by": [local(block.get("due") and block["due"][2]) for block in blocks],
        "Release": [local(block.get("release")) for block in blocks],
        "Rules and notes": list(map(_rules, blocks)),
    }
    columns |= {heading: cells for heading, cells in optional.items() if any(cells)}
    terminal.say(
        f"Dry run: {wording.counted(len(blocks), 'block')} would be sent to {settings.topic_root}{topic}. "
        f"Times are minutes, and dates are in {settings.zone}.\n"
    )
    terminal.print_figures(Figures(columns, words=("Block", "Rules and notes")))


def _rules(block: dict[str, Any]) -> str:
    rules = [name for name in ("urgent", "rework") if block.get(name)]
    rules += [f"pinned at {block['pin']}"] if block.get("pin") else []
    rules += [f"after {', '.join(block['after'])}"] if block.get("after") else []
    rules += [f"{name} {block[name]}" for name in ("follows", "kind") if block.get(name)]
    return "; ".join(filter(None, [*rules, block.get("notes")]))


def print_reply(args: argparse.Namespace, settings: Settings, work: Work, reply: Reply) -> None:
    """Raises InputError if it is a rejection."""
    differences = list(describe_changes(reply.changes, reply.cut)) if reply.changes else []
    if args.dry_run:
        _say_lines("Compared with what waits now:", differences, to_error=args.json)
    elif args.json:
        print(json.dumps(reply.as_received()))
    elif reply.quote:
        quote.print_quote(reply.quote, settings.tzinfo, is_cut=bool(reply.cut))
    elif reply.status == "duplicate":
        terminal.say(printable(f"duplicate: the agent already has order {reply.id}, so nothing has changed"))
    else:
        _say_lines(
            f"{reply.status}: order {reply.id}, {wording.counted(len(work.items), 'block')}", differences
        )
    if reply.changes:
        _note_order(reply.changes, work, keep_order=args.keep_order)
    if reply.status == "rejected":
        verdict = "would be rejected" if args.dry_run else "was rejected"
        error = with_block_id(reply.error or "", [item.block.id for item in work.items])
        if (
            args.kind == "plan"
            and not args.replace
            and re.search("is already waiting|has already entered", error)
        ):
            error += ". If this is the whole plan, revised, give --replace"
        raise InputError(printable(f"{args.file} {verdict}: {error}"))


def _say_lines(heading: str, lines: list[str], *, to_error: bool = False) -> None:
    (note if to_error else terminal.say)("\n  ".join(map(printable, [heading, *lines])))


def _note_order(changes: Changes, work: Work, *, keep_order: bool) -> None:
    if changes.in_list_order:
        return
    if keep_order:
        note("the sheet's order is kept only as far as pins, the after column and the frozen zone allow")
    elif work.account.is_saved_plan:
        note("the agent keeps to its own order. To have the sheet's, give --keep-order as well")


def with_block_id(error: str, ids: Sequence[str]) -> str:
    """The agent counts blocks from 0, and a planner knows them by id."""
    match = re.match(r"blocks\[(\d+)\]", error)
    if match is None or int(match[1]) >= len(ids):
        return error
    return f"block {ids[int(match[1])]!r}, {error[match.end() :].lstrip('.: ')}"
