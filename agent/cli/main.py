"""The `panelline` command. Only the chosen subcommand is imported, which keeps start-up short."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from agent.errors import InputError, ServiceError
from agent.text import printable_lines

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, collecting is a sixth of the start-up

# name: (module in this package, summary)
SUBCOMMANDS = {
    "demo": ("demo", "run a broker, the agent and a simulated line"),
    "run": ("run", "run the agent"),
    "solve": ("solve", "solve one problem file or planner's sheet"),
    "evaluate": ("evaluate", "score one sequence"),
    "simulate": ("simulate", "check a plan by simulation"),
    "template": ("template", "write a planner's sheet to fill in"),
    "submit": ("submit", "send a file to a running agent as an order"),
    "quote": ("submit", "ask when an order would be done, and who would become late"),
    "status": ("status", "print the line and the plan"),
    "cancel": ("command", "take a waiting block out of the plan"),
    "update": ("command", "change the times, dates or urgency of a waiting block"),
    "pin": ("command", "fix a waiting block at a position"),
    "unpin": ("command", "let a pinned block move again"),
    "reschedule": ("command", "ask for a new plan"),
    "choose": ("command", "switch to a published alternative"),
    "sync": ("command", "state what is really on each station"),
    "remove": ("command", "say what became of a block that was on the line"),
    "listen": ("listen", "show gateway messages beside the events they would become"),
    "history": ("history", "look back on what was built, each station's time, and who changed what"),
    "backup": ("backup", "make a verified copy of the store, also beside a running agent"),
    "replay": ("replay", "rebuild a past state from the journal, or export the history"),
    "schema": ("schema", "print or write the JSON Schemas of the messages"),
}


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("panelline", import_module("importlib.metadata").version("panelline"))
        parser.exit()


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="panelline", description="Real-time rescheduling of a flow line.")
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    subparsers = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    for name, (module_name, summary) in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"agent.cli.{module_name}")
            subparser.set_defaults(subcommand=name, handler=module.run)
            module.add_arguments(subparser)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand. The exit status is 2 for bad input and 1 for any other failure."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    words = list(sys.argv[1:] if argv is None else argv)
    args = build_parser(words[0] if words else None).parse_args(words)
    try:
        return int(args.handler(args))
    except (InputError, ServiceError) as error:
        print(f"panelline: {printable_lines(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
