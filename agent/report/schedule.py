"""A sequence with everything that tables, charts and exports say about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

from agent.calendar import Timebase
from line_model import Block, BlockTimes, DueDate, Problem, Score, Triangle, agreement, evaluate, timetable
from line_model.lateness import expected_minutes_late


@dataclass(frozen=True)
class YardDates:
    """Turns the plan's working minutes into dates in the yard's zone."""

    timebase: Timebase
    zone: tzinfo

    def date(self, minutes: float, *, starting: bool = False) -> datetime:
        """To the nearest minute. With `starting`, the edge of a pause is its end."""
        instant = self.timebase.instant(minutes, starting=starting)
        return datetime.fromtimestamp(round(instant / 60) * 60, self.zone)


@dataclass(frozen=True)
class ScheduledBlock:
    position: int
    id: str
    urgent: bool
    times: tuple[Triangle, ...]
    starts: tuple[Triangle, ...]
    completion: Triangle
    due: DueDate | None
    agreement: float | None
    late_by: float
    """Minutes by which the expected completion passes the wanted-by date."""


@dataclass(frozen=True)
class Schedule:
    stations: tuple[str, ...]
    free_at: tuple[Triangle, ...]
    blocks: tuple[ScheduledBlock, ...]
    score: Score
    has_reference: bool
    """Whether any block has starts in an original plan, without which AISS′ says nothing."""
    clock: YardDates | None

    @property
    def has_due_dates(self) -> bool:
        return any(block.due for block in self.blocks)

    @property
    def late(self) -> list[ScheduledBlock]:
        return [block for block in self.blocks if block.late_by]


def schedule_of(
    problem: Problem, sequence: Sequence[str] | None = None, clock: YardDates | None = None
) -> Schedule:
    blocks = [
        _scheduled(problem.blocks[problem.numbers[row.id]], row, position)
        for position, row in enumerate(timetable(problem, sequence), start=1)
    ]
    return Schedule(
        stations=problem.layout.station_names,
        free_at=problem.free_at,
        blocks=tuple(blocks),
        score=evaluate(problem, sequence),
        has_reference=any(block.reference_starts for block in problem.blocks),
        clock=clock,
    )


def _scheduled(block: Block, row: BlockTimes, position: int) -> ScheduledBlock:
    return ScheduledBlock(
        position=position,
        id=block.id,
        urgent=block.urgent,
        times=block.times,
        starts=row.starts,
        completion=row.completion,
        due=block.due,
        agreement=agreement(row.completion, block.due) if block.due else None,
        late_by=expected_minutes_late(row.completion, block.due),
    )
