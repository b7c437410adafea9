"""The MQTT way in: a message's topic says which part of the intake takes it."""

import re
from typing import NamedTuple

from agent.intake.intake import Intake
from agent.messages.outbound import Reply

EVENTS_FILTER = "stations/+/events"
TOPIC_FILTERS = ("orders/+", "commands/+", EVENTS_FILTER)
_TOPIC = re.compile(r"(?:order|command)s/[^/]*|stations/(?P<station>[^/]*)/events")


class Incoming(NamedTuple):
    """A message from the broker. `arrived` is on the monotonic clock."""

    topic: str
    payload: bytes
    arrived: float


def route(intake: Intake, root: str, message: Incoming) -> Reply | None:
    """Hand the message over, and return the reply that is owed now. `root` starts the line's topics."""
    name = message.topic.removeprefix(root)
    own = _TOPIC.fullmatch(name) if message.topic.startswith(root) else None
    if own is None and intake.gateways.take(message.topic, message.payload, message.arrived):
        return None
    if own is None or not message.payload:  # an empty payload only clears a retained topic
        intake.ignore()
        return None
    if own["station"] is not None:
        return intake.take_event(name, own["station"], message.payload)
    return intake.take_request(name, message.payload, message.arrived)
