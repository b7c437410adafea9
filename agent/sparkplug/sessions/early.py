"""Messages that come before the birth which would explain them."""

from collections import deque
from collections.abc import Callable

from agent.sparkplug.protocol.births import Birth, Value
from agent.sparkplug.protocol.topics import Origin
from agent.sparkplug.sessions.news import Message, Noted

_SECONDS_FOR_A_BIRTH = 10.0
_MOST_BYTES = 16_000_000


class EarlyData:
    """Keeps them for the birth. Some nodes never answer a request for one, and then it `has_given_up`."""

    def __init__(self) -> None:
        self.messages: deque[Message] = deque()
        self.weight = 0
        self.has_given_up = False

    def keep(self, message: Message) -> Noted:
        self.messages.append(message)
        self.weight += message.payload.weight
        while self.weight > _MOST_BYTES:
            self.weight -= self.messages.popleft().payload.weight
        return Noted("waiting", f"for a birth of {message.origin}")

    def take_if(self, condition: Callable[[Message], bool]) -> list[Message]:
        taken = [each for each in self.messages if condition(each)]
        self.messages = deque(each for each in self.messages if not condition(each))
        self.weight -= sum(each.payload.weight for each in taken)
        return taken

    def start_over(self) -> None:
        """The node was born or has died. Its devices' old births are void, but their data may be history."""
        self.take_if(lambda each: each.verb != "DATA")
        self.has_given_up = False

    def overdue(self, now: float) -> list[Message]:
        if not self.messages or now - self.messages[0].arrived < _SECONDS_FOR_A_BIRTH:
            return []
        self.has_given_up = True
        return self.take_if(lambda _: True)

    def history_before(self, origin: Origin, birth: Birth, present: list[Value]) -> list[Value]:
        """What the kept data says of the time before a birth.

        The birth may have changed the aliases. So values that are not marked as history count only if they
        lead up to just what the birth shows, as those do that a client queued while it had no broker.
        """
        kept = self.take_if(lambda each: each.origin == origin)
        values = [value for each in kept if each.verb == "DATA" for value in birth.read(each.payload).values]
        marked = [each for each in values if each.metric.is_historical]
        last = {each.path: _content(each) for each in values if not each.metric.is_historical}
        shown = {each.path: _content(each) for each in present if not each.metric.is_historical}
        return as_history(values) if last.items() <= shown.items() else marked


def as_history(values: list[Value]) -> list[Value]:
    return [each._replace(metric=each.metric._replace(is_historical=True)) for each in values]


def _content(value: Value) -> object:
    return value.metric.field, value.metric.raw
