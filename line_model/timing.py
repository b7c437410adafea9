"""The timetable of a sequence: when each block starts each station."""

from collections.abc import Sequence
from dataclasses import dataclass

from line_model.fuzzy import Triangle
from line_model.problem import Problem
from line_model.recurrence import FuzzyBlockingLine


@dataclass(frozen=True)
class BlockTimes:
    """When a block starts each station, and when it leaves the last, in minutes.

    `departures` is when it leaves each station. It waits in a buffer from then until its next start.
    `line` names its line, if there are parallel ones.
    """

    id: str
    starts: tuple[Triangle, ...]
    completion: Triangle
    departures: tuple[Triangle, ...] = ()
    line: str | None = None

    def __post_init__(self) -> None:
        if not self.departures:
            object.__setattr__(self, "departures", (*self.starts[1:], self.completion))


def timetable(problem: Problem, sequence: Sequence[str] | None = None) -> list[BlockTimes]:
    """Time each block of a sequence (default: the present order), as early as the line allows."""
    blocks = [problem.blocks[number] for number in problem.order_of(sequence)]
    line = FuzzyBlockingLine(problem.layout, problem.free_at, problem.buffer_free_at)
    has_buffers = any(problem.buffers)
    rows = []
    for block in blocks:
        events = line.enter(block.times, block.release)
        rows.append(
            BlockTimes(block.id, events[:-1], events[-1], line.free_at if has_buffers else events[1:])
        )
    return rows
