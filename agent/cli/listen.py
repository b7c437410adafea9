"""`panelline listen`: each gateway message beside the events it would become. It changes nothing."""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from agent.cli.options import add_broker_options, settings_from
from agent.errors import InputError, ServiceError

if TYPE_CHECKING:
    from agent.mqtt.connection import Delivery
    from agent.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_broker_options(parser)
    parser.add_argument(
        "--topic",
        action="append",
        metavar="FILTER",
        help="listen here in place of the gateways' topics, to see what is sent; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    from agent.gateway.narration import narrate
    from agent.gateway.translator import Message, Translator
    from agent.intake.clock import Clock
    from agent.intake.gateway import now_by
    from agent.line.state import LineState
    from agent.report.terminal import say

    settings = settings_from(args)
    translator = Translator(settings.wiring(), settings.tzinfo)
    clock = Clock(settings, LineState.empty(len(settings.stations)), time.time)
    memory: dict[str, Any] = {}
    for delivery in _deliveries(settings, _filters(args.topic or translator.wiring.filters)):
        message, now = Message(delivery.topic, delivery.payload), now_by(clock)
        result = translator.translate(message, memory, now)
        if result:
            memory |= result.stored | result.passing
        say("\n".join(narrate(message, result, now, retained=delivery.retained)))
        sys.stdout.flush()
    return 0


def _filters(topics: list[str]) -> list[str]:
    from agent.gateway.topics import checked_filter

    if not topics:
        raise InputError("the settings have no [[gateways]]; give --config FILE, or --topic for raw messages")
    try:
        return [checked_filter(topic) for topic in topics]
    except ValueError as error:
        raise InputError(f"--topic: {error}") from None


def _deliveries(settings: "Settings", topics: list[str]) -> Iterator["Delivery"]:
    """On a clean session under an id of its own, so the agent's session and queue are left alone."""
    from agent.mqtt.connection import Connection
    from agent.mqtt.inbox import Inbox

    inbox = Inbox()
    with closing(Connection(settings, inbox.put, on_lost=inbox.wake).open(topics)) as connection:
        print(f"Listening to {', '.join(topics)}. Ctrl+C stops.", file=sys.stderr, flush=True)
        while connection.alive:
            batch, dropped = inbox.take(0.5)
            if dropped:
                print(f"{dropped} messages came too fast to be shown.", file=sys.stderr)
            yield from batch
        raise ServiceError(f"lost the broker at {settings.broker}: {connection.failure}")
