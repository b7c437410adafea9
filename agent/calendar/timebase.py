"""Instants as working minutes from an origin, and back."""

from dataclasses import dataclass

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

    def triangle(self, instants: Triangle) -> Triangle:
        return Triangle(*map(self.minutes, instants))

    def due(self, instants: DueDate) -> DueDate:
        earliest, wanted_from = (None if corner is None else self.minutes(corner) for corner in instants[:2])
        return DueDate(earliest, wanted_from, self.minutes(instants.wanted_by), self.minutes(instants.latest))
