"""What a planner's file holds, before its dates are tied to an origin."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from agent.calendar import Timebase
from agent.files.account import Account
from line_model import Block, DueDate, Line, Loaded, Problem, Spacing, Triangle

Moment = float | datetime
"""Working minutes from the origin, or an instant with its zone."""

Due = tuple[Moment | None, Moment | None, Moment, Moment]


@dataclass(frozen=True)
class WorkItem:
    """A block whose due date and release are kept beside it, as the file gave them."""

    block: Block
    due: Due | None = None
    release: Moment | None = None
    notes: str = field(default="", compare=False)
    """The planner's own words. They travel with the block, and change no plan."""
    rework: bool = False
    line: str | None = None
    """The line that it is planned on now. `block.lines` are those that may take it."""

    @property
    def lines(self) -> tuple[str, ...]:
        """Those that it may be sent to. Empty means any."""
        return (self.line,) if self.line else self.block.lines

    @property
    def moments(self) -> list[Moment]:
        return [moment for moment in (*(self.due or ()), self.release) if moment is not None]


@dataclass(frozen=True)
class Work:
    """The blocks, and what the file says of their line. None is for what it leaves open."""

    items: tuple[WorkItem, ...]
    stations: tuple[str, ...] = ()
    station_free_at: tuple[Triangle, ...] = ()
    account: Account = field(default_factory=Account, compare=False)
    buffers: tuple[int, ...] | None = None
    spacing: tuple[Spacing, ...] | None = None
    buffer_free_at: tuple[tuple[Triangle, ...], ...] = ()
    loaded: tuple[Loaded, ...] = ()
    lines: tuple[Line, ...] = ()

    @property
    def station_count(self) -> int:
        return len(self.stations or self.items[0].block.times)

    @property
    def planned_lines(self) -> dict[str, str]:
        """The line of each block that has been given one."""
        return {item.block.id: item.line for item in self.items if item.line}

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out of the file, and what was assumed."""
        return self.account.remarks

    def noting(self, text: str) -> "Work":
        return replace(self, account=replace(self.account, notes=(*self.account.notes, text)))

    @property
    def has_dates(self) -> bool:
        return any(isinstance(moment, datetime) for item in self.items for moment in item.moments)

    @property
    def has_minutes(self) -> bool:
        """Whether any due date or release counts from the origin."""
        return any(not isinstance(moment, datetime) for item in self.items for moment in item.moments)

    @property
    def due_instants(self) -> dict[str, float]:
        """When each block is wanted by, where the file gives a date."""
        dates = {item.block.id: item.due[2] for item in self.items if item.due}
        return {name: date.timestamp() for name, date in dates.items() if isinstance(date, datetime)}

    def problem(self, timebase: Timebase) -> Problem:
        """Raises ProblemError if the blocks do not fit together."""
        blocks = tuple(_timed(item, timebase) for item in self.items)
        return Problem(
            blocks,
            self.station_free_at,
            self.stations,
            buffers=self.buffers or (),
            buffer_free_at=self.buffer_free_at,
            spacing=self.spacing or (),
            loaded=self.loaded,
            lines=self.lines,
        )


def _timed(item: WorkItem, timebase: Timebase) -> Block:
    def minutes(moment: Moment) -> float:
        return timebase.minutes(moment.timestamp()) if isinstance(moment, datetime) else moment

    def optional(moment: Moment | None) -> float | None:
        return None if moment is None else minutes(moment)

    due = None
    if item.due:
        earliest, wanted_from, wanted_by, latest = item.due
        due = DueDate(optional(earliest), optional(wanted_from), minutes(wanted_by), minutes(latest))
    return replace(item.block, due=due, release=optional(item.release))
