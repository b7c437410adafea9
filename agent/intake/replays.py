"""Retained messages, which a broker sends again at every subscription.

When a message is first delivered, nothing shows that it is retained. So a mark is stored for each one that
could do harm a second time, and a replay is taken only if the agent may have missed the original.
"""

import hashlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

from agent.intake.receipts import digest
from agent.settings import Settings
from agent.store.journal import Journal


class Incoming(NamedTuple):
    """A message from the broker. `arrived` is on the monotonic clock.

    A `replay` is a retained message sent because of a subscription. If it is `also_queued`, the agent's
    session has brought the original, or is about to.
    """

    topic: str
    payload: bytes
    arrived: float
    replay: bool = False
    also_queued: bool = False


class Replays:
    """Tells a retained message that is old from one that is news."""

    def __init__(self, settings: Settings, journal: Journal) -> None:
        self._journal = journal
        # A new store has not read what the session brought earlier.
        self._has_read_the_session = journal.state.has_had_session
        self._mapping = digest(settings.stations, [each.model_dump() for each in settings.gateways]).encode()

    def is_old_request(self, message: Incoming) -> bool:
        """Only rejected requests are marked. An accepted one is known by its id."""
        return message.replay and self._is_marked(message.topic, message.payload)

    def is_old_event(self, message: Incoming) -> bool:
        brought = message.also_queued and self._has_read_the_session
        return message.replay and (brought or self._is_marked(message.topic, message.payload))

    def is_old_value(self, message: Incoming) -> bool:
        """A tag's values recur, so it is the topic that is marked, for as long as the mapping stays."""
        return message.replay and message.also_queued and self._is_marked(message.topic, self._mapping)

    def mark(self, message: Incoming) -> None:
        self._journal.remember(_key(message.topic, message.payload))

    @contextmanager
    def marking(self, message: Incoming) -> Iterator[None]:
        """Mark the message if it changes anything, or if it is sure to come again."""
        seq = self._journal.seq
        yield
        if self._journal.seq != seq or message.replay:
            self.mark(message)

    def marking_topic(self, message: Incoming) -> AbstractContextManager[None]:
        # A replay that changed nothing may be waiting for its gateway's metadata, so it earns no mark.
        return self.marking(Incoming(message.topic, self._mapping, message.arrived))

    def _is_marked(self, topic: str, content: bytes) -> bool:
        return self._journal.digest_of(_key(topic, content)) is not None


def _key(topic: str, content: bytes) -> str:
    """The recipe is part of the stored format."""
    return "seen:" + hashlib.sha256(topic.encode() + b"\0" + content).hexdigest()[:20]
