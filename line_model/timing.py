"""The timetable of a sequence: when each block starts each station."""

from collections.abc import Sequence
from dataclasses import dataclass

from line_model.fuzzy import Triangle
from line_model.problem import Problem
from line_model.recurrence import FuzzyBlockingLine


@dataclass(frozen=True)
class BlockTimes:
    """When a block starts each station, and when it leaves the last, in minutes."""

    id: str
    starts: tuple[Triangle, ...]
    completion: Triangle


def timetable(problem: Problem, sequence: Sequence[str] | None = None) -> list[BlockTimes]:
    """Time each block of a sequence (default: the present order), as early as the line allows."""
    blocks = [problem.blocks[number] for number in problem.order_of(sequence)]
    line = FuzzyBlockingLine(problem.layout, problem.free_at)
    events = (line.enter(block.times, block.release) for block in blocks)
    return [BlockTimes(block.id, row[:-1], row[-1]) for block, row in zip(blocks, events, strict=True)]
