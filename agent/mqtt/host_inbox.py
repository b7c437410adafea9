"""Sparkplug messages on their way to the engine, with a mark wherever the listening was broken."""

import time
from collections import deque
from collections.abc import Callable, Iterator

import structlog

from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.inbox import Inbox
from agent.sparkplug.port import Arrival

log = structlog.get_logger()

_LONGEST_TURN_SECONDS = 0.25


class HostInbox:
    """The network thread puts and the engine takes. `wake` calls the engine."""

    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._inbox = Inbox()
        self._untaken: deque[Arrival | None] = deque()
        self._read_from: Connection | None = None

    def put(self, delivery: Delivery) -> None:
        # The broker's window does not bound a clean session, which acknowledges on arrival.
        self._inbox.put(delivery._replace(qos=0))
        self._wake()

    def take(self, current: Connection | None) -> Iterator[Arrival | None]:
        """It stops after a while, so that a flood of large payloads does not hold up the orders."""
        stop_at = time.monotonic() + _LONGEST_TURN_SECONDS
        if not self._untaken:
            self._fetch(current)
        while self._untaken and time.monotonic() < stop_at:
            yield self._untaken.popleft()
            self._wake()  # there may be more

    def _fetch(self, current: Connection | None) -> None:
        batch, dropped = self._inbox.take(0)
        for each in batch:
            self._read(each.connection)
            self._untaken.append(Arrival(each.topic, each.payload, each.arrived, each.retained))
        if dropped:
            log.warning("Sparkplug messages came too fast, and some were dropped", dropped=dropped)
            self._untaken.append(None)
        if not batch and (current or (self._read_from and self._read_from.failure)):
            self._read(current if current and current.failure is None else None)

    def _read(self, connection: Connection | None) -> None:
        if connection is not self._read_from:
            self._read_from = connection
            self._untaken.append(None)
