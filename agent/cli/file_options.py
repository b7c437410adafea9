"""The flags of every subcommand that reads a planner's file, and reading it."""

import argparse
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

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
    context = Context(sheet_options(args), settings.tzinfo, settings.stations, whole, today)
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


def problem_from(
    args: argparse.Namespace, settings: "Settings"
) -> tuple["Work", "Problem", "YardDates | None"]:
    """What the file holds, its problem, and a clock if the file or the flags speak of dates."""
    from agent.calendar import Timebase
    from agent.report.schedule import YardDates
    from line_model import ProblemError

    origin, work = origin_from(args, settings), work_from(args, settings)
    give_account(args, work)
    timebase = Timebase(time.time() // 60 * 60 if origin is None else origin, settings.working_calendar())
    clock = YardDates(timebase, settings.tzinfo, work.due_instants)
    if origin is None and work.has_dates:
        start = clock.date(0, starting=True)
        note(f"the plan starts at {start:%Y-%m-%d %H:%M} {settings.zone}. Choose another start with --origin")
    try:
        return work, work.problem(timebase), clock if origin is not None or work.has_dates else None
    except ProblemError as error:
        raise InputError(printable(f"{args.file}: {error}")) from None


def add_sequence_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sequence", metavar="IDS", help="block ids with commas between (the file's order)")


def sequence_from(args: argparse.Namespace, problem: "Problem") -> tuple[str, ...]:
    """--sequence, checked. One that breaks a pin or a precedence is scored all the same, with a warning."""
    import csv

    from line_model import ProblemError, violations

    sequence = tuple(block.id for block in problem.blocks)
    try:
        if args.sequence is not None:
            rows = csv.reader(args.sequence.splitlines(), skipinitialspace=True)
            sequence = tuple(name.strip() for row in rows for name in row if name.strip())
        broken = violations(problem, sequence)
    except (ProblemError, csv.Error) as error:
        raise InputError(f"--sequence: {printable(str(error))}") from None
    for rule in broken:
        note(f"this sequence breaks a rule: {rule}")
    return sequence
