"""--buffers, --spacing and --lines. A flag goes before the file, and the file before the settings."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from agent.errors import InputError

if TYPE_CHECKING:
    from agent.files.work import Work
    from agent.settings import Settings
    from line_model import Spacing


def add_layout_flags(parser: argparse.ArgumentParser) -> None:
    """Their names in `args` differ from the settings', since the file's stations may not be the settings'."""
    add = parser.add_argument_group("the line").add_argument
    add(
        "--buffers",
        dest="buffer_places",
        metavar="COUNTS",
        help="places after each station but the last, as in 0,1,0, or one count for all (none)",
    )
    add(
        "--spacing",
        dest="spacing_rules",
        action="append",
        metavar="KIND=N/M",
        help="at most N blocks of that kind in any M, as in curved=1/3, or none; may be repeated",
    )
    add("--lines", type=line_names, metavar="NAMES", help="parallel lines to plan together, as in A,B")


def line_names(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in text.split(","))
    if not all(name and name.isprintable() for name in names) or len(set(names)) < len(names):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of different names, such as A,B")
    return names


def stated_spacing(args: argparse.Namespace, settings: "Settings") -> tuple["Spacing", ...]:
    """That of the flags, or else of the settings."""
    from agent.files.layout_text import parse_spacing

    if not (texts := getattr(args, "spacing_rules", None)):
        return settings.spacing_rules
    try:
        return tuple(rule for text in texts for rule in parse_spacing(text))
    except ValueError as error:
        raise InputError(f"--spacing: {error}") from None


def with_layout(work: "Work", args: argparse.Namespace, settings: "Settings") -> "Work":
    from agent.files.layout import on_lines

    if args.spacing_rules or work.spacing is None:
        work = replace(work, spacing=stated_spacing(args, settings))
    work = replace(work, buffers=_buffers(work, args, settings))
    try:
        return on_lines(work, args.lines) if args.lines else work
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from None


def _buffers(work: "Work", args: argparse.Namespace, settings: "Settings") -> tuple[int, ...]:
    from agent.files.layout_text import parse_buffers

    gaps = work.station_count - 1
    needed = f"the file's {work.station_count} stations need {gaps}, one after each but the last"
    if args.buffer_places is not None:
        try:
            counts = parse_buffers(args.buffer_places)
        except ValueError as error:
            raise InputError(f"--buffers: {error}") from None
        if len(counts) not in (1, gaps):
            raise InputError(f"--buffers has {len(counts)} counts, but {needed}")
        return counts * gaps if len(counts) == 1 else counts
    if work.buffers is not None or not any(settings.buffers):
        return work.buffers or ()
    if len(settings.buffers) != gaps:
        raise InputError(f"the settings have {len(settings.buffers)} buffers, but {needed}. Give --buffers")
    return settings.buffers
