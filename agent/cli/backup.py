"""`panelline backup`: a verified copy of the store, safe beside a running agent."""

import argparse
import os
from pathlib import Path

from agent.cli.options import add_config_option, settings_from
from agent.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TO", help="the file to write, or a folder (one that exists or ends in /)"
    )
    parser.add_argument("--state-dir", metavar="DIR", help="the agent's state directory (panelline-state)")
    parser.add_argument(
        "--keep",
        type=int,
        metavar="N",
        help="give the backup a dated name in the folder, and keep the last N",
    )
    add_config_option(parser)


def run(args: argparse.Namespace) -> int:
    from agent.store.backup import back_up, dated_name, remove_all_but_newest
    from agent.store.database import FILE_NAME

    target = Path(args.target)
    if args.keep is not None:
        if args.keep < 1:
            raise InputError("--keep must be at least 1")
        target /= dated_name()
    elif args.target.endswith(os.sep) or os.path.isdir(target):
        target /= FILE_NAME
    backup = back_up(settings_from(args).state_dir, target)
    if args.keep:
        remove_all_but_newest(backup.path, args.keep)
    print(f"{backup.path}: line {backup.line}, {backup.entries:,} entries, plan {backup.version}; verified")
    return 0
