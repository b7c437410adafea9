"""One edge node and its devices, from birth to death."""

from collections.abc import Iterator

from agent.sparkplug.protocol.births import Birth
from agent.sparkplug.protocol.topics import Origin
from agent.sparkplug.sessions.early import EarlyData, as_history
from agent.sparkplug.sessions.news import Born, Heard, Lost, Message, News, Noted
from agent.sparkplug.sessions.ordering import Sequence, followers, predates
from agent.sparkplug.sessions.rebirths import RebirthRequests

# A node whose bdSeq never changes may seem dead because an earlier connection's will came late.
_SECONDS_BEFORE_ASKING_THE_DEAD = 30.0
_BYTES_A_DEVICE = 1_000


class Node:
    """Takes a node's messages as they arrive, and gives their values by name and in order."""

    def __init__(self, origin: Origin, reorder_timeout: float) -> None:
        self.origin, self._reorder_timeout = origin, reorder_timeout
        self.rebirths = RebirthRequests()
        self._births: dict[Origin, Birth] = {}
        self._early = EarlyData()
        self._certificate: Message | None = None
        self._bd_seq: object = None
        self._sequence: Sequence | None = None

    @property
    def weight(self) -> int:
        """Roughly the bytes that it holds."""
        ahead = sum(each.payload.weight for each in self._sequence.ahead) if self._sequence else 0
        births = sum(birth.weight + _BYTES_A_DEVICE for birth in self._births.values())
        return ahead + births + self._early.weight

    def birth_of(self, origin: Origin) -> Birth:
        return self._births.get(origin) or Birth()

    def take(self, message: Message) -> Iterator[News]:
        if message.origin == self.origin and message.verb == "BIRTH":
            yield from self._be_born(message)
        elif message.origin == self.origin and message.verb == "DEATH":
            yield from self._die(message)
        elif self._sequence is None or self._certificate is None:
            yield from self._read_before_birth(message)
        elif self._sequence.is_copy(message):
            yield Noted("unchanged", f"seq {message.payload.seq} has come before")
        elif not self._sequence.is_due(message) and self._is_from_before(message, self._certificate):
            yield Noted("outdated", "it is from before the node's birth")
        elif self._sequence.was_given_up(message):
            yield from self._read_late(message)
        else:
            yield from self._read_in_turn(message, self._sequence)

    def advance(self, now: float) -> Iterator[News]:
        ahead = self._sequence.ahead if self._sequence else []
        if ahead and now - ahead[0].arrived >= self._reorder_timeout:
            yield from self._give_up_waiting(now)
        for message in self._early.overdue(now):
            yield from self._read(message, patient=False)

    def _is_from_before(self, message: Message, certificate: Message) -> bool:
        """Later on, an old timestamp is likelier to come from a clock that was set back."""
        return (
            predates(message, certificate) and message.arrived - certificate.arrived <= self._reorder_timeout
        )

    def _be_born(self, certificate: Message) -> Iterator[News]:
        ahead = self._sequence.give_up() if self._sequence else []
        overtakers = followers(certificate, [*self._early.messages, *ahead], self._reorder_timeout)
        self._early.take_if(lambda each: each in overtakers)
        for message in ahead:
            if message not in overtakers:
                yield from self._read(message)
        self._early.start_over()
        self._births, self._sequence = {}, Sequence(certificate)
        self.rebirths.answered()
        yield from self._read_birth(certificate)
        self._bd_seq = self._bd_seq_in(certificate)
        self._certificate = certificate._replace(payload=certificate.payload._replace(metrics=()))
        for message in overtakers:
            yield from self.take(message)

    def _die(self, will: Message) -> Iterator[News]:
        bd_seq = self._bd_seq_in(will)
        if self._bd_seq not in (None, bd_seq):
            yield Noted("outdated", f"a death with bdSeq {bd_seq}, and the birth had {self._bd_seq}")
            return
        for message in self._sequence.give_up() if self._sequence else []:
            yield from self._read(message)
        self._births, self._sequence, self._bd_seq = {}, None, None
        self._early.start_over()
        self.rebirths.answered()
        self.rebirths.want("it is dead", will.arrived + _SECONDS_BEFORE_ASKING_THE_DEAD)
        yield Lost(self.origin, "death")

    def _bd_seq_in(self, message: Message) -> object:
        values = self.birth_of(self.origin).read(message.payload).values
        return next((each.metric.raw for each in values if each.name == "bdSeq" and each.metric.field), None)

    def _read_in_turn(self, message: Message, sequence: Sequence) -> Iterator[News]:
        due = sequence.put(message)
        for each in due:
            yield from self._read(each)
        if sequence.is_full:
            yield from self._give_up_waiting(message.arrived)
        elif not due:
            yield Noted("waiting", f"seq {message.payload.seq} has come out of turn")

    def _give_up_waiting(self, now: float) -> Iterator[News]:
        yield Lost(self.origin, "gap")
        self.rebirths.want("messages were lost", now)
        for message in self._sequence.give_up() if self._sequence else []:
            yield from self._read(message)

    def _read_late(self, message: Message) -> Iterator[News]:
        if message.verb == "DATA":
            values = self.birth_of(message.origin).read(message.payload).values
            yield Heard(message.origin, "data", as_history(values), message.payload.timestamp)

    def _read_before_birth(self, message: Message) -> Iterator[News]:
        self.rebirths.want("it sent data before a birth", message.arrived)
        if message.verb == "DEATH" or self._early.has_given_up:
            yield from self._read(message, patient=False)
        else:
            yield self._early.keep(message)

    def _read(self, message: Message, *, patient: bool = True) -> Iterator[News]:
        origin = message.origin
        if message.verb == "BIRTH":
            yield from self._read_birth(message)
        elif message.verb == "DEATH":
            self._births.pop(origin, None)
            yield Lost(origin, "death")
        elif origin in self._births:
            values, unknown = self._births[origin].read(message.payload)
            if unknown:
                self.rebirths.want(f"its birth has no {unknown[0]}", message.arrived)
                yield Noted("waiting", f"for a birth that declares {', '.join(unknown[:5])}")
            yield Heard(origin, "data", values, message.payload.timestamp)
        elif patient:
            yield from self._read_before_birth(message)
        else:
            values = Birth().read(message.payload).values
            yield Heard(origin, "unborn", values, message.payload.timestamp)

    def _read_birth(self, message: Message) -> Iterator[News]:
        origin, payload = message.origin, message.payload
        birth = self._births[origin] = Birth(payload.metrics)
        values = birth.read(payload).values
        yield Born(origin, birth)
        if past := self._early.history_before(origin, birth, values):
            yield Heard(origin, "data", past, payload.timestamp)
        yield Heard(origin, "birth", values, payload.timestamp)
