"""`panelline schema`: the JSON Schemas of the messages."""

import argparse
from pathlib import Path

from agent.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="the message to print; with none, they are listed")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write NAME.json there, for one or for all")


def run(args: argparse.Namespace) -> int:
    from agent.messages.schemas import MESSAGES, schema_text

    if args.name is not None and args.name not in MESSAGES:
        raise InputError(f"there is no message {args.name!r}; use one of {', '.join(MESSAGES)}")
    if args.out:
        _write(args.out, {name: schema_text(name) for name in MESSAGES if args.name in (None, name)})
    elif args.name:
        print(schema_text(args.name), end="")
    else:
        for name, kind in MESSAGES.items():
            print(f"{name:<20}{kind.direction:<5}{kind.topic}")
    return 0


def _write(directory: Path, texts: dict[str, str]) -> None:
    try:
        directory.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            path = directory / f"{name}.json"
            path.write_text(text, encoding="utf-8", newline="\n")
            print(path)
    except OSError as error:
        raise InputError(f"--out: cannot write {error.filename or directory}: {error.strerror}") from None
