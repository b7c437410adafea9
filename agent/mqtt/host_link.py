"""The Sparkplug host's link to the broker. It has a clean session, so nothing old is ever delivered."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from queue import Empty, SimpleQueue

import structlog

from agent.errors import InputError, ServiceError
from agent.mqtt.backoff import Backoff
from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.host_state import HostState
from agent.mqtt.inbox import Inbox
from agent.mqtt.obstacles import Denial
from agent.mqtt.wills import Wills
from agent.settings import Settings
from agent.sparkplug.port import Arrival
from agent.sparkplug.protocol.commands import Command

log = structlog.get_logger()

_TICK_SECONDS = 0.1
_GOODBYE_SECONDS = 0.5
_LONGEST_TURN_SECONDS = 0.25


class HostLink:
    """The engine's `Port`. A thread of its own connects, keeps STATE true and publishes the commands."""

    def __init__(self, settings: Settings, wake: Callable[[], None]) -> None:
        wiring = settings.wiring()
        self._settings, self._wake = settings, wake
        self._topics, self._host_id = wiring.sparkplug_filters, wiring.host_id
        self._inbox = Inbox()
        self._untaken: deque[Arrival | None] = deque()
        self._commands: SimpleQueue[Command | None] = SimpleQueue()
        self._wills = Wills(settings)
        self._connection: Connection | None = None
        self._read_from: Connection | None = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sparkplug", daemon=True)
        self.heartbeat = time.monotonic()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._commands.put(None)
        self._thread.join(_GOODBYE_SECONDS)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def connected(self) -> bool:
        connection = self._connection
        return connection is not None and connection.failure is None

    def take(self) -> Iterator[Arrival | None]:
        """It stops after a while, so that a flood of large payloads does not hold up the orders."""
        current, stop_at = self._connection, time.monotonic() + _LONGEST_TURN_SECONDS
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

    def send(self, command: Command) -> None:
        self._commands.put(command)

    def leave_wills(self, commands: Sequence[Command]) -> None:
        self._wills.wanted = tuple(commands)

    def _run(self) -> None:
        backoff, last_failure = Backoff(), None
        while not self._stopping.is_set():
            self.heartbeat = time.monotonic()
            try:
                backoff.connection_ended(self._serve())
                last_failure = None
            except (ServiceError, InputError) as error:
                backoff.attempt_failed()
                if str(error) != last_failure:
                    log.warning("no broker for Sparkplug; trying again until there is one", cause=str(error))
                last_failure = str(error)
            self._stopping.wait(backoff.next_pause())

    def _serve(self) -> float:
        """Connect, and return after how many seconds the broker was lost."""
        state = HostState(self._host_id)
        connection = Connection(
            self._settings,
            partial(self._received, state),
            will=state.will,
            on_confirmed=state.confirmed,
            on_denied=_denied,
            on_lost=self._wake,
        )
        with closing(connection.open(self._topics, at_most_once=state.topics)), closing(self._wills):
            opened_at = time.monotonic()
            while not self._commands.empty():  # they were decided on what an earlier connection showed
                self._commands.get()
            state.keep_online(connection)
            log.info("connected for Sparkplug", topics=self._topics, host_id=self._host_id)
            self._connection = connection
            self._wake()
            try:
                self._pump(connection, state)
            finally:
                self._connection = None
        return time.monotonic() - opened_at

    def _pump(self, connection: Connection, state: HostState) -> None:
        while connection.alive and not self._stopping.is_set():
            self.heartbeat = time.monotonic()
            state.keep_online(connection)
            self._wills.lodge()
            with suppress(Empty):
                if command := self._commands.get(timeout=_TICK_SECONDS):
                    connection.publish_once(command.topic, command.payload(time.time()))
        if connection.alive:
            self._wills.carry_out(connection)
            state.go_offline(connection)
        else:
            log.warning("lost the broker for Sparkplug", cause=connection.failure)

    def _received(self, state: HostState, delivery: Delivery) -> None:
        if not state.hear(delivery):
            # The broker's window does not bound a clean session, which acknowledges on arrival.
            self._inbox.put(delivery._replace(qos=0))
            self._wake()


def _denied(_: int, denial: Denial) -> None:
    log.error("cannot publish Sparkplug's STATE", cause=denial.cause)
