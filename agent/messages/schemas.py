"""JSON Schemas of the messages, made from the models that read and write them."""

import json
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from agent.messages import inbound, outbound

_DIALECT = "https://json-schema.org/draft/2020-12/schema"


class MessageKind(NamedTuple):
    """The topic is below the line's root, and the direction is as the agent sees it."""

    topic: str
    direction: Literal["in", "out"]
    model: type[BaseModel]


MESSAGES: dict[str, MessageKind] = {
    **{
        topic.replace("s/", "-"): MessageKind(topic, "in", model) for topic, model in inbound.REQUESTS.items()
    },
    "station-event": MessageKind("stations/<n>/events", "in", inbound.StationEvent),
    "reply": MessageKind("replies", "out", outbound.Reply),
    "plan": MessageKind("plan", "out", outbound.PlanMessage),
    "next": MessageKind("next", "out", outbound.NextMessage),
    "state": MessageKind("state", "out", outbound.StateMessage),
}


def schema_of(name: str) -> dict[str, Any]:
    topic, direction, model = MESSAGES[name]
    schema = model.model_json_schema(mode="validation" if direction == "in" else "serialization")
    place = f"The agent {'reads' if direction == 'in' else 'publishes'} this on <prefix>/<line>/{topic}"
    return {"$schema": _DIALECT, "$comment": place, **schema}


def schema_text(name: str) -> str:
    return json.dumps(schema_of(name), indent=2) + "\n"
