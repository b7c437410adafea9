"""What a planner's file holds, before its dates are tied to an origin."""

from dataclasses import dataclass, replace
from datetime import datetime

from agent.calendar import Timebase
from line_model import Block, DueDate, Problem, Triangle

Moment = float | datetime
"""Working minutes from the origin, or an instant with its zone."""

Due = tuple[Moment | None, Moment | None, Moment, Moment]


@dataclass(frozen=True)
class Entry:
    """A block whose due date and release are kept beside it, as the file gave them."""

    block: Block
    due: Due | None = None
    release: Moment | None = None

    @property
    def moments(self) -> list[Moment]:
        return [moment for moment in (*(self.due or ()), self.release) if moment is not None]


@dataclass(frozen=True)
class Work:
    entries: tuple[Entry, ...]
    stations: tuple[str, ...] = ()
    station_free_at: tuple[Triangle, ...] = ()
    notes: tuple[str, ...] = ()
    """What the planner should know about how the file was read."""

    @property
    def has_dates(self) -> bool:
        return any(isinstance(moment, datetime) for entry in self.entries for moment in entry.moments)

    @property
    def has_minutes(self) -> bool:
        """Whether any due date or release counts from the origin."""
        return any(not isinstance(moment, datetime) for entry in self.entries for moment in entry.moments)

    def problem(self, timebase: Timebase) -> Problem:
        """Raises ProblemError if the blocks do not fit together."""
        blocks = tuple(_timed(entry, timebase) for entry in self.entries)
        return Problem(blocks, self.station_free_at, self.stations)


def _timed(entry: Entry, timebase: Timebase) -> Block:
    def minutes(moment: Moment) -> float:
        return timebase.minutes(moment.timestamp()) if isinstance(moment, datetime) else moment

    def optional(moment: Moment | None) -> float | None:
        return None if moment is None else minutes(moment)

    due = None
    if entry.due:
        earliest, wanted_from, wanted_by, latest = entry.due
        due = DueDate(optional(earliest), optional(wanted_from), minutes(wanted_by), minutes(latest))
    return replace(entry.block, due=due, release=optional(entry.release))
