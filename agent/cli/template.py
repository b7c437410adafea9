"""`panelline template`: write a planner's sheet to fill in."""

import argparse
from pathlib import Path

from agent.cli.file_options import note
from agent.cli.options import add_config_option, settings_from
from agent.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        nargs="?",
        default=Path("blocks.xlsx"),
        metavar="FILE",
        help=".xlsx or .csv (blocks.xlsx)",
    )
    add_config_option(parser)


def run(args: argparse.Namespace) -> int:
    from agent.files.tables import write_file
    from agent.files.template import template_csv, template_xlsx

    make = {".csv": template_csv, ".xlsx": template_xlsx}.get(args.file.suffix.lower())
    if make is None:
        raise InputError(f"{args.file}: the name must end in .xlsx or .csv")
    if args.file.is_file() and args.file.stat().st_size:
        raise InputError(f"{args.file} exists, and may hold someone's work. Choose another name")
    write_file(args.file, make(settings_from(args).stations))
    note(f"wrote {args.file}. Fill it in, then run: panelline solve {args.file}")
    return 0
