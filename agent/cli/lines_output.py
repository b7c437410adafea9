"""What `submit --lines` prints: which block went where, and what is left to do."""

import argparse
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import tzinfo

from agent.cli.file_options import note
from agent.cli.submit_output import with_block_id
from agent.errors import InputError, ServiceError
from agent.files.account import some_of
from agent.report import terminal, wording
from agent.report.figures import Figures
from agent.report.quote import local_time, print_effects
from agent.sharing.options import Option, Rejected
from agent.sharing.order import SharedOrder
from agent.sharing.sending import Outcome, Placement
from agent.text import printable

_WHERE = {
    "waiting": "waiting",
    "on_line": "on the line",
    "built": "built",
    "unordered": "on the line",
    None: "cancelled or scrapped since",
}


def print_outcome(args: argparse.Namespace, order: SharedOrder, outcome: Outcome, zone: tzinfo) -> None:
    """Raises the outcome's failures, after saying how far it got."""
    placements, status = outcome.placements, _status(outcome, dry_run=args.dry_run)
    placed = {name: each for name, each in placements.items() if each.line}
    if args.json:
        blocks = [{"id": name, **each._asdict()} for name, each in placements.items()]
        lines = {line: [name for name in placed if placed[name].line == line] for line in order.lines}
        print(json.dumps({"id": order.id, "status": status, "lines": lines, "blocks": blocks}))
    elif placed:
        counts = Counter(each.line for each in placed.values())
        shares = ", ".join(f"{counts[line]} on line {line}" for line in order.lines if counts[line])
        heading = "Dry run, with nothing sent" if args.dry_run else status
        terminal.say(
            printable(f"{heading}: order {order.id}, {wording.counted(len(placements), 'block')}, {shares}")
            + "\n"
        )
        chosen = outcome.chosen if order.kind == "urgent" else None
        terminal.print_figures(placement_figures(placements, chosen, zone))
        for quote in chosen.quotes.values() if chosen and not outcome.failures else ():
            print_effects(quote)
    _note_oddities(outcome)
    if outcome.failures:
        raise _failure(args, outcome)


def _status(outcome: Outcome, *, dry_run: bool) -> str:
    statuses = {each.status for each in outcome.placements.values()}
    if outcome.failures:
        is_refused = all(isinstance(each, InputError) for each in outcome.failures)
        return "rejected" if is_refused and "accepted" not in statuses else "incomplete"
    return "dry_run" if dry_run else "accepted" if "accepted" in statuses else "duplicate"


def placement_figures(placements: Mapping[str, Placement], chosen: Option | None, zone: tzinfo) -> Figures:
    quoted = {
        block.id: block for quote in (chosen.quotes.values() if chosen else ()) for block in quote.blocks
    }
    blocks = [quoted.get(name) for name in placements]
    optional = {
        "Done": [local_time(block.completion_time, zone) if block else "" for block in blocks],
        "On time": [
            wording.forecast_chance(block.on_time_chance)
            if block and block.on_time_chance is not None
            else ""
            for block in blocks
        ],
        "Remark": [
            _remark(placement) or (f"{wording.delay(block.late_by)} late" if block and block.late else "")
            for placement, block in zip(placements.values(), blocks, strict=True)
        ],
    }
    columns = {
        "Block": list(placements),
        "Line": [each.line or wording.NOTHING for each in placements.values()],
    }
    columns |= {heading: cells for heading, cells in optional.items() if any(cells)}
    return Figures(columns, words=("Block", "Line", "Remark"))


def _remark(placement: Placement) -> str:
    if placement.status in ("duplicate", "ordered_before"):
        source = "sent before" if placement.status == "duplicate" else "from another order"
        return f"{source}, {_WHERE[placement.where]}"
    if placement.status == "not_sent":
        return "" if placement.line else "not sent"
    return "" if placement.status == "accepted" else placement.status


def _note_oddities(outcome: Outcome) -> None:
    if earlier := [name for name, each in outcome.placements.items() if each.status == "ordered_before"]:
        note(
            f"the lines have {_listed(earlier)} from another order, and the file's times and dates for "
            f"{'them' if earlier[1:] else 'it'} were not sent. To change a waiting block, use update"
        )
    if outcome.on_two_lines:
        note(f"more than one line has {_listed(outcome.on_two_lines)}, so cancel it on all but one")
    if outcome.chosen and not outcome.chosen.is_quoted:
        note("a quote did not come in time, so the lines were chosen by their states alone")


def _failure(args: argparse.Namespace, outcome: Outcome) -> InputError | ServiceError:
    statuses = {each.status for each in outcome.placements.values()}
    causes = "; ".join(map(cause_of, outcome.failures))
    if "unconfirmed" in statuses:
        return ServiceError(
            f"{causes}. Its blocks may still arrive, so do not send them to another line by hand. "
            "Give the same command again to finish the job"
        )
    sent = "Only some blocks were sent" if "accepted" in statuses else "Nothing was sent"
    if all(isinstance(each, InputError) for each in outcome.failures):
        return InputError(f"{args.file}: {causes}. {sent}")
    return ServiceError(f"{causes}. {sent}, and giving the same command again is safe")


def cause_of(failure: Exception) -> str:
    if isinstance(failure, Rejected):
        return f"line {failure.line!r} rejects its share: {with_block_id(failure.error, failure.share)}"
    return str(failure)


def _listed(names: Sequence[str]) -> str:
    return some_of(list(map(repr, names)))
