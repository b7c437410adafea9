"""The flags of every subcommand that reads a planner's file, and reading it."""

import argparse
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from agent.errors import InputError
from agent.files.sheet.options import DATE_ORDERS, DECIMAL_MARKS, MINUTES_PER_UNIT, SheetOptions

if TYPE_CHECKING:
    from agent.files.work import Work
    from agent.report.schedule import YardDates
    from agent.settings import Settings
    from line_model import Problem


def add_file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a JSON problem, or a CSV or xlsx sheet")
    parser.add_argument("--origin", metavar="INSTANT", help="when minute 0 is, as in 2027-01-04T08:00 (now)")
    sheet = parser.add_argument_group("reading a sheet")
    sheet.add_argument("--time-unit", choices=MINUTES_PER_UNIT, help="of the sheet's numbers (minutes)")
    sheet.add_argument("--id-column", metavar="NAME", help="the column of block ids (block)")
    sheet.add_argument(
        "--ignore",
        action="append",
        default=[],
        metavar="NAMES",
        help="columns to leave out, with commas between",
    )
    sheet.add_argument(
        "--spread",
        type=_spread,
        metavar="PERCENT",
        help="widen single times by 10%%, or down and up by 5%%,20%%",
    )
    sheet.add_argument("--sheet", metavar="NAME", help="the worksheet, if several hold blocks")
    sheet.add_argument(
        "--encoding", metavar="NAME", help="of a CSV file, if it cannot be told: gbk, cp949 ..."
    )
    sheet.add_argument("--date-order", choices=DATE_ORDERS, help="of dates such as 01/02/2027")
    sheet.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark in numbers such as 1,250")


def _spread(text: str) -> tuple[float, float]:
    try:
        shares = [float(part[:-1]) / 100 if part.endswith("%") else float(part) for part in text.split(",")]
    except ValueError:
        shares = []
    if len(shares) not in (1, 2) or not all(0 <= share <= 1 for share in shares):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a spread such as 10%, 0.1 or 5%,20% (at most 100%)"
        )
    return shares[0], shares[-1]


def note(text: str) -> None:
    print(f"panelline: {text}", file=sys.stderr)


def work_from(args: argparse.Namespace, settings: "Settings", *, whole: bool = True) -> "Work":
    from agent.files.reading import read_work

    options = SheetOptions(
        time_unit=args.time_unit,
        id_column=args.id_column,
        ignore=tuple(name.strip() for names in args.ignore for name in names.split(",") if name.strip()),
        spread=args.spread,
        encoding=args.encoding,
        date_order=args.date_order,
        decimal=args.decimal,
        sheet=args.sheet,
    )
    work = read_work(args.file, options, zone=settings.tzinfo, line_stations=settings.stations, whole=whole)
    for text in work.notes:
        note(f"{args.file}: {text}")
    return work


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


def problem_from(args: argparse.Namespace, settings: "Settings") -> tuple["Problem", "YardDates | None"]:
    """The file's problem, and a clock if the file or the flags speak of dates."""
    from agent.calendar import Timebase
    from agent.report.schedule import YardDates
    from line_model import ProblemError

    origin, work = origin_from(args, settings), work_from(args, settings)
    timebase = Timebase(time.time() // 60 * 60 if origin is None else origin, settings.working_calendar())
    clock = YardDates(timebase, settings.tzinfo)
    if origin is None and work.has_dates:
        start = clock.date(0, starting=True)
        note(f"the plan starts at {start:%Y-%m-%d %H:%M} {settings.zone}. Choose another start with --origin")
    try:
        return work.problem(timebase), clock if origin is not None or work.has_dates else None
    except ProblemError as error:
        raise InputError(f"{args.file}: {error}") from None


def add_sequence_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sequence", metavar="IDS", help="block ids with commas between (the file's order)")


def sequence_from(args: argparse.Namespace, problem: "Problem") -> tuple[str, ...]:
    """--sequence, checked. One that breaks a pin or a precedence is scored all the same, with a warning."""
    import csv

    from agent.report.wording import printable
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
