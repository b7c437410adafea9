"""The STATE message, by which edge nodes know whether their primary host is listening."""

import math
import threading
import time

import structlog

from agent.mqtt.connection import Connection, Delivery
from agent.sparkplug.protocol.commands import says_online, state_payload
from agent.sparkplug.protocol.topics import state_topic

log = structlog.get_logger()

ECHO_SECONDS = 10.0
_LEAST_SECONDS_APART = 0.5
_GOODBYE_SECONDS = 0.3


class HostState:
    """That of one connection, whose will and birth share a timestamp. With no host id it does nothing."""

    def __init__(self, host_id: str | None) -> None:
        self.topics = [state_topic(host_id)] if host_id else []
        self._connected_at = time.time()
        self._is_denied = self._is_contradicted = self._came_back = False
        self._published_at = -math.inf
        self._last_confirmed = 0
        self._news = threading.Condition()

    @property
    def will(self) -> tuple[str, str] | None:
        payload = state_payload(online=False, instant=self._connected_at)
        return (self.topics[0], payload) if self.topics else None

    def hear(self, delivery: Delivery) -> bool:
        """Say whether it was this STATE. A false one is the late will of an earlier connection."""
        if delivery.topic not in self.topics:
            return False
        if not delivery.retained:
            self._came_back = True
            self._is_contradicted |= not says_online(delivery.payload)
        return True

    def confirmed(self, number: int) -> None:
        with self._news:
            self._last_confirmed = number
            self._news.notify()

    def keep_online(self, connection: Connection) -> None:
        waited = time.monotonic() - self._published_at
        is_unheard = not self._came_back and waited >= ECHO_SECONDS
        if not self.topics or not (is_unheard or (self._is_contradicted and waited >= _LEAST_SECONDS_APART)):
            return
        if is_unheard and waited < math.inf and not self._is_denied:
            self._is_denied = True
            log.error("STATE has not come back; check the broker's ACL", topic=self.topics[0])
        self._is_contradicted, self._published_at = False, time.monotonic()
        connection.publish(
            self.topics[0], state_payload(online=True, instant=self._connected_at), retain=True
        )

    def go_offline(self, connection: Connection) -> None:
        """A connection that is closed cleanly sends no will."""
        if self.topics:
            payload = state_payload(online=False, instant=max(time.time(), self._connected_at))
            number = connection.publish(self.topics[0], payload, retain=True)
            with self._news:
                self._news.wait_for(lambda: self._last_confirmed == number, _GOODBYE_SECONDS)
