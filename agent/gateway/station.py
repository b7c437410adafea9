"""One station's events, from the changes of its signals.

A missed `left` follows from the next event on the line, so wherever a state may still describe the block
before, it is not applied to the new one. Tags are debounced by taking a `left` back, not by delaying it:
the line never waits for a timer, and a PLC may take any time over its restart.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from agent.gateway.mapping import Signal
from agent.gateway.memory import Change, StationMemory, Stay, Time
from agent.gateway.translation import TagEvent
from agent.messages.inbound import EventName

# Tags that one PLC scan writes together may be stamped this many seconds apart.
_ONE_SCAN = 1.0


class Station:
    """It changes the memory that it is given. `wired` are the signals that have a tag."""

    def __init__(self, memory: StationMemory, wired: Collection[Signal], debounce: float) -> None:
        self._debounce = debounce
        self._replaced: str | None = None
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

    def settle(self) -> list[TagEvent]:
        events = [
            *self._follow_stay(),
            *self._resume(),
            *self._enter(),
            *self._follow_stay(),
            *self._follow_fault(),
        ]
        self.memory.step += 1
        return events

    def _value(self, signal: Signal) -> str | bool | None:
        return self._signals[signal].value if signal in self._signals else None

    def _resume(self) -> Iterator[TagEvent]:
        """The last block is here again, after a blink of the sensor or with its id written anew."""
        stay, spent = self.memory.last_stay, self.memory.spent
        if stay is None or stay.ended is None or self._value("block") != stay.block:
            return
        is_rewritten = "block" not in spent
        if (self._has_sensor and not self._value("occupied")) or not (
            is_rewritten or self._has_blinked(stay)
        ):
            return
        self.memory.stay, self.memory.last_stay = stay.model_copy(update={"ended": None}), None
        yield _event("left", stay.block, stay.ended, undone=True)
        if is_rewritten:
            spent.append("block")
            yield _event("entered", stay.block, self._entry(), resumes=True)

    def _has_blinked(self, stay: Stay) -> bool:
        """The station was empty only for a moment, or had been occupied only for one."""
        rise, began, ended = self._signals.get("occupied"), stay.began, stay.ended
        if rise is None or ended is None:
            return False
        was_brief = began is not None and not stay.finished and ended.soon_after(began, self._debounce)
        return was_brief or rise.soon_after(ended, self._debounce)

    def _enter(self) -> Iterator[TagEvent]:
        """An id that outlives its block's stay is spent, so a new occupied bit waits for a new id."""
        block, spent = self._value("block"), self.memory.spent
        if self.memory.stay or not block or "block" in spent:
            return
        if self._has_sensor and not self._value("occupied") and not self._came_and_went():
            return
        inherited = "occupied" in spent
        self.memory.stay = Stay(
            block=str(block),
            inherited=inherited,
            under_old_finish=inherited and "finished" in spent,
            began=self._entry(),
        )
        spent.append("block")
        replaces, self._replaced, self.memory.last_stay = self._replaced, None, None
        yield _event("entered", str(block), self._entry(), replaces=replaces)

    def _came_and_went(self) -> bool:
        """The id came so late that the station has been emptied since it was written."""
        fall, written = self._signals.get("occupied"), self._signals["block"]
        if fall is None or fall.first or written.first:
            return False
        return (fall.seconds_after(written) or 0) > _ONE_SCAN

    def _entry(self) -> Change:
        written = self._signals["block"]
        return _later(written, self._signals["occupied"]) if self._value("occupied") else written

    def _follow_stay(self) -> Iterator[TagEvent]:
        stay = self.memory.stay
        if stay is None:
            return
        if self._value("block") != stay.block:
            if self._may_be_corrected(stay):
                self.memory.stay, self._replaced = None, stay.block
                yield _event("left", stay.block, self._signals["block"], implied=True)
            else:
                yield self._end(stay, self._signals["block"])
            return
        if not stay.finished and self._has_finished(stay):
            stay.finished, stay.under_old_finish = True, False
            yield _event("finished", stay.block, _later(self._entry(), self._signals["finished"]))
        if self._has_left(stay):
            yield self._end(stay, self._signals["occupied"])
            return
        if self._value("occupied") and not self._value("finished"):
            stay.under_old_finish = False
        for signal in ("occupied", "finished"):
            if self._value(signal) and signal not in self.memory.spent:
                self.memory.spent.append(signal)

    def _may_be_corrected(self, stay: Stay) -> bool:
        """A new id with no sign of a move. The tracker judges whether the old one was ever right."""
        stayed_occupied = bool(self._value("occupied")) and "occupied" in self.memory.spent
        return stayed_occupied and bool(self._value("block")) and not stay.finished

    def _end(self, stay: Stay, cause: Change) -> TagEvent:
        self.memory.stay, self.memory.last_stay = None, stay.model_copy(update={"ended": cause})
        return _event("left", stay.block, cause)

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

    def _follow_fault(self) -> Iterator[TagEvent]:
        fault = self._signals.get("fault")
        if fault is not None and fault.value != self.memory.down:
            self.memory.down = bool(fault.value)
            yield _event("down" if fault.value else "up", None, fault)


def _rose_before(rise: Change, other: Change) -> bool:
    return not other.first and rise.precedes(other)


def _later(one: Change, other: Change) -> Change:
    return other if one.precedes(other) else one


def _event(name: EventName, block: str | None, cause: Change, **details: Any) -> TagEvent:
    # Built as it is: the time is parsed already, and validation would refuse one before 1970.
    return TagEvent.model_construct(event=name, block=block, time=cause.time.claimed, **details)
