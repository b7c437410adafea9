"""`panelline status`: the line and the plan, as the agent last published them."""

import argparse
import json

from agent.cli.options import add_broker_options, settings_from
from agent.errors import ServiceError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout", type=float, default=5.0, metavar="SECONDS", help="wait for the broker (5)"
    )
    parser.add_argument("--json", action="store_true", help='print {"status", "state", "plan"} as JSON')
    add_broker_options(parser)


def run(args: argparse.Namespace) -> int:
    from agent.cli.status_tables import print_status
    from agent.messages.outbound import PlanMessage, StateMessage
    from agent.mqtt.request import read_retained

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
    if args.json:
        print(
            json.dumps({"status": status, "state": state.as_received(), "plan": plan and plan.as_received()})
        )
    else:
        print_status(status, state, plan, settings.tzinfo)
    return 0
