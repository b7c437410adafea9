"""`panelline status`: the line and the plan, as the agent last published them."""

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from agent.cli.file_options import note
from agent.cli.options import add_broker_options, settings_from
from agent.cli.outputs import add_output_flag, check_output
from agent.errors import ServiceError

if TYPE_CHECKING:
    from agent.cli.running_line import RunningLine
    from agent.files.export import SavedPlan
    from agent.messages.outbound import StateMessage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout", type=float, default=5.0, metavar="SECONDS", help="wait for the broker (5)"
    )
    parser.add_argument("--json", action="store_true", help='print {"status", "state", "plan"} as JSON')
    add_output_flag(
        parser, "also save the waiting blocks (.xlsx, .csv), to print or to revise and submit again"
    )
    add_broker_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.cli.running_line import line_in
    from agent.cli.status_tables import print_status
    from agent.messages.outbound import PlanMessage, StateMessage
    from agent.mqtt.request import read_retained

    for path in args.output:
        check_output(path, (".xlsx", ".csv"))
    settings = settings_from(args)
    retained = read_retained(settings, ["status", "state"], args.timeout, optional=["plan"])
    status = retained["status"].decode(errors="replace")
    try:
        state = StateMessage.model_validate_json(retained["state"])
        plan = PlanMessage.model_validate_json(retained["plan"]) if retained.get("plan") else None
    except ValueError:
        raise ServiceError(
            f"{settings.topic_root}state or plan holds something that no agent wrote"
        ) from None
    line = line_in(state, retained["status"], settings)
    if args.json:
        print(
            json.dumps({"status": status, "state": state.as_received(), "plan": plan and plan.as_received()})
        )
    else:
        print_status(status, state, plan, line.settings.tzinfo)
    if args.output:
        _save(_saved_plan(line, state, args.timeout), args.output)
    return 0


def _saved_plan(line: "RunningLine", state: "StateMessage", timeout: float) -> "SavedPlan":
    from agent.cli.running_line import waiting_blocks_of
    from agent.files.live_plan import forecast_only, live_plan

    settings = line.settings
    obstacle = "the agent is too old to list its blocks" if line.is_older else "the agent is offline"
    if line.is_online and not line.is_older and line.knows_stations:
        try:
            return live_plan(waiting_blocks_of(settings, timeout), settings.stations, settings.tzinfo, state)
        except ServiceError as error:
            obstacle = str(error)
    if "forecast" in state.cut:
        raise ServiceError(f"nothing was saved, since the broker has only a part of the plan, and {obstacle}")
    note(f"only the order and the completions are saved, so the file cannot be submitted again: {obstacle}")
    return forecast_only(state, settings.tzinfo)


def _save(plan: "SavedPlan", paths: list[Path]) -> None:
    from agent.files.tables import write_file

    for path in paths:
        write_file(path, plan.csv() if path.suffix.lower() == ".csv" else plan.xlsx())
        note(f"wrote {path}")
