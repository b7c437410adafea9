"""When each event of a lap happened: exactly if it was reported or follows, and else between two bounds.

The bounds come from the block's other events, from the blocks ahead and behind, and from operators.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from agent.history.chronicle.sightings import ENTERED, FINISHED, LEFT, Sighting
from agent.history.facts import DAWN, NOT_YET
from agent.planning.learning.work_times import HANDOVER

_LAPS_THAT_SHOW_HABITS = 4
_HAIR = 1e-3  # seconds


class Bounds(NamedTuple):
    earliest: float
    latest: float

    @property
    def exact(self) -> float | None:
        return self.latest if self.earliest == self.latest < NOT_YET else None


_LONG_AGO, _TO_COME = Bounds(DAWN, DAWN), Bounds(NOT_YET, NOT_YET)


@dataclass
class Wake:
    """What the blocks ahead have left behind at one station. The lists have the newest last."""

    departure: Bounds = _LONG_AGO
    entries: list[Bounds] = field(default_factory=list)
    """As many as the buffer before the station has places."""
    reported_entries: list[bool] = field(default_factory=list)
    reported_exits: list[bool] = field(default_factory=list)

    def room(self, places: int) -> Bounds:
        """When a block could come from the station before, into the buffer or onto the station."""
        if not places:
            return self.departure
        return self.entries[-places] if len(self.entries) >= places else _LONG_AGO


class Timing:
    """The bounds of one lap's events. Event `3 * visit + kind` is `kind` at that visit."""

    def __init__(
        self, sighting: Sighting, wakes: dict[int, Wake], behind: Sequence[Sighting], now: float
    ) -> None:
        self._sighting, self._visits = sighting, sighting.visits
        self._wakes = [wakes.setdefault(visit.station, Wake()) for visit in self._visits]
        self._happened = 3 * len(self._visits) - LEFT + sighting.last_event
        self._known = self._reported_times()
        latest = self._latest_times(behind, now)
        self._bounds: list[Bounds] = []
        for event in range(len(self._known)):
            self._bounds.append(self._bounds_of(event, latest[event]))
        self._infer_finishes()

    def stays(self) -> Iterator[tuple[Bounds, Bounds, Bounds]]:
        return zip(self._bounds[ENTERED::3], self._bounds[FINISHED::3], self._bounds[LEFT::3], strict=True)

    def leave_wake(self) -> None:
        """Make the wakes those that the next block meets."""
        for index, (visit, wake) in enumerate(zip(self._visits, self._wakes, strict=True)):
            entry, _, departure = self._bounds[3 * index : 3 * index + 3]
            wake.departure = departure
            wake.entries = [*wake.entries, entry][-visit.places :] if visit.places else []
            if any(time is not None for time in visit.reported):
                _note(wake.reported_entries, self._known[3 * index] is not None)
                if 3 * index + LEFT < self._happened and not self._is_lifted_off(index):
                    _note(wake.reported_exits, self._known[3 * index + LEFT] is not None)

    def _reported_times(self) -> list[float | None]:
        """With no buffer between two stations, one's `left` and the next one's `entered` tell each other."""
        times = [time for visit in self._visits for time in visit.reported]
        for index, visit in enumerate(self._visits):
            if index and not visit.places:
                left, entered = times[3 * index - 1 : 3 * index + 1]
                times[3 * index - 1] = entered if left is None else left
                times[3 * index] = left if entered is None else entered
        return times

    def _latest_times(self, behind: Sequence[Sighting], now: float) -> list[float]:
        times, latest = [], self._sighting.gone_by or now
        for event in reversed(range(len(self._known))):
            visit, kind = self._visits[event // 3], event % 3
            if (known := self._known[event]) is not None:
                latest = known
            elif event < self._happened:
                latest = min(latest, visit.said[kind] or NOT_YET)
                if kind == LEFT:
                    latest = min(latest, _taken_by(visit.station, behind))
            times.append(latest)
        return times[::-1]

    def _bounds_of(self, event: int, latest: float) -> Bounds:
        if (known := self._known[event]) is not None:
            return Bounds(known, known)
        before = self._bounds[-1] if event else self._before_loading()
        if event >= self._happened:
            return Bounds(before.earliest, NOT_YET) if self._sighting.is_silent else _TO_COME
        index, kind = divmod(event, 3)
        if kind == ENTERED and index and not self._visits[index].places:
            return before
        way = _LONG_AGO if kind == FINISHED else self._way_clear(index, kind)
        earliest = max(before.earliest, way.earliest if way.earliest < NOT_YET else DAWN)
        if self._is_taken_to_be_prompt(index, kind):
            latest = min(latest, max(before.latest, way.latest))
        elif earliest == latest:
            earliest -= _HAIR  # bounds that meet are still no report
        return Bounds(min(earliest, latest), max(earliest, latest))  # clocks that disagree leave it open

    def _before_loading(self) -> Bounds:
        promise = self._sighting.promise
        return Bounds(promise.ordered if promise else DAWN, NOT_YET)

    def _way_clear(self, index: int, kind: int) -> Bounds:
        if kind == ENTERED:
            return self._wakes[index].departure
        if index + 1 < len(self._visits):
            return self._wakes[index + 1].room(self._visits[index + 1].places)
        return _LONG_AGO

    def _is_taken_to_be_prompt(self, index: int, kind: int) -> bool:
        """A move that the line does not report is made as soon as there is room. Loading is no such move."""
        if kind == FINISHED or (index, kind) == (0, ENTERED) or (kind == LEFT and self._is_lifted_off(index)):
            return False
        wake = self._wakes[index]
        reported = wake.reported_entries if kind == ENTERED else wake.reported_exits
        return 2 * sum(reported) < len(reported) or not (reported or self._reports_its_like(index, kind))

    def _reports_its_like(self, index: int, kind: int) -> bool:
        """For a line's first block, which has only its own reports to go by."""
        if (index, kind) == (len(self._visits) - 1, LEFT) and self._sighting.fate == "built":
            return False
        return any(time is not None for time in self._known[3 + kind :: 3])

    def _is_lifted_off(self, index: int) -> bool:
        return index == len(self._visits) - 1 and self._sighting.fate not in ("built", "on_line")

    def _infer_finishes(self) -> None:
        """A block that left well after the way was clear was not blocked, so it was worked on until then."""
        ends = len(self._visits) - (self._sighting.fate != "built")
        for index, visit in enumerate(self._visits[:ends]):
            left = self._known[3 * index + LEFT]
            if left is not None and self._known[3 * index + FINISHED] is None and not visit.said[FINISHED]:
                handover = 60 * HANDOVER * (visit.estimate or 0.0)
                if left > self._way_clear(index, LEFT).latest + handover:
                    self._bounds[3 * index + FINISHED] = Bounds(left, left)


def _note(habit: list[bool], was_reported: bool) -> None:
    habit[:] = [*habit, was_reported][-_LAPS_THAT_SHOW_HABITS:]


def _taken_by(station: int, behind: Sequence[Sighting]) -> float:
    """The first instant at which a later block is known to have been on the station, or past it."""
    for sighting in behind:
        is_reached = False
        for visit in sighting.visits:
            is_reached |= visit.station == station
            if is_reached and (
                times := [time for time in (*visit.reported, *visit.said) if time is not None]
            ):
                return min(times)
    return NOT_YET
