"""The blocking recurrence (the paper's equations 5 to 9), which says when a block leaves each station.

A block leaves a station when its work there is finished and the next station is free, whichever is later.
If a buffer of b places follows, it needs only a place: the block b ahead must have started the next station.
The timetable, the simulation and the forecast of blocks already on the line all use this one copy.
Stations are counted from 0, and times are minutes.
"""

import copy
import sys
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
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
    `buffer_free_at` is empty, or has for each gap the times at which the blocks bound for it will have left.
    """

    def __init__(
        self,
        layout: LineLayout,
        free_at: Iterable[Time],
        later: Callable[[Any, Any], Time],
        buffer_free_at: Iterable[Iterable[Time]] = (),
    ) -> None:
        self.free_at = list(free_at)
        self._last = layout.station_count - 1
        self._later = later
        self._buffers = [deque[Time](maxlen=min(places, sys.maxsize)) for places in layout.places]
        for gap, times in enumerate(buffer_free_at):
            self._buffers[gap].extend(times)
            self.free_at[gap + 1] = reduce(later, self._buffers[gap], self.free_at[gap + 1])  # no overtaking
        self.started_at = list(self.free_at)
        """When the block given last starts each station that it has yet to start."""

    @property
    def buffer_free_at(self) -> list[list[Time]]:
        """For each gap, when the last blocks to pass leave it: earliest first, and at most one a place."""
        return [list(buffer) for buffer in self._buffers]

    def copy(self) -> Self:
        """A line that can go on from here and leave this one as it is."""
        twin = copy.copy(self)
        twin.free_at, twin.started_at = self.free_at.copy(), self.started_at.copy()
        twin._buffers = [buffer.copy() if buffer.maxlen else buffer for buffer in self._buffers]
        return twin

    def enter(self, times: Sequence[Time], release: Time | float | None = None) -> list[Time]:
        """Put a waiting block through. Returns its start at each station, and then its completion.

        `free_at` then says when it leaves each station.
        """
        entry = self.free_at[0] if release is None else self._later(self.free_at[0], release)
        self.started_at[0] = entry
        self._go_on(0, entry + times[0], times)
        return [*self.started_at, self.free_at[-1]]

    def resume(self, station: int, finish: Time, times: Sequence[Time]) -> list[Time]:
        """Go on with a block that is on `station`, where its work ends at `finish`.

        Returns when it leaves that station and each later one. `times` covers the whole line.
        """
        unusable_until = self.free_at[station]  # a station under repair stays so after its block has left
        self._go_on(station, finish, times)
        departures = self.free_at[station:]
        self.free_at[station] = self._later(departures[0], unusable_until)
        return departures

    def resume_before(self, station: int, times: Sequence[Time]) -> list[Time]:
        """Go on with a block that waits in the buffer before `station`. Returns the same as `resume`."""
        start = self.started_at[station] = self.free_at[station]
        self._buffers[station - 1].append(start)
        self._go_on(station, start + times[station], times)
        return self.free_at[station:]

    def expect_at_most(self, blocks: int) -> None:
        """Save memory after `enter` by forgetting what so few more blocks cannot wait for.

        It spoils `buffer_free_at`.
        """
        for buffer in self._buffers:
            if buffer and (buffer.maxlen or 0) > blocks:
                buffer[-1] = buffer[0]

    def _go_on(self, station: int, finish: Time, times: Sequence[Time]) -> None:
        free_at, started_at, later = self.free_at, self.started_at, self._later
        for here in range(station, self._last):
            buffer = self._buffers[here]
            if buffer.maxlen:
                free_at[here] = later(finish, buffer[0]) if len(buffer) == buffer.maxlen else finish
                start = later(free_at[here], free_at[here + 1])
                buffer.append(start)
            else:
                free_at[here] = start = later(finish, free_at[here + 1])
            started_at[here + 1] = start
            finish = start + times[here + 1]
        free_at[self._last] = finish


class FuzzyBlockingLine:
    """A `BlockingLine` for triangles. Sum and maximum act on each component, so it is three crisp lines."""

    def __init__(
        self,
        layout: LineLayout,
        free_at: Iterable[Triangle],
        buffer_free_at: Sequence[Sequence[Triangle]] = (),
    ) -> None:
        self._lines = [
            BlockingLine[float](
                layout,
                map(float, each),
                _later,
                [[float(time[part]) for time in gap] for gap in buffer_free_at],
            )
            for part, each in enumerate(zip(*free_at, strict=True))
        ]

    @property
    def free_at(self) -> tuple[Triangle, ...]:
        """When each station comes free, behind the blocks given so far."""
        return _triangles(line.free_at for line in self._lines)

    @property
    def started_at(self) -> tuple[Triangle, ...]:
        """As `BlockingLine.started_at`."""
        return _triangles(line.started_at for line in self._lines)

    @property
    def buffer_free_at(self) -> tuple[tuple[Triangle, ...], ...]:
        """As `BlockingLine.buffer_free_at`, and as `Problem` takes it."""
        return tuple(map(_triangles, zip(*(line.buffer_free_at for line in self._lines), strict=True)))

    def copy(self) -> Self:
        """As `BlockingLine.copy`."""
        twin = copy.copy(self)
        twin._lines = [line.copy() for line in self._lines]
        return twin

    def enter(
        self, times: Sequence[Triangle], release: Triangle | float | None = None
    ) -> tuple[Triangle, ...]:
        """As `BlockingLine.enter`."""
        releases = (
            release if isinstance(release, Triangle) else (None if release is None else float(release),) * 3
        )
        components = zip(self._lines, zip(*times, strict=True), releases, strict=True)
        return _triangles([line.enter(each, at) for line, each, at in components])

    def resume(self, station: int, finish: Triangle, times: Sequence[Triangle]) -> tuple[Triangle, ...]:
        """As `BlockingLine.resume`."""
        components = zip(self._lines, finish, zip(*times, strict=True), strict=True)
        return _triangles([line.resume(station, end, each) for line, end, each in components])

    def resume_before(self, station: int, times: Sequence[Triangle]) -> tuple[Triangle, ...]:
        """As `BlockingLine.resume_before`."""
        components = zip(self._lines, zip(*times, strict=True), strict=True)
        return _triangles([line.resume_before(station, each) for line, each in components])


def _later(one: float, other: float) -> float:
    """`max`, in a third of its time."""
    return other if one < other else one


def _triangles(components: Iterable[Sequence[float]]) -> tuple[Triangle, ...]:
    # This skips the constructor of a named tuple, which is written in Python and would be half the work.
    return tuple(map(tuple.__new__, repeat(Triangle), zip(*components, strict=True)))
