"""The flags of every subcommand that reads a planner's file, and reading it."""

import argparse
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from agent.cli.layout_flags import stated_spacing, with_layout
from agent.cli.sheet_flags import add_sheet_flags, sheet_options
from agent.errors import InputError
from agent.text import printable, printable_lines

if TYPE_CHECKING:
    from agent.files.work import Work
    from agent.report.schedule import YardDates
    from agent.settings import Settings
    from line_model import Problem


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a sheet (xlsx, xls, ods or CSV), or a JSON problem"
    )
    parser.add_argument("--origin", metavar="INSTANT", help="when minute 0 is, as in 2027-01-04T08:00 (now)")
    add_sheet_flags(parser)


def note(text: str) -> None:
    print(f"panelline: {printable_lines(text)}", file=sys.stderr)


def work_from(args: argparse.Namespace, settings: "Settings", *, whole: bool = True) -> "Work":
    """Read the file for a line with these settings."""
    from datetime import datetime

    from agent.files.reading import read_work
    from agent.files.sheet.options import Context

    today = datetime.fromtimestamp(origin_from(args, settings) or time.time(), settings.tzinfo).date()
    kinds, lines = [rule.kind for rule in stated_spacing(args, settings)], args.lines or ()
    context = Context(sheet_options(args), settings.tzinfo, settings.stations, whole, today, kinds, lines)
    return read_work(args.file, context)


def give_account(args: argparse.Namespace, work: "Work") -> None:
    """Say on standard error how the file was read."""
    lines = list(map(printable, work.account.lines()))
    if work.account.layout is not None:
        lines = ["\n  ".join(lines)]
    for text in lines:
        note(f"{args.file}: {text}")


def origin_from(args: argparse.Namespace, settings: "Settings") -> float | None:
    """--origin as epoch seconds."""
    from datetime import datetime

    if args.origin is None:
        return None
    try:
        # A bare date is the start of that day here: it opens the plan, where a due date closes it.
        origin = datetime.fromisoformat(args.origin.strip().upper())
        if not 1990 <= origin.year < 2200:
            raise ValueError
    except ValueError:
        raise InputError(f"--origin {args.origin!r} is not an instant such as 2027-01-04T08:00") from None
    return (origin if origin.tzinfo else origin.replace(tzinfo=settings.tzinfo)).timestamp()


def origin_for_sending(args: argparse.Namespace, settings: "Settings", work: "Work") -> float:
    """--origin, or else now. Notes say what of the file an agent will not get as it stands."""
    from datetime import datetime

    origin = origin_from(args, settings)
    if origin is None:
        origin = time.time() // 60 * 60
        if work.has_minutes:
            now = datetime.fromtimestamp(origin, settings.tzinfo).isoformat(timespec="minutes")
            moving = ". Without that flag, each --replace moves them on" * args.replace
            note(f"due and release minutes count from now, as with --origin {now}{moving}")
    if work.station_free_at or any(item.block.reference_starts for item in work.items):
        note("station_free_at and reference_starts are not sent: the agent knows the line and its own plan")
    if any(work.buffers or ()) or work.spacing or work.loaded:
        note("buffers, spacing and loaded are not sent: each agent has its own")
    return origin


def problem_from(
    args: argparse.Namespace, settings: "Settings"
) -> tuple["Work", "Problem", "YardDates | None"]:
    """What the file holds, its problem, and a clock if the file or the flags speak of dates."""
    from agent.calendar import Timebase
    from agent.files.layout import noting_layout
    from agent.report.schedule import YardDates
    from line_model import ProblemError

    origin, work = origin_from(args, settings), work_from(args, settings)
    try:
        work = noting_layout(with_layout(work, args, settings))
    finally:
        give_account(args, work)
    if not work.lines and any(item.block.lines for item in work.items):
        note(f"{args.file}: its blocks' lines have no effect, since it has no lines. Give --lines")
    timebase = Timebase(time.time() // 60 * 60 if origin is None else origin, settings.working_calendar())
    clock = YardDates(timebase, settings.tzinfo, work.due_instants)
    if origin is None and work.has_dates:
        start = clock.date(0, starting=True)
        note(f"the plan starts at {start:%Y-%m-%d %H:%M} {settings.zone}. Choose another start with --origin")
    try:
        return work, work.problem(timebase), clock if origin is not None or work.has_dates else None
    except ProblemError as error:
        raise InputError(printable(f"{args.file}: {error}")) from None
