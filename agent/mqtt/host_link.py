"""The Sparkplug host's link to the broker. It has a clean session, so nothing old is ever delivered."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from queue import Empty, SimpleQueue

import structlog

from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.host_inbox import HostInbox
from agent.mqtt.host_state import HostState
from agent.mqtt.link_thread import TICK_SECONDS, LinkThread
from agent.mqtt.obstacles import Denial
from agent.mqtt.wills import Wills
from agent.settings import Settings
from agent.sparkplug.port import Arrival
from agent.sparkplug.protocol.commands import Command

log = structlog.get_logger()


class HostLink(LinkThread):
    """The engine's `Port`. A thread of its own connects, keeps STATE true and publishes the commands."""

    def __init__(self, settings: Settings, wake: Callable[[], None]) -> None:
        super().__init__("sparkplug")
        wiring = settings.wiring()
        self._settings, self._wake = settings, wake
        self._topics, self._host_id = wiring.sparkplug_filters, wiring.host_id
        self._inbox = HostInbox(wake)
        self._commands: SimpleQueue[Command | None] = SimpleQueue()
        self._wills = Wills(settings)
        self._connection: Connection | None = None

    @property
    def connected(self) -> bool:
        connection = self._connection
        return connection is not None and connection.failure is None

    def take(self) -> Iterator[Arrival | None]:
        return self._inbox.take(self._connection)

    def send(self, command: Command) -> None:
        self._commands.put(command)

    def leave_wills(self, commands: Sequence[Command]) -> None:
        self._wills.wanted = tuple(commands)

    def _interrupt(self) -> None:
        self._commands.put(None)

    def _serve(self) -> float:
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
            self._publish_one(connection, TICK_SECONDS)
        if connection.alive:
            while not self._commands.empty():
                self._publish_one(connection, 0)
            self._wills.carry_out(connection)
            state.go_offline(connection)
        else:
            log.warning("lost the broker for Sparkplug", cause=connection.failure)

    def _publish_one(self, connection: Connection, timeout: float) -> None:
        with suppress(Empty):
            if command := self._commands.get(timeout=timeout):
                connection.publish_once(command.topic, command.payload(time.time()))

    def _received(self, state: HostState, delivery: Delivery) -> None:
        if not state.hear(delivery):
            self._inbox.put(delivery)


def _denied(_: int, denial: Denial) -> None:
    log.error("cannot publish Sparkplug's STATE", cause=denial.cause)
