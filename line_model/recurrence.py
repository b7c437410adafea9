"""The blocking recurrence (the paper's equations 5 to 9), which says when a block leaves each station.

A block leaves a station when its work there is finished and the next station is free, whichever is later.
The timetable, the simulation and the forecast of blocks already on the line all use this one copy.
Stations are counted from 0, and times are minutes.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from typing import Any, Generic, Protocol, Self, TypeVar

from line_model.fuzzy import Triangle
from line_model.layout import LineLayout


class _Summable(Protocol):
    def __add__(self, other: Self, /) -> Self: ...


Time = TypeVar("Time", bound=_Summable)
"""A number, or an array with a number for each run of a simulation."""


class BlockingLine(Generic[Time]):
    """A line that is given its blocks one at a time, front first, and keeps when each station comes free.

    `later` picks the later of two times: `max` for numbers, and `numpy.maximum` for arrays.
    """

    def __init__(
        self, layout: LineLayout, free_at: Iterable[Time], later: Callable[[Any, Any], Time]
    ) -> None:
        self.free_at = list(free_at)
        self._last = layout.station_count - 1
        self._later = later

    def enter(self, times: Sequence[Time], release: float | None = None) -> list[Time]:
        """Put a waiting block through. Returns its start at each station, and then its completion."""
        entry = self.free_at[0] if release is None else self._later(self.free_at[0], release)
        return [entry, *self._departures(0, entry + times[0], times)]

    def resume(self, station: int, finish: Time, times: Sequence[Time]) -> list[Time]:
        """Go on with a block that is on `station`, where its work ends at `finish`.

        Returns when it leaves that station and each later one. `times` covers the whole line.
        """
        unusable_until = self.free_at[station]  # a station under repair stays so after its block has left
        departures = self._departures(station, finish, times)
        self.free_at[station] = self._later(departures[0], unusable_until)
        return departures

    def _departures(self, station: int, finish: Time, times: Sequence[Time]) -> list[Time]:
        free_at, later = self.free_at, self._later
        for here in range(station, self._last):
            free_at[here] = departure = later(finish, free_at[here + 1])
            finish = departure + times[here + 1]
        free_at[self._last] = finish
        return free_at[station:]


class FuzzyBlockingLine:
    """A `BlockingLine` for triangles. Sum and maximum act on each component, so it is three crisp lines."""

    def __init__(self, layout: LineLayout, free_at: Iterable[Triangle]) -> None:
        components = zip(*free_at, strict=True)
        self._lines = [BlockingLine[float](layout, map(float, each), _later) for each in components]

    @property
    def free_at(self) -> tuple[Triangle, ...]:
        """When each station comes free, behind the blocks given so far."""
        return _triangles(line.free_at for line in self._lines)

    def enter(self, times: Sequence[Triangle], release: float | None = None) -> tuple[Triangle, ...]:
        """As `BlockingLine.enter`."""
        release = None if release is None else float(release)
        components = zip(self._lines, zip(*times, strict=True), strict=True)
        return _triangles([line.enter(each, release) for line, each in components])

    def resume(self, station: int, finish: Triangle, times: Sequence[Triangle]) -> tuple[Triangle, ...]:
        """As `BlockingLine.resume`."""
        components = zip(self._lines, finish, zip(*times, strict=True), strict=True)
        return _triangles([line.resume(station, end, each) for line, end, each in components])


def _later(one: float, other: float) -> float:
    """`max`, in a third of its time."""
    return other if one < other else one


def _triangles(components: Iterable[Sequence[float]]) -> tuple[Triangle, ...]:
    # This skips the constructor of a named tuple, which is written in Python and would be half the work.
    return tuple(map(tuple.__new__, repeat(Triangle), zip(*components, strict=True)))
