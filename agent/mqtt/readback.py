"""Checking that what the broker has confirmed has really arrived.

MQTT 3.1.1 has no way to say no. A broker confirms a message that its ACL denies, and some confirm one that
is too large. So retained topics are read back, on a connection of their own whose failure harms nothing.
"""

import math
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial
from queue import Empty, SimpleQueue

import structlog

from agent.errors import InputError, ServiceError
from agent.mqtt.connection import Connection, Delivery
from agent.mqtt.limits import LARGEST_PACKET
from agent.mqtt.obstacles import SMALLEST_GUESS, Denial
from agent.mqtt.outbox import Outbox, Sent
from agent.settings import Settings

log = structlog.get_logger()

PATIENCE_SECONDS = 1.0
SECONDS_WHILE_MISSING = 10.0
_SECONDS_WHILE_WELL = 300.0  # an ACL can be changed under a running connection
_NOT_THERE = Denial("the broker confirms it, but it cannot be read back; check its ACL and size limit", False)


class ReadBack:
    """Checks each retained topic of one connection: at first, whenever it has grown, and now and then.

    `missing` holds the topics that do not arrive, each with its cause. `post` hands a task to the thread
    that owns the outbox.
    """

    def __init__(
        self, settings: Settings, outbox: Outbox, post: Callable[[Callable[[], None]], None]
    ) -> None:
        self._settings, self._outbox, self._post = settings, outbox, post
        self.missing: dict[str, str] = {}
        self.status_came_back = False  # on the agent's own connection
        self._newest: dict[str, Sent] = {}
        self._proven_bytes: dict[str, int] = {}
        self._readable: set[str] = set()
        self._due: dict[str, float] = {}
        # For the topics that are being read: the hash of each message that the broker may rightly hold.
        self._expected: dict[str, set[int]] = {}

    def confirmed(self, sent: Sent) -> None:
        topic = sent.message.topic
        self._newest[topic] = sent
        if topic in self._expected:
            self._expected[topic].add(hash(sent.data))
        if len(sent.data) > self._proven_bytes.get(topic, 0) and topic not in self.missing:
            self._check_within(topic, PATIENCE_SECONDS)

    def advance(self) -> None:
        """Start a check if one is due."""
        now = time.monotonic()
        if self._expected or min(self._due.values(), default=math.inf) > now:
            return
        topics = [topic for topic, due in self._due.items() if due <= now + PATIENCE_SECONDS]
        self._due = {topic: due for topic, due in self._due.items() if topic not in topics}
        self._expected = {topic: {hash(self._newest[topic].data)} for topic in topics}
        threading.Thread(
            target=self._read, args=[list({*topics, "status"})], name="read-back", daemon=True
        ).start()

    def abandon(self) -> None:
        self._expected = {}

    def _read(self, topics: list[str]) -> None:
        try:
            found = _retained(self._settings, topics)
            if late := [topic for topic in topics if topic not in found]:  # the machine may only be busy
                found |= _retained(self._settings, late)
        except (ServiceError, InputError) as error:
            self._post(partial(self._give_up, str(error)))
        else:
            self._post(partial(self._judge, found))

    def _give_up(self, cause: str) -> None:
        if self._expected:
            log.warning("cannot read back what was published, so a denial may go unnoticed", cause=cause)
        self._due |= dict.fromkeys(self._expected, time.monotonic() + _SECONDS_WHILE_WELL)
        self._proven_bytes = dict.fromkeys(self._newest, LARGEST_PACKET)
        self._expected, self.missing = {}, {}

    def _judge(self, found: dict[str, bytes]) -> None:
        if self.status_came_back and "status" not in found.keys() | self._readable:
            self._give_up("the broker gives a second connection other rights")
        expected, self._expected = self._expected, {}
        for topic, payload in found.items():
            self._readable.add(topic)
            if hash(payload) in expected.get(topic, ()):
                del expected[topic]
                self._arrived(topic, len(payload))
                self._check_within(topic, _SECONDS_WHILE_WELL)
        for topic in expected:
            sent = self._newest[topic]
            if not self._outbox.is_newest(sent.message):
                self._check_within(topic, PATIENCE_SECONDS)
            elif sent.data:  # an empty payload clears its topic
                self._find_out(sent)

    def _find_out(self, sent: Sent) -> None:
        """A topic that does not come back may only be one that we are not allowed to read."""
        topic = sent.message.topic
        try:
            denial = _publish_in_mqtt_5(self._settings, sent)
        except (ServiceError, InputError):
            denial = self._infer_denial(sent)
        if denial is None:
            # Asking in this way sends subscribers a repeat, so it is kept for a much larger message.
            self._arrived(topic, max(2 * len(sent.data), SMALLEST_GUESS))
        elif denial.maybe_size and len(sent.data) > SMALLEST_GUESS:
            self._proven_bytes.pop(topic, None)
            self._outbox.did_not_arrive(sent, denial)
        else:
            self.missing[topic] = denial.cause
            self._check_within(topic, SECONDS_WHILE_MISSING)

    def _infer_denial(self, sent: Sent) -> Denial | None:
        """With no MQTT 5 to ask, a topic counts as denied if it or its siblings can be read."""
        topic = sent.message.topic
        if self._readable - {"status"} or topic == "status":
            self._outbox.retain(topic, sent.message.payload)
            return _NOT_THERE
        if topic not in self._proven_bytes:
            log.warning(
                "cannot read back what was published; the broker's ACL denies writing or reading it",
                topic=self._settings.topic_root + topic,
            )
        return None

    def _arrived(self, topic: str, size: int) -> None:
        self.missing.pop(topic, None)
        self._proven_bytes[topic] = max(size, self._proven_bytes.get(topic, 0))

    def _check_within(self, topic: str, seconds: float) -> None:
        self._due[topic] = min(time.monotonic() + seconds, self._due.get(topic, math.inf))


def _retained(settings: Settings, topics: Sequence[str]) -> dict[str, bytes]:
    """What the broker retains on these topics, as far as it lets us read them."""
    inbox: SimpleQueue[Delivery] = SimpleQueue()
    root, found = settings.topic_root, dict[str, bytes]()
    with suppress(Empty):
        connection = Connection(settings, inbox.put, whole_payloads=True)
        with closing(connection.open([], at_most_once=[root + topic for topic in topics])):
            deadline = time.monotonic() + PATIENCE_SECONDS
            while found.keys() < set(topics):
                delivery = inbox.get(timeout=max(0.0, deadline - time.monotonic()))
                found[delivery.topic.removeprefix(root)] = delivery.payload
    return found


def _publish_in_mqtt_5(settings: Settings, sent: Sent) -> Denial | None:
    """MQTT 5 says so when it denies a message. It raises ServiceError if the broker does not speak it."""
    answers: SimpleQueue[Denial | None] = SimpleQueue()
    connection = Connection(
        settings.model_copy(update={"mqtt_version": "5"}),
        lambda delivery: None,
        on_confirmed=lambda number: answers.put(None),
        on_denied=lambda number, denial: answers.put(denial),
    )
    with closing(connection.open([])):
        connection.publish(settings.topic_root + sent.message.topic, sent.data, retain=True)
        deadline = time.monotonic() + settings.keepalive
        while connection.alive or not answers.empty():
            with suppress(Empty):
                return answers.get(timeout=0.02)
            if time.monotonic() > deadline:
                raise ServiceError("the broker does not answer")
    return Denial("the broker drops it")
