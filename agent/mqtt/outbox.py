"""What still has to reach the broker, kept across connections. Topics are below the line's root."""

import heapq
import time
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from agent.messages.cutting import cut_to_fit
from agent.mqtt.limits import LARGEST_PACKET, BrokerLimits
from agent.mqtt.obstacles import Denial, Obstacle

_MOST_UNSENT = 10_000
# MQTT has 65,535 message numbers, and paho drops a publish whose number is still in use.
_MOST_IN_FLIGHT = 1_000
_PLAN_WAIT_SECONDS = 1.0  # how long `next` waits so as not to overtake its plan

Publish = Callable[[str, bytes, bool], int]


class Message(NamedTuple):
    """`serial` is its place among the messages that are not retained, and 0 for a retained one."""

    serial: int
    topic: str
    payload: str

    @property
    def retained(self) -> bool:
        return not self.serial


class Sent(NamedTuple):
    """A message on its way. `data` is what went out, which is less than its payload if it was cut."""

    message: Message
    data: bytes
    was_cut: bool
    at: float


class Outbox:
    """Decides what is published next, so that one message that cannot be sent never holds up the others.

    Retained topics send only their newest value, one in flight each, in the order that they changed. Other
    messages are kept until the broker confirms them. A message too large for the broker is cut to fit.
    `overhead` is what a packet adds to a payload, in bytes.
    """

    def __init__(self, overhead: int = 0, clock: Callable[[], float] = time.monotonic) -> None:
        self._overhead, self._clock = overhead, clock
        self._limits, self._found_limit = BrokerLimits(), LARGEST_PACKET
        self._retained: dict[str, str] = {}
        self._changed: dict[str, None] = {}
        self._unsent: list[Message] = []  # a heap, since a message that was refused goes back in its place
        self._serials = count(1)
        self._in_flight: dict[int, Sent] = {}
        self._retained_in_flight: dict[str, Sent] = {}
        self._obstacles: dict[str, Obstacle] = {}

    def retain(self, topic: str, payload: str) -> None:
        self._retained.pop(topic, None)
        self._changed.pop(topic, None)
        self._retained[topic] = payload
        self._changed[topic] = None

    def send(self, topic: str, payload: str) -> None:
        heapq.heappush(self._unsent, Message(next(self._serials), topic, payload))
        if len(self._unsent) > _MOST_UNSENT:
            heapq.heappop(self._unsent)

    def start_over(self, limits: BrokerLimits) -> None:
        """For a new connection, whose broker may have forgotten everything."""
        self._limits = limits
        self.take_back()
        self._changed = dict.fromkeys(self._retained)

    def take_back(self) -> None:
        """What is in flight will never be confirmed, so it has to be sent again."""
        for number in list(self._in_flight):
            self._put_back(self._land(number).message)

    def flush(self, publish: Publish) -> None:
        """First the retained topics that the line depends on, then replies, and then the rest."""
        for topic in [topic for topic in self._changed if not self._can_wait(topic)]:
            if not self._is_paused(topic) and not self._publish_retained(topic, publish):
                break
        while self._unsent and self._may_send(self._unsent[0].topic):
            self._publish(heapq.heappop(self._unsent), publish)
        for topic in sorted(filter(self._can_wait, self._changed), key=lambda topic: topic == "state"):
            self._publish_retained(topic, publish)

    def confirm(self, number: int) -> Sent | None:
        if number not in self._in_flight:
            return None
        sent = self._land(number)
        if (obstacle := self._obstacles.pop(sent.message.topic, None)) is None:
            return sent
        if obstacle.cause is None:
            self._found_limit = min(self._found_limit, obstacle.guessed_limit)
        elif sent.was_cut and sent.message.retained:  # size was not the reason, so it may go whole now
            self._put_back(sent.message)
        return sent

    def deny(self, number: int, denial: Denial) -> None:
        if number in self._in_flight:
            self.did_not_arrive(self._land(number), denial)

    def did_not_arrive(self, sent: Sent, denial: Denial) -> None:
        obstacle = self._obstacles.setdefault(sent.message.topic, Obstacle())
        obstacle.denied(len(sent.data) + self._overhead, denial, self._clock())
        self._put_back(sent.message)

    def give_up_after(self, seconds: float) -> None:
        """Some brokers refuse a message by never confirming it."""
        while self._in_flight:
            number, sent = next(iter(self._in_flight.items()))
            if self._clock() - sent.at < seconds:
                return
            self.deny(number, Denial("the broker does not confirm it"))

    def connection_lost(self) -> bool:
        """Say whether a message was to blame. That takes two losses, the second with it ahead of the rest."""
        if not self._in_flight:
            # The broker may come back with other limits.
            self._found_limit, self._obstacles = LARGEST_PACKET, {}
            return False
        number, first = next(iter(self._in_flight.items()))
        largest = max(len(sent.data) for sent in self._in_flight.values())
        if first.message.topic in self._obstacles and len(first.data) == largest:
            self.deny(number, Denial("the broker drops the connection when it is sent"))
            return True
        for sent in self._in_flight.values():
            self._obstacles.setdefault(sent.message.topic, Obstacle())
        return False

    def is_newest(self, message: Message) -> bool:
        """Whether this retained message is its topic's last, with no other waiting or on its way."""
        topic = message.topic
        busy = topic in self._changed or topic in self._retained_in_flight
        return not busy and self._retained[topic] == message.payload

    @property
    def blocked(self) -> dict[str, str]:
        """The topics that cannot be published, each with its cause."""
        return {topic: each.cause for topic, each in self._obstacles.items() if each.cause}

    @property
    def replies_wait(self) -> bool:
        """Whether messages that are not retained wait for their turn. Blocked ones have none."""
        return bool(self._unsent) and self._unsent[0].topic not in self.blocked

    @property
    def is_empty(self) -> bool:
        return not (self._changed or self._unsent or self._in_flight)

    def _can_wait(self, topic: str) -> bool:
        if topic != "plan":
            return topic == "state"
        sent = self._retained_in_flight.get(topic)
        return topic in self._obstacles or (sent is not None and self._clock() - sent.at > _PLAN_WAIT_SECONDS)

    def _is_paused(self, topic: str) -> bool:
        return topic in self._obstacles and self._clock() < self._obstacles[topic].resume_at

    def _may_send(self, topic: str) -> bool:
        if topic in self._obstacles:
            return not self._in_flight and not self._is_paused(topic)
        if topic == "state" and any(map(self._awaits_a_clear_line, self._obstacles)):
            return False
        return len(self._in_flight) < min(self._limits.in_flight, _MOST_IN_FLIGHT)

    def _awaits_a_clear_line(self, topic: str) -> bool:
        waits = topic in self._changed or any(message.topic == topic for message in self._unsent[:1])
        return waits and not self._is_paused(topic)

    def _publish_retained(self, topic: str, publish: Publish) -> bool:
        if topic in self._retained_in_flight or not self._may_send(topic):
            return False
        del self._changed[topic]
        self._publish(Message(0, topic, self._retained[topic]), publish)
        return True

    def _publish(self, message: Message, publish: Publish) -> None:
        topic, whole = message.topic, message.payload.encode()
        guess = self._obstacles.get(topic, Obstacle()).guessed_limit
        data = cut_to_fit(whole, min(self._limits.packet_bytes, self._found_limit, guess) - self._overhead)
        sent = Sent(message, data, len(data) < len(whole), self._clock())
        if len(data) + self._overhead > self._limits.packet_bytes:
            cause = f"even its shortest form is over the broker's limit of {self._limits.packet_bytes} bytes"
            self._obstacles.setdefault(topic, Obstacle()).denied(0, Denial(cause), self._clock())
            if message.retained:
                self._put_back(message)
            return
        self._in_flight[publish(topic, data, message.retained)] = sent
        if message.retained:
            self._retained_in_flight[topic] = sent

    def _land(self, number: int) -> Sent:
        sent = self._in_flight.pop(number)
        self._retained_in_flight.pop(sent.message.topic, None)
        return sent

    def _put_back(self, message: Message) -> None:
        if message.retained:
            self._changed.setdefault(message.topic)
        else:
            heapq.heappush(self._unsent, message)
