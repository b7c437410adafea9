"""`panelline replay`: read the journal without changing it, also while the agent runs."""

import argparse
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING

from agent.cli.options import add_config_option, settings_from
from agent.errors import InputError

if TYPE_CHECKING:
    from agent.messages.outbound import StateMessage
    from agent.settings import Settings
    from agent.store.history import History


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--state-dir", metavar="DIR", help="where the journal is kept (panelline-state)")
    add_config_option(parser)
    parser.add_argument(
        "--at", metavar="INSTANT", help="ISO 8601 or an epoch number, on the agent's clock (the last entry)"
    )
    parser.add_argument(
        "--export",
        nargs="?",
        const="-",
        metavar="FILE",
        help="write the entries as JSON Lines, to standard output if no file is named",
    )


def run(args: argparse.Namespace) -> int:
    from agent.observe.logs import configure_logging
    from agent.store.history import open_history

    settings = settings_from(args)
    configure_logging(settings.log_level)
    instant = None if args.at is None else _instant(args.at, settings)
    with open_history(settings.state_dir) as history:
        if args.export is None:
            print(json.dumps(_state_at(instant, history, settings).model_dump(mode="json"), indent=2))
        else:
            _export(history, math.inf if instant is None else instant, args.export, settings.state_dir)
    return 0


def _instant(text: str, settings: "Settings") -> float:
    from agent.messages.instants import parse_instant

    try:
        return parse_instant(text, settings.tzinfo)
    except ValueError as error:
        raise InputError(f"--at: {error}") from None


def _state_at(instant: float | None, history: "History", settings: "Settings") -> "StateMessage":
    """The line and its stations come from the store. The settings give the calendar and the priors."""
    from agent.observe.view import build_view
    from agent.planning.situation import capture

    state, seq, last_now = history.rebuild(instant)
    now = last_now if instant is None else instant
    settings = settings.model_copy(update={"stations": history.stations_at(seq)})
    situation = capture(state, settings, settings.working_calendar(), now)
    return build_view(state, situation, history.identity.line, settings.stations, settings).message


def _export(history: "History", until: float, target: str, state_dir: Path) -> None:
    from agent.store.export import json_lines

    if target == "-":
        for line in json_lines(history, until):
            print(line, end="")
        return
    if Path(target).resolve().parent == state_dir.resolve():
        raise InputError("--export: name a file outside the state directory")
    try:
        with open(target, "w", encoding="utf-8") as file:
            file.writelines(json_lines(history, until))
    except OSError as error:
        raise InputError(f"--export: cannot write {target}: {error.strerror}") from None
