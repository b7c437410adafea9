"""The timetable of a sequence: when each block starts each station."""

from dataclasses import dataclass

from line_model.assignment.dispatch import orders_in
from line_model.assignment.entries import in_order_of_entry, recurrence_of
from line_model.assignment.sequences import Plan, single_order
from line_model.fuzzy import Triangle
from line_model.problem import Problem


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


def timetable(problem: Problem, sequence: Plan | None = None) -> list[BlockTimes]:
    """Time each block of a sequence (default: the present order), as early as the line allows.

    With parallel lines, give each line's name with its ids, or else each block goes to the allowed line
    where it is done first. The rows are then in order of entry.
    """
    if problem.lines:
        return [
            BlockTimes(
                problem.blocks[block].id, events[:-1], events[-1], departures, problem.lines[line].name
            )
            for block, line, events, departures in in_order_of_entry(problem, orders_in(problem, sequence))
        ]
    blocks = [problem.blocks[number] for number in single_order(problem, sequence)]
    line = recurrence_of(problem)
    has_buffers = any(problem.buffers)
    rows = []
    for block in blocks:
        events = line.enter(block.times, block.release)
        rows.append(
            BlockTimes(block.id, events[:-1], events[-1], line.free_at if has_buffers else events[1:])
        )
    return rows
