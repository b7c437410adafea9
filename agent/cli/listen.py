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
    from agent.mqtt.connection import Connection, Delivery
    from agent.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_broker_options(parser)
    parser.add_argument(
        "--topic",
        action="append",
        metavar="FILTER",
        help="listen here in place of the gateways' topics, to see what is sent; may be repeated",
    )
    parser.add_argument(
        "--rebirth",
        action="store_true",
        help="ask Sparkplug nodes for a birth where one is needed; otherwise nothing is published",
    )


def run(args: argparse.Namespace) -> int:
    from agent.gateway.narration import narrate
    from agent.gateway.translator import Message, Translator
    from agent.intake.clock import Clock
    from agent.intake.gateway import now_by
    from agent.line.state import LineState
    from agent.report.terminal import say
    from agent.sparkplug.host import Moment
    from agent.sparkplug.narration import Narrator

    settings = settings_from(args)
    translator = Translator(settings.wiring(), settings.tzinfo)
    clock = Clock(settings, LineState.empty(len(settings.stations)), time.time)
    wiring = translator.wiring
    topics = _filters(args.topic or wiring.filters + wiring.sparkplug_filters)
    memory: dict[str, Any] = {}
    sparkplug = Narrator(wiring, memory, topics)
    for connection, batch in _deliveries(settings, topics):
        lines, now = [], now_by(clock)
        for each in batch:
            message = Message(each.topic, each.payload)
            if sparkplug.reads(each.topic) and not wiring.source_of(each.topic):
                lines += sparkplug.narrate(message, Moment(now, each.arrived), retained=each.retained)
                continue
            if result := translator.translate(message, memory, now):
                memory |= result.stored | result.passing
            lines += narrate(message, result, now, retained=each.retained)
        lines += sparkplug.catch_up(Moment(now, time.monotonic()))
        for request in sparkplug.rebirth_requests(time.monotonic()) if args.rebirth else ():
            connection.publish_once(request.topic, request.payload(time.time()))
        if lines:
            say("\n".join(lines))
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


def _deliveries(settings: "Settings", topics: list[str]) -> Iterator[tuple["Connection", list["Delivery"]]]:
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
            yield connection, batch
        raise ServiceError(f"lost the broker at {settings.broker}: {connection.failure}")
