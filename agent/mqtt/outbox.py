"""What still has to reach the broker, kept across connections."""

from collections import deque
from collections.abc import Callable

_MOST_UNSENT = 10_000
# MQTT has 65,535 message numbers, and paho drops a publish whose number is still in use.
_MOST_IN_FLIGHT = 1_000


class Outbox:
    """Retained topics send only their newest value, one in flight each, in the order that they changed.

    Other messages are kept until the broker confirms them.
    """

    def __init__(self) -> None:
        self._retained: dict[str, str] = {}
        self._changed: dict[str, None] = {}
        self._retained_in_flight: dict[int, str] = {}
        self._unsent: deque[tuple[str, str]] = deque(maxlen=_MOST_UNSENT)
        self._in_flight: dict[int, tuple[str, str]] = {}

    def retain(self, topic: str, payload: str) -> None:
        self._retained.pop(topic, None)
        self._changed.pop(topic, None)
        self._retained[topic] = payload
        self._changed[topic] = None

    def send(self, topic: str, payload: str) -> None:
        self._unsent.append((topic, payload))

    def confirm(self, number: int) -> None:
        self._retained_in_flight.pop(number, None)
        self._in_flight.pop(number, None)

    def start_over(self) -> None:
        """For a new connection, whose broker may have forgotten everything."""
        self._changed = dict.fromkeys(self._retained)
        self._unsent.extendleft(reversed(self._in_flight.values()))
        self._retained_in_flight.clear()
        self._in_flight.clear()

    def flush(self, publish: Callable[[str, str, bool], int]) -> None:
        for topic in list(self._changed):
            if topic in self._retained_in_flight.values():
                break
            del self._changed[topic]
            self._retained_in_flight[publish(topic, self._retained[topic], True)] = topic
        while self._unsent and len(self._in_flight) < _MOST_IN_FLIGHT:
            message = self._unsent.popleft()
            self._in_flight[publish(*message, False)] = message

    @property
    def is_empty(self) -> bool:
        return not (self._changed or self._retained_in_flight or self._unsent or self._in_flight)
