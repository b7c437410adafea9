"""`panelline history`: look back on what was built and changed. It only reads, also while the agent runs."""

import argparse
import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from agent.cli.file_options import note
from agent.cli.options import add_config_option, settings_from
from agent.cli.outputs import add_output_flag, check_output
from agent.errors import InputError, Refusal

if TYPE_CHECKING:
    from agent.files.tables import Rows
    from agent.history.figures.source import Source
    from agent.history.lookback import Lookback
    from agent.history.period import Period

_TABLES = ("blocks", "stations", "changes", "summary")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--state-dir", metavar="DIR", help="where the journal is kept (panelline-state)")
    add_config_option(parser)
    parser.add_argument("--last", metavar="LENGTH", help="such as 8h, 7d or 4w (all of the history)")
    parser.add_argument("--from", dest="start", metavar="DATE", help="the first day, or an instant")
    parser.add_argument("--to", dest="end", metavar="DATE", help="the last day, or an instant (now)")
    parser.add_argument("--block", metavar="ID", help="tell this block's whole history instead")
    parser.add_argument(
        "--rows",
        type=int,
        default=20,
        metavar="N",
        help="print the newest N blocks and changes; 0 for all (20)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with every row, instead of tables")
    add_output_flag(parser, "also write every table (.xlsx) or one (.csv); may be repeated")
    parser.add_argument("--table", choices=_TABLES, default="blocks", help="which one a .csv gets (blocks)")


def run(args: argparse.Namespace) -> int:
    from agent.history.offline import read_store
    from agent.history.presence import presence_in

    _check(args)
    settings = settings_from(args)
    presence = presence_in(_store_in(settings.state_dir))
    if not (presence or settings.model_fields_set & {"zone", "calendar"}):
        note("no agent has left its zone and calendar in this store; if the line has any, give its --config")
    with read_store(settings, presence) as (lookback, now):
        if args.block is None:
            _tell_period(args, lookback, lookback.source(now))
        else:
            _tell_block(args, lookback.source(now))
    return 0


def _check(args: argparse.Namespace) -> None:
    for path in args.output:
        check_output(path, (".csv", ".xlsx"))
    if args.rows < 0:
        raise InputError("--rows: give a number from 0 up")
    if args.block is not None and (args.last or args.start or args.end):
        raise InputError("--block tells the whole history of a block, so it takes no period")


def _store_in(directory: Path) -> Path:
    """A planner's other commands go through the broker, so this one may well be tried on another computer."""
    from agent.store.history import journal_in

    try:
        return journal_in(directory).parent
    except InputError as error:
        raise InputError(
            f"{error} or --config, on the computer where it runs. "
            "From any other, open the Look back tab of the agent's page"
        ) from None


def _period(args: argparse.Namespace, source: "Source") -> "Period":
    from agent.history.period import period_of

    try:
        return period_of(args.last, args.start, args.end, source.zone, source.now)
    except Refusal as refusal:
        raise InputError(f"--{refusal}") from None


def _tell_period(args: argparse.Namespace, lookback: "Lookback", source: "Source") -> None:
    from agent.cli.history_tables import print_review
    from agent.history.archive import Page
    from agent.history.figures.lists import built_blocks, logged_changes
    from agent.history.sheets import period_sheets

    period = _period(args, source)
    review, rows = lookback.review(period, source.now), args.rows or None
    page = Page() if args.json or args.output or rows is None else Page(size=rows)
    blocks, changes = list(built_blocks(source, period, page)), list(logged_changes(source, period, page))
    if args.output:
        _write(args.output, period_sheets(review, blocks, changes), args.table)
    if args.json:
        lists = {
            "blocks": [each.model_dump() for each in blocks],
            "changes": [each.model_dump() for each in changes],
        }
        print(json.dumps(review.model_dump() | lists, indent=2))
    else:
        print_review(review, blocks[:rows], changes[:rows])


def _tell_block(args: argparse.Namespace, source: "Source") -> None:
    from agent.cli.history_tables import print_story
    from agent.history.figures.story import story
    from agent.history.sheets import story_sheet

    told = story(source, args.block.strip().encode(errors="replace").decode())
    if not told.steps:
        raise InputError(f"--block: no order and no station of line {source.line!r} has named {args.block!r}")
    _write(args.output, {"history": story_sheet(told, source.zone)}, "history")
    if args.json:
        print(json.dumps(told.model_dump(), indent=2))
    else:
        print_story(told, source.zone)


def _write(paths: list[Path], sheets: Mapping[str, "Rows"], table: str) -> None:
    from agent.files.tables import csv_bytes, write_file
    from agent.history.sheets import workbook

    for path in paths:
        write_file(path, csv_bytes(sheets[table]) if path.suffix.lower() == ".csv" else workbook(sheets))
        note(f"wrote {path}")
