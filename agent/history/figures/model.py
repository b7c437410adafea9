"""What looking back answers with. It is also the output of `panelline history --json`.

Instants are ISO 8601 text in UTC, and durations are minutes. What is not known is None.
"""

from pydantic import BaseModel, ConfigDict

from agent.history.facts import Result, Via


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Totals(_Part):
    """A block that is reworked counts once, by its first build."""

    built: int
    on_time: int
    late: int
    no_date: int
    unknown: int
    on_time_share: float | None
    """Of those that are either on time or late."""
    behind_plan_minutes: float | None
    """The median, in clock minutes. Below 0 is ahead."""
    reworked: int
    scrapped: int


class StationFigures(_Part):
    """Working minutes. The first five add up to `counted_minutes`."""

    number: int
    name: str
    working_minutes: float
    blocked_minutes: float
    idle_minutes: float
    down_minutes: float
    unknown_minutes: float
    counted_minutes: float
    timed_blocks: int
    estimated_minutes: float | None
    actual_minutes: float | None
    """The means over those blocks."""
    time_ratio: float | None
    learned_time_ratio: float
    """What forecasts assume now, whatever the period."""
    learned_samples: int


class Bottleneck(_Part):
    number: int
    name: str
    busy_share: float
    """Working or down."""
    sure: bool
    """No other station's unknown time could change the answer."""


class Review(_Part):
    """The figures of one period."""

    line: str
    zone: str
    start: str
    end: str
    """The part of the period for which the stations' time is counted: from their first report, until now."""
    working_minutes: float
    has_calendar: bool
    summary: tuple[str, ...]
    totals: Totals
    stations: tuple[StationFigures, ...]
    bottleneck: Bottleneck | None
    changes_by_way: dict[Via, int]


class PlannedTimes(_Part):
    version: int
    entry_time: str
    completion_time: str


class StayTimes(_Part):
    station: int
    entered: str | None
    finished: str | None
    left: str | None


class BuiltBlock(_Part):
    id: str
    urgent: bool
    rework: bool
    ordered: bool
    first_plan: PlannedTimes | None
    last_plan: PlannedTimes | None
    entry_time: str | None
    completion_time: str | None
    complete_by: str
    """The completion, or else the latest that it can have been."""
    behind_plan_minutes: float | None
    wanted_by: str | None
    result: Result
    late_by: float | None
    stays: tuple[StayTimes, ...]


class LoggedChange(_Part):
    time: str
    kind: str
    request: str | None
    by: str | None
    via: Via
    who: str
    text: str


class Step(_Part):
    time: str | None
    kind: str
    text: str
    who: str | None = None


class Story(_Part):
    """One block's history, oldest first."""

    id: str
    steps: tuple[Step, ...]
    builds: tuple[BuiltBlock, ...]
