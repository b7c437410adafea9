"""One station's events, from the changes of its signals.

A false `left` cannot be taken back, while a missed one follows from the next event on the line.
So wherever a state may still describe the block before, it is not applied to the new one.
"""

from collections.abc import Collection, Iterator, Mapping

from agent.gateway.mapping import Signal
from agent.gateway.memory import Change, StationMemory, Stay, Time
from agent.messages.inbound import EventName, StationEvent

# Tags that one PLC scan writes together may be stamped this many seconds apart.
_ONE_SCAN = 1.0


class Station:
    """It changes the memory that it is given. `wired` are the signals that have a tag."""

    def __init__(self, memory: StationMemory, wired: Collection[Signal]) -> None:
        self.memory, self._has_sensor = memory, "occupied" in wired
        memory.signals = {signal: change for signal, change in memory.signals.items() if signal in wired}
        self._signals = memory.signals

    def differs(self, values: Mapping[Signal, str | bool]) -> bool:
        return any(self._value(signal) != value for signal, value in values.items())

    def set(self, values: Mapping[Signal, str | bool], time: Time) -> None:
        """Take new values. Those set before the next `settle` count as simultaneous."""
        for signal, value in values.items():
            if self._value(signal) != value:
                self._signals[signal] = Change(value, time, self.memory.step, signal not in self._signals)
                self.memory.spent = [each for each in self.memory.spent if each != signal]

    def settle(self) -> list[StationEvent]:
        events = [*self._follow_stay(), *self._enter(), *self._follow_stay(), *self._follow_fault()]
        self.memory.step += 1
        return events

    def _value(self, signal: Signal) -> str | bool | None:
        return self._signals[signal].value if signal in self._signals else None

    def _enter(self) -> Iterator[StationEvent]:
        """An id that outlives its block's stay is spent, so a new occupied bit waits for a new id."""
        block, spent = self._value("block"), self.memory.spent
        if self.memory.stay or not block or "block" in spent:
            return
        if self._has_sensor and not self._value("occupied") and not self._came_and_went():
            return
        inherited = "occupied" in spent
        self.memory.stay = Stay(
            block=str(block), inherited=inherited, under_old_finish=inherited and "finished" in spent
        )
        spent.append("block")
        yield _event("entered", str(block), self._entry())

    def _came_and_went(self) -> bool:
        """The id came so late that the station has been emptied since it was written."""
        fall, written = self._signals.get("occupied"), self._signals["block"]
        if fall is None or fall.first or written.first:
            return False
        return (fall.seconds_after(written) or 0) > _ONE_SCAN

    def _entry(self) -> Change:
        written = self._signals["block"]
        return _later(written, self._signals["occupied"]) if self._value("occupied") else written

    def _follow_stay(self) -> Iterator[StationEvent]:
        stay = self.memory.stay
        if stay is None:
            return
        if self._value("block") != stay.block:
            self.memory.stay = None
            yield _event("left", stay.block, self._signals["block"])
            return
        if not stay.finished and self._has_finished(stay):
            stay.finished, stay.under_old_finish = True, False
            yield _event("finished", stay.block, _later(self._entry(), self._signals["finished"]))
        if self._has_left(stay):
            self.memory.stay = None
            yield _event("left", stay.block, self._signals["occupied"])
            return
        if self._value("occupied") and not self._value("finished"):
            stay.under_old_finish = False
        for signal in ("occupied", "finished"):
            if self._value(signal) and signal not in self.memory.spent:
                self.memory.spent.append(signal)

    def _has_finished(self, stay: Stay) -> bool:
        if not self._value("finished"):
            return False
        rise = self._signals["finished"]
        if self._value("occupied") and _rose_before(rise, self._signals["occupied"]):
            return False
        # With a sensor, a finish that no other block has had is this one's even if its id came later.
        if self._has_sensor and not stay.inherited and "finished" not in self.memory.spent:
            return True
        return not _rose_before(rise, self._signals["block"])

    def _has_left(self, stay: Stay) -> bool:
        if self._value("occupied") is not False:
            return False
        if not stay.inherited:
            return True
        gap = self._signals["occupied"].seconds_after(self._signals["block"])
        return not stay.under_old_finish if gap is None else gap > _ONE_SCAN

    def _follow_fault(self) -> Iterator[StationEvent]:
        fault = self._signals.get("fault")
        if fault is not None and fault.value != self.memory.down:
            self.memory.down = bool(fault.value)
            yield _event("down" if fault.value else "up", None, fault)


def _rose_before(rise: Change, other: Change) -> bool:
    return not other.first and rise.precedes(other)


def _later(one: Change, other: Change) -> Change:
    return other if one.precedes(other) else one


def _event(name: EventName, block: str | None, cause: Change) -> StationEvent:
    # Built as it is: the time is parsed already, and validation would refuse one before 1970.
    return StationEvent.model_construct(event=name, block=block, time=cause.time.claimed)
