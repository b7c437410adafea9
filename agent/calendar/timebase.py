"""Instants as working minutes from an origin, and back."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, repeat

from agent.calendar.working_time import Calendar
from line_model import DueDate, Triangle


@dataclass(frozen=True)
class Timebase:
    """Converts between instants (epoch seconds) and working minutes from an origin."""

    origin: float
    calendar: Calendar | None = None

    def minutes(self, instant: float) -> float:
        if self.calendar is None:
            return (instant - self.origin) / 60
        return self.calendar.seconds_between(self.origin, instant) / 60

    def instant(self, minutes: float, *, starting: bool = False) -> float:
        """With `starting`, a minute at the edge of a pause is the pause's end instead of its start."""
        if self.calendar is None:
            return self.origin + minutes * 60
        return self.calendar.after(self.origin, minutes * 60, starting=starting)

    def instants(self, minutes: Triangle, *, starting: bool = False) -> Triangle:
        return Triangle(*(self.instant(value, starting=starting) for value in minutes))

    def elapsed(self, minutes: Triangle, *, starting: bool = False) -> Triangle:
        """Working minutes as minutes on the clock, pauses included."""
        if self.calendar is None:
            return minutes
        return Triangle(*((value - self.origin) / 60 for value in self.instants(minutes, starting=starting)))

    def elapsed_of_each(self, minutes: Iterable[Triangle], *, starting: bool = False) -> list[Triangle]:
        """`elapsed` for thousands of triangles, in a fraction of the time."""
        if self.calendar is None:
            return list(minutes)
        origin = self.origin
        return _triangles([(instant - origin) / 60 for instant in self._instants(minutes, starting)])

    def instants_at(self, minutes: Iterable[float]) -> list[float]:
        """`instant`, likewise."""
        return self._instants([minutes], starting=False)

    def minutes_of_each(self, instants: list[float]) -> list[Triangle]:
        """Instants, three to a triangle, as triangles of working minutes."""
        origin = self.origin
        if self.calendar is None:
            return _triangles([(instant - origin) / 60 for instant in instants])
        return _triangles([seconds / 60 for seconds in self.calendar.seconds_to_each(origin, instants)])

    def due(self, instants: DueDate) -> DueDate:
        earliest, wanted_from = (None if corner is None else self.minutes(corner) for corner in instants[:2])
        return DueDate(earliest, wanted_from, self.minutes(instants.wanted_by), self.minutes(instants.latest))

    def _instants(self, minutes: Iterable[Iterable[float]], starting: bool) -> list[float]:
        origin, amounts = self.origin, [value * 60 for value in chain.from_iterable(minutes)]
        if self.calendar is None:
            return [origin + seconds for seconds in amounts]
        return self.calendar.after_each(origin, amounts, starting=starting)


def _triangles(values: list[float]) -> list[Triangle]:
    # The constructor of a named tuple is written in Python, and would be most of the work.
    return list(
        map(tuple.__new__, repeat(Triangle), zip(values[::3], values[1::3], values[2::3], strict=True))
    )
