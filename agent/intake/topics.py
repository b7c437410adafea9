"""The MQTT way in: a message's topic says which part of the intake takes it."""

import re

from agent.intake.intake import Intake
from agent.intake.replays import Incoming
from agent.intake.requests import kind_of
from agent.messages.outbound import Reply

__all__ = ["EVENTS_FILTER", "TOPIC_FILTERS", "Incoming", "route"]

EVENTS_FILTER = "stations/+/events"
TOPIC_FILTERS = ("orders/+", "commands/+", EVENTS_FILTER)
_TOPIC = re.compile(r"(?:order|command)s/[^/]*|stations/(?P<station>[^/]*)/events")


def route(intake: Intake, root: str, message: Incoming) -> Reply | None:
    """Hand the message over, and return the reply that is owed now. `root` starts the line's topics."""
    name = message.topic.removeprefix(root)
    own = _TOPIC.fullmatch(name) if message.topic.startswith(root) else None
    if own is None:
        _route_values(intake, message)
    elif not message.payload:  # it only clears a retained topic
        intake.ignore()
    elif own["station"] is not None:
        return _route_event(intake, name, own["station"], message)
    else:
        return _route_request(intake, name, message)
    return None


def _route_request(intake: Intake, name: str, message: Incoming) -> Reply | None:
    if intake.replays.is_old_request(message):
        intake.pass_over(kind_of(name))
        return None
    reply = intake.take_request(name, message.payload, message.arrived)
    if reply and reply.status == "rejected":
        intake.replays.mark(message)
    return reply


def _route_event(intake: Intake, name: str, station: str, message: Incoming) -> Reply | None:
    if intake.replays.is_old_event(message):
        intake.pass_over("event")
        return None
    with intake.replays.marking(message):
        return intake.take_event(name, station, message.payload)


def _route_values(intake: Intake, message: Incoming) -> None:
    if intake.replays.is_old_value(message):
        intake.pass_over("gateway")
        return
    with intake.replays.marking_topic(message):
        if not intake.gateways.take(message.topic, message.payload, message.arrived):
            intake.ignore()
