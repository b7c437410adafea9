"""What the archive holds. Instants are epoch seconds.

A station is known by its *key*, which stays the same when another is added ahead of it.
"""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from agent.messages.instants import parse_instant
from line_model.lateness import clock_minutes_late

# Finite, so that they survive JSON and SQLite.
DAWN, NOT_YET = -1e15, 1e15

Fate = Literal["on_line", "built", "scrapped", "returned", "missing", "restated"]
"""`returned` went back to waiting. For `restated`, an operator has put the block somewhere else."""
Result = Literal["on_time", "late", "no_date", "unknown"]
Via = Literal["page", "command_line", "mqtt", "http", "agent", "unrecorded"]
Words = tuple[str | float, ...]
"""The parts of a sentence. Each number is an instant, which is spelt in the line's zone when it is shown."""


class Activity(IntEnum):
    WORKING = 0
    BLOCKED = 1
    DOWN = 2
    PERHAPS_TAKEN = 3
    """A block may have been there. What is known of other blocks goes before this."""
    PERHAPS_DOWN = 4
    """A breakdown ended at some time in here. This goes before what is known of blocks."""


class Span(NamedTuple):
    """What a station did between two instants. In working time that no span covers, it was idle."""

    station: int
    start: float
    end: float
    activity: Activity
    estimate: float = 0.0
    """The expected minutes, if this is the whole work on one block and both its ends are known."""


class Planned(NamedTuple):
    """A block's likely entry and completion in one plan, as that spelt them."""

    version: int
    entry: str
    completion: str


class Stay(NamedTuple):
    """A block's time on one station. An instant is None if it is not known, or has not come."""

    station: int
    entered: float | None
    finished: float | None
    left: float | None
    estimate: float | None


@dataclass(frozen=True, slots=True)
class Lap:
    """One block's way down the line, as far as it went."""

    block: str
    fate: Fate
    urgent: bool
    is_ordered: bool
    is_rework: bool
    wanted_by: float | None
    first_planned: Planned | None
    last_planned: Planned | None
    stays: tuple[Stay, ...]
    loaded_by: float
    ended: tuple[float, float]
    """The earliest and the latest instant at which its last work can have been finished."""

    @property
    def completed(self) -> float | None:
        earliest, latest = self.ended
        return latest if self.fate == "built" and earliest == latest else None

    @property
    def behind_plan(self) -> float | None:
        """The seconds on the clock by which it was completed later than its first plan said."""
        done, planned = self.completed, self.first_planned
        return done - parse_instant(planned.completion) if done is not None and planned else None

    @property
    def result(self) -> Result:
        """A block whose completion is not known still has a result, if every time that it can be agrees."""
        if self.wanted_by is None:
            return "no_date"
        at_best, at_worst = (clock_minutes_late(instant, self.wanted_by) for instant in self.ended)
        return "late" if at_best else "unknown" if at_worst else "on_time"


class Change(NamedTuple):
    """An order, a command or a plan. `seq` is its entry's number in the journal."""

    seq: int
    at: float
    kind: str
    request: str | None
    via: Via
    by: str
    words: Words


class Mention(NamedTuple):
    """What a change meant for one block."""

    block: str
    seq: int
    kind: Literal["ordered", "planned", "moved", "changed", "cancelled", "corrected"]
    words: Words


@dataclass
class Facts:
    laps: list[Lap] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
