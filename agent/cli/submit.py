"""`panelline submit` and `panelline quote`: send a planner's file to a running agent."""

import argparse
import json
import re
import time
from datetime import datetime
from typing import TYPE_CHECKING, Any

from agent.cli.file_options import add_file_options, give_account, note, origin_from, work_from
from agent.cli.options import add_broker_options, settings_from
from agent.errors import InputError

if TYPE_CHECKING:
    from agent.files.work import Work
    from agent.messages.outbound import Reply
    from agent.settings import Settings

_TOPICS = {"plan": "orders/plan", "urgent": "orders/urgent", "quote": "commands/quote"}
_ID_TAKEN = "was already accepted with other content"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    if parser.get_default("subcommand") == "quote":
        parser.set_defaults(kind="quote", keep_order=False, id=None)
    else:
        parser.add_argument("kind", choices=("plan", "urgent"), help="planned work, or work that cannot wait")
        parser.add_argument("--keep-order", action="store_true", help="with plan: do not sequence the blocks")
        parser.add_argument("--id", help="the order's id (derived from its content, so a resend is safe)")
    parser.add_argument("--timeout", type=float, default=15.0, metavar="SECONDS", help="for the reply (15)")
    parser.add_argument("--json", action="store_true", help="print the reply as JSON")
    add_broker_options(parser)
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.mqtt.request import request

    _check_flags(args)
    settings = settings_from(args)
    work = work_from(args, settings, whole=False)
    give_account(args, work)
    reply = request(settings, _TOPICS[args.kind], _payload(args, settings, work), args.timeout)
    if work.has_minutes and args.origin is None and _ID_TAKEN in (reply.error or ""):
        reply = _allow_for_later_origin(reply, id_is_derived=args.id is None)
    _print(args, settings, work, reply)
    if reply.status == "rejected":
        raise InputError(f"{args.file} was rejected: {_with_block_id(reply.error or '', work)}")
    return 0


def _check_flags(args: argparse.Namespace) -> None:
    from agent.messages.fields import parse_id

    if args.keep_order and args.kind != "plan":
        raise InputError("--keep-order is for a plan: the agent always places urgent blocks itself")
    if not 0 < args.timeout <= 86_400:
        raise InputError("--timeout must be above 0 and at most 86400 seconds")
    if args.id is not None:
        try:
            parse_id(args.id)
        except ValueError as error:
            raise InputError(f"--id: {error}") from None


def _payload(args: argparse.Namespace, settings: "Settings", work: "Work") -> dict[str, Any]:
    from agent.calendar import Timebase
    from agent.files.orders import content_id, order_blocks

    origin = origin_from(args, settings)
    if origin is None:
        origin = time.time() // 60 * 60
        if work.has_minutes:
            now = datetime.fromtimestamp(origin, settings.tzinfo).isoformat(timespec="minutes")
            note(f"due and release minutes count from now, as with --origin {now}")
    if work.station_free_at or any(item.block.reference_starts for item in work.items):
        note("station_free_at and reference_starts are not sent: the agent knows the line and its own plan")
    payload = {
        "id": args.id or content_id(args.kind, work, keep_order=args.keep_order),
        "blocks": order_blocks(work, Timebase(origin, settings.working_calendar())),
    }
    return payload | ({"keep_order": True} if args.keep_order else {})


def _allow_for_later_origin(reply: "Reply", *, id_is_derived: bool) -> "Reply":
    """Minutes from now give later instants at each resend, so the agent sees other content under a known id.

    An id derived from the minutes proves that it is the same order. One chosen by hand proves nothing.
    """
    if id_is_derived:
        return reply.model_copy(update={"status": "duplicate", "error": None})
    note("if this is a resend, the order is in place. Give the first --origin to have that confirmed")
    return reply


def _with_block_id(error: str, work: "Work") -> str:
    """The agent counts blocks from 0, and a planner knows them by id."""
    match = re.match(r"blocks\[(\d+)\]", error)
    if match is None or int(match[1]) >= len(work.items):
        return error
    return f"block {work.items[int(match[1])].block.id!r}, {error[match.end() :].lstrip('.: ')}"


def _print(args: argparse.Namespace, settings: "Settings", work: "Work", reply: "Reply") -> None:
    from agent.report import quote, terminal, wording

    if args.json:
        print(json.dumps(reply.model_dump(mode="json", exclude=None if reply.quote else {"quote"})))
    elif reply.quote:
        quote.print_quote(reply.quote, settings.tzinfo)
    elif reply.status == "duplicate":
        terminal.say(f"duplicate: the agent already has order {reply.id}, so nothing has changed")
    else:
        terminal.say(f"{reply.status}: order {reply.id}, {wording.counted(len(work.items), 'block')}")
