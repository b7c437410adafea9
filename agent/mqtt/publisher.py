"""The outbox put to work on a connection, with an account of what does not get through."""

from collections.abc import Callable

import structlog

from agent.mqtt.connection import Connection
from agent.mqtt.limits import BrokerLimits, overhead
from agent.mqtt.outbox import Outbox
from agent.mqtt.readback import ReadBack
from agent.settings import Settings

log = structlog.get_logger()

_LONGEST_TOPIC = "next/version"
# A connection that is dead is given up after twice the keep-alive. One that outlasts this still answers.
_KEEPALIVES_TO_CONFIRM = 3


class Publisher:
    """It belongs to the link's thread, but any thread may read `blocked` and `cut`."""

    def __init__(self, settings: Settings, post: Callable[[Callable[[], None]], None]) -> None:
        self._settings, self._root, self._post = settings, settings.topic_root, post
        self.outbox = Outbox(overhead(self._root + _LONGEST_TOPIC))
        self._read_back = ReadBack(settings, self.outbox, post)
        self.blocked: dict[str, str] = {}
        self.cut: frozenset[str] = frozenset()

    def start_over(self, limits: BrokerLimits) -> None:
        self._read_back = ReadBack(self._settings, self.outbox, self._post)
        self.outbox.start_over(limits)

    def connection_lost(self) -> bool:
        """Say whether one of our messages was to blame."""
        self._read_back.abandon()
        return self.outbox.connection_lost()

    def flush(self, connection: Connection) -> None:
        self.outbox.give_up_after(_KEEPALIVES_TO_CONFIRM * self._settings.keepalive)
        self.outbox.flush(lambda topic, data, keep: connection.publish(self._root + topic, data, retain=keep))
        self._read_back.advance()
        self._report(self._read_back.missing | self.outbox.blocked)

    def confirmed(self, number: int) -> None:
        if (sent := self.outbox.confirm(number)) is None:
            return
        topic = sent.message.topic
        if sent.was_cut and topic not in self.cut:
            log.warning("a message was cut to fit the broker", topic=self._root + topic, bytes=len(sent.data))
        self.cut = self.cut | {topic} if sent.was_cut else self.cut - {topic}
        if sent.message.retained and self._settings.mqtt_version != "5":
            self._read_back.confirmed(sent)

    def heard_own_status(self) -> None:
        self._read_back.status_came_back = True

    def _report(self, blocked: dict[str, str]) -> None:
        for topic in blocked.keys() - self.blocked.keys():
            log.error("cannot publish", topic=self._root + topic, cause=blocked[topic])
        for topic in self.blocked.keys() - blocked.keys():
            log.info("publishing again", topic=self._root + topic)
        self.blocked = blocked
