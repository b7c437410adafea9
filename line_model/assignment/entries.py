"""The times of a plan for parallel lines. The lines affect one another only through `after`."""

from collections import deque
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

from line_model.assignment.sequences import Orders, lines_of
from line_model.fuzzy import Triangle
from line_model.problem import Problem
from line_model.recurrence import FuzzyBlockingLine


class TimedBlock(NamedTuple):
    """A block on its line. `events` are its start at each station, and then its completion."""

    block: int
    line: int
    events: tuple[Triangle, ...]
    departures: tuple[Triangle, ...]


def in_order_of_entry(problem: Problem, orders: Orders) -> list[TimedBlock]:
    """Time every block. One that is `after` a block on another line waits until that has entered.

    Blocks are ordered by their expected entries, then by `after`, and then by line.
    If the lines would wait for one another for ever, the first goes on, and so breaks the rule.
    """
    lines = [recurrence_of(line) for line in problem.single_lines]
    queues, line_of = list(map(deque, orders)), lines_of(orders)
    entries: dict[int, Triangle] = {}
    heads: dict[int, TimedBlock] = {}

    def can_go(line: int) -> bool:
        earlier = problem.rules.predecessors[queues[line][0]]
        return all(block in entries or line_of[block] == line for block in earlier)

    timed: list[TimedBlock] = []
    while len(timed) < len(line_of):
        waiting = [line for line, queue in enumerate(queues) if queue and line not in heads]
        for line in list(filter(can_go, waiting)) or ([] if heads else waiting[:1]):
            block = queues[line].popleft()
            events = lines[line].enter(problem.blocks[block].times, not_before(problem, block, entries))
            heads[line] = TimedBlock(block, line, events, lines[line].free_at)
        first = heads.pop(min(heads, key=lambda line: (heads[line].events[0].expected, line)))
        entries[first.block] = first.events[0]
        timed.append(first)
    return sorted(timed, key=lambda each: each.events[0].expected)


def not_before(problem: Problem, block: int, entries: Mapping[int, Triangle]) -> Triangle | float | None:
    """The later of the block's release and the `entries` of those that must enter before it."""
    release = problem.blocks[block].release
    earlier = [entries[other] for other in problem.rules.predecessors[block] if other in entries]
    if not earlier:
        return release
    return reduce(
        Triangle.maximum, earlier if release is None else [*earlier, Triangle.crisp(float(release))]
    )


def recurrence_of(line: Problem) -> FuzzyBlockingLine:
    """A single line as it stands, ready for its first block."""
    return FuzzyBlockingLine(line.layout, line.free_at, line.buffer_free_at)
