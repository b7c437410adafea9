"""A sequence with everything that tables, charts and exports say about it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo
from functools import cached_property

from agent.calendar import Timebase
from agent.messages.risk import is_at_risk
from line_model import Block, BlockTimes, DueDate, Problem, Score, Triangle, agreement, evaluate, timetable
from line_model.assignment.sequences import Plan
from line_model.lateness import clock_minutes_late, expected_minutes_late
from line_model.risk.aim import Aim
from line_model.risk.forecast import Outlook


@dataclass(frozen=True)
class YardDates:
    """Turns the plan's working minutes into dates in the yard's zone."""

    timebase: Timebase
    zone: tzinfo
    wanted_by: Mapping[str, float] = field(default_factory=dict)
    """Blocks' due dates as instants, where the file gave them so. Working minutes lose one in a pause."""

    def date(self, minutes: float, *, starting: bool = False) -> datetime:
        """To the nearest minute. With `starting`, the edge of a pause is its end."""
        return self._date_of(self.timebase.instant(minutes, starting=starting))

    def due_date(self, block_id: str, due: DueDate) -> datetime:
        return self._date_of(self._due_instant(block_id, due))

    def late_by(self, block_id: str, due: DueDate, completion: Triangle) -> float:
        """Clock minutes, as the agent publishes them."""
        return clock_minutes_late(
            self.timebase.instant(completion.expected), self._due_instant(block_id, due)
        )

    def _due_instant(self, block_id: str, due: DueDate) -> float:
        return self.wanted_by.get(block_id, self.timebase.instant(due.wanted_by))

    def _date_of(self, instant: float) -> datetime:
        return datetime.fromtimestamp(round(instant / 60) * 60, self.zone)


@dataclass(frozen=True)
class ScheduledBlock:
    position: int
    """In the order of entry, over all lines."""
    line: str | None
    position_on_line: int
    id: str
    follows: str | None
    kind: str | None
    urgent: bool
    times: tuple[Triangle, ...]
    starts: tuple[Triangle, ...]
    departures: tuple[Triangle, ...]
    completion: Triangle
    due: DueDate | None
    agreement: float | None
    late_by: float
    """Working minutes by which the expected completion passes the wanted-by date."""
    clock_late_by: float
    """The same with the pauses, which is the lateness that people are told."""


@dataclass(frozen=True)
class Schedule:
    stations: tuple[str, ...]
    blocks: tuple[ScheduledBlock, ...]
    score: Score
    has_reference: bool
    """Whether any block has starts in an original plan, without which AISS′ says nothing."""
    clock: YardDates | None
    problem: Problem
    aim: Aim | None = None
    """What chances are forecast from, if they are."""

    @cached_property
    def outlooks(self) -> Mapping[str, Outlook]:
        if self.aim is None:
            return {}
        outlooks: dict[str, Outlook] = {}
        for line in self.lines or [None]:
            aim = self.aim.on(self.problem.on_line(line)) if line else self.aim
            outlooks |= aim.forecast([self._as_forecast(each) for each in self.on_line(line)])
        return outlooks

    def _as_forecast(self, scheduled: ScheduledBlock) -> Block:
        """A block that waits for one on another line is taken to be released when that one enters."""
        block = self.problem.blocks[self.problem.numbers[scheduled.id]]
        waits = [
            each.starts[0].expected
            for each in (self.blocks if block.after and self.lines else ())
            if each.id in block.after and each.line != scheduled.line
        ]
        return replace(block, release=max(block.release or 0.0, *waits)) if waits else block

    @property
    def lines(self) -> tuple[str, ...]:
        """The names of the parallel lines, if there are any."""
        return tuple(line.name for line in self.problem.lines)

    def on_line(self, line: str | None) -> list[ScheduledBlock]:
        return [block for block in self.blocks if block.line == line]

    def is_at_risk(self, block: ScheduledBlock) -> bool:
        return block.id in self.outlooks and is_at_risk(self.outlooks[block.id].on_time_chance, block.urgent)

    @property
    def counts_working_time(self) -> bool:
        return bool(self.clock and self.clock.timebase.calendar)

    @property
    def has_due_dates(self) -> bool:
        return any(block.due for block in self.blocks)

    @property
    def late(self) -> list[ScheduledBlock]:
        return [block for block in self.blocks if block.late_by]


def schedule_of(
    problem: Problem,
    sequence: Plan | None = None,
    clock: YardDates | None = None,
    aim: Aim | None = None,
) -> Schedule:
    blocks, entered = [], Counter[str | None]()
    for row in timetable(problem, sequence):
        entered[row.line] += 1
        blocks.append(_scheduled(problem.blocks[problem.numbers[row.id]], row, entered, clock))
    return Schedule(
        stations=problem.layout.station_names,
        blocks=tuple(blocks),
        score=evaluate(problem, sequence),
        has_reference=any(block.reference_starts for block in problem.blocks),
        clock=clock,
        problem=problem,
        aim=aim,
    )


def _scheduled(
    block: Block, row: BlockTimes, entered: Counter[str | None], clock: YardDates | None
) -> ScheduledBlock:
    late_by = expected_minutes_late(row.completion, block.due)
    return ScheduledBlock(
        position=entered.total(),
        line=row.line,
        position_on_line=entered[row.line],
        id=block.id,
        follows=block.follows,
        kind=block.kind,
        urgent=block.urgent,
        times=block.times,
        starts=row.starts,
        departures=row.departures,
        completion=row.completion,
        due=block.due,
        agreement=agreement(row.completion, block.due) if block.due else None,
        late_by=late_by,
        clock_late_by=clock.late_by(block.id, block.due, row.completion)
        if clock and block.due and late_by
        else late_by,
    )
