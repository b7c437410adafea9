"""A node's messages, put in the order of their `seq`."""

from collections import deque
from collections.abc import Iterable

from agent.sparkplug.sessions.news import Message

_WRAP = 256
_MOST_AHEAD = 100
_LATEST_ARRIVAL = 32  # messages; a number further back than this is taken to be ahead


class Sequence:
    """It keeps back what comes early, until the messages before it have come or are given up."""

    def __init__(self, birth: Message) -> None:
        self._expected = None if birth.payload.seq is None else (birth.payload.seq + 1) % _WRAP
        self._recent: deque[tuple[int, int | None]] = deque(maxlen=_LATEST_ARRIVAL)
        self._last_sent = 0
        self.ahead: list[Message] = []

    @property
    def is_full(self) -> bool:
        return len(self.ahead) >= _MOST_AHEAD

    def is_due(self, message: Message) -> bool:
        """A node that does not number its messages is taken at its word."""
        return self._expected is None or message.payload.seq is None or self._distance(message) == 0

    def is_copy(self, message: Message) -> bool:
        waiting = (_mark(each) for each in self.ahead)
        return not self.is_due(message) and _mark(message) in (*self._recent, *waiting)

    def was_given_up(self, message: Message) -> bool:
        is_newer = (message.payload.timestamp or 0) > self._last_sent
        return not (self.is_due(message) or is_newer) and (_mark(message)[0], None) in self._recent

    def put(self, message: Message) -> list[Message]:
        """The messages whose turn has now come."""
        self.ahead.append(message)
        due = []
        while following := next(filter(self.is_due, self.ahead), None):
            self.ahead.remove(following)
            due.append(self._pass(following))
        return due

    def give_up(self) -> list[Message]:
        """All that was kept back, in order. The sequence goes on from the last of it."""
        waiting, self.ahead = sorted(self.ahead, key=self._distance), []
        for message in waiting:
            seq = _mark(message)[0]
            missing = (
                range(seq - self._distance(message), seq) if self._distance(message) < _MOST_AHEAD else ()
            )
            self._recent.extend((each % _WRAP, None) for each in missing)
            self._pass(message)
        return waiting

    def _pass(self, message: Message) -> Message:
        if message.payload.seq is not None or self._expected == 0:  # some encoders leave a 0 out
            self._expected = (_mark(message)[0] + 1) % _WRAP
            self._recent.append(_mark(message))
            self._last_sent = message.payload.timestamp or 0
        return message

    def _distance(self, message: Message) -> int:
        return ((message.payload.seq or 0) - (self._expected or 0)) % _WRAP


def _mark(message: Message) -> tuple[int, int | None]:
    return (message.payload.seq or 0) % _WRAP, message.payload.checksum


def predates(message: Message, birth: Message) -> bool:
    sent, born = message.payload.timestamp, birth.payload.timestamp
    return sent is not None and born is not None and sent < born


def followers(birth: Message, earlier: Iterable[Message], seconds: float) -> list[Message]:
    """Those of the messages that came before a birth which were in fact sent just after it."""
    fresh = (
        each for each in earlier if birth.arrived - each.arrived <= seconds and not predates(each, birth)
    )
    by_seq = {each.payload.seq: each for each in fresh}
    found, seq = [], birth.payload.seq
    while seq is not None and (seq := (seq + 1) % _WRAP) in by_seq:
        found.append(by_seq.pop(seq))
    return found
