"""`panelline submit` and `panelline quote`: send a planner's file to a running agent."""

import argparse
from typing import TYPE_CHECKING, Any

from agent.cli.file_options import add_file_options, give_account, note, origin_for_sending, work_from
from agent.cli.layout_flags import line_names
from agent.cli.options import add_broker_options, settings_from
from agent.errors import InputError

if TYPE_CHECKING:
    from agent.cli.running_line import RunningLine
    from agent.files.work import Work
    from agent.messages.outbound import Reply
    from agent.settings import Settings

_TOPICS = {"plan": "orders/plan", "urgent": "orders/urgent", "quote": "commands/quote"}
_ID_TAKEN = "was already accepted with other content"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    if parser.get_default("subcommand") == "quote":
        parser.set_defaults(kind="quote", keep_order=False, replace=False, id=None)
    else:
        parser.add_argument("kind", choices=("plan", "urgent"), help="planned work, or work that cannot wait")
        parser.add_argument("--keep-order", action="store_true", help="with plan: do not sequence the blocks")
        parser.add_argument(
            "--replace", action="store_true", help="with plan: make these the planned blocks that wait"
        )
        parser.add_argument("--id", help="the order's id (one is chosen so that a resend is safe)")
    parser.add_argument("--dry-run", action="store_true", help="show what would be sent, and change nothing")
    parser.add_argument("--timeout", type=float, default=15.0, metavar="SECONDS", help="for the reply (15)")
    parser.add_argument(
        "--json", action="store_true", help="print the reply, or the dry run's order, as JSON"
    )
    add_broker_options(parser)
    parser.add_argument(
        "--lines",
        type=line_names,
        metavar="NAMES",
        help="parallel lines to share the blocks among, as in A,B",
    )
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.cli import submit_output
    from agent.cli.running_line import look_up_line
    from agent.mqtt.request import request

    _check_flags(args)
    if args.lines:
        from agent.cli import submit_lines

        return submit_lines.run(args)
    line = look_up_line(settings_from(args), args.timeout)
    work = _work_for(line, args)
    if args.replace:
        _check_replacing(line, work)
    payload = _payload(args, line.settings, work)
    if args.dry_run:
        submit_output.print_dry_run(args, line.settings, _TOPICS[args.kind], payload)
        if not (args.replace and line.is_online):
            return 0
        reply = request(line.settings, "commands/compare", payload, args.timeout)
    else:
        reply = request(line.settings, _TOPICS[args.kind], payload, args.timeout)
        if work.has_minutes and args.origin is None and _ID_TAKEN in (reply.error or ""):
            reply = _allow_for_later_origin(reply, id_is_derived=args.id is None)
    submit_output.print_reply(args, line.settings, work, reply)
    return 0


def _check_flags(args: argparse.Namespace) -> None:
    from agent.messages.fields import parse_id

    if args.keep_order and args.kind != "plan":
        raise InputError("--keep-order is for a plan: the agent always places urgent blocks itself")
    if args.replace and args.kind != "plan":
        raise InputError("--replace is for a plan: to change an urgent block, use update or cancel")
    if args.lines and args.line is not None:
        raise InputError("give --line or --lines, not both")
    if args.lines and args.replace:
        raise InputError(
            "--replace is for one line, since no change can be made on several at once. "
            "Send each line its own list with --line, or add the new blocks without --replace"
        )
    if not 0 < args.timeout <= 86_400:
        raise InputError("--timeout must be above 0 and at most 86400 seconds")
    if args.id is not None:
        try:
            parse_id(args.id)
        except ValueError as error:
            raise InputError(f"--id: {error}") from None


def _work_for(line: "RunningLine", args: argparse.Namespace) -> "Work":
    """The file's blocks, with their times in the order of the line's stations."""
    from agent.files.layout import check_all_are_for
    from agent.files.stations import fit_to_line

    work = work_from(args, line.settings, whole=False)
    try:
        check_all_are_for(line.settings.line, work)
        work = fit_to_line(work, line.settings.stations) if line.knows_stations else work
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None
    finally:
        give_account(args, work)
    return work


def _check_replacing(line: "RunningLine", work: "Work") -> None:
    if line.is_older:
        raise InputError(
            "the agent is too old for --replace, and would only add the blocks. Upgrade it first"
        )
    if work.account.hides_blocks:
        raise InputError(
            "the sheet has hidden rows, and --replace would drop their blocks from the plan. "
            "Give --hidden-rows read to keep them, or --hidden-rows skip to drop them"
        )


def _payload(args: argparse.Namespace, settings: "Settings", work: "Work") -> dict[str, Any]:
    from agent.calendar import Timebase
    from agent.files.orders import content_id, order_blocks
    from agent.mqtt.request import new_request_id

    origin = origin_for_sending(args, settings, work)
    # The agent takes an id only once. A list must count again after another, so its id cannot be its content.
    own_id = (
        new_request_id("replace") if args.replace else content_id(args.kind, work, keep_order=args.keep_order)
    )
    timebase = Timebase(origin, settings.working_calendar())
    switches = {name: True for name in ("keep_order", "replace") if getattr(args, name)}
    return {
        "id": args.id or own_id,
        "blocks": order_blocks(work, timebase, replacing=args.replace),
    } | switches


def _allow_for_later_origin(reply: "Reply", *, id_is_derived: bool) -> "Reply":
    """Minutes from now give later instants at each resend, so the agent sees other content under a known id.

    An id derived from the minutes proves that it is the same order. One chosen by hand proves nothing.
    """
    if id_is_derived:
        return reply.model_copy(update={"status": "duplicate", "error": None})
    note("if this is a resend, the order is in place. Give the first --origin to have that confirmed")
    return reply
