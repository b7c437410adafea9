"""Giving the blocks of a plain sequence to the lines, one at a time, as a foreman would."""

from collections.abc import Callable, Iterable, Sequence

from line_model.assignment.entries import not_before, recurrence_of
from line_model.assignment.sequences import Orders, Plan, orders_of, sequences_in, single_order
from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.problem import Problem
from line_model.spacing import crowded_runs

Cost = Callable[[Block, Sequence[Triangle]], float]
"""Of a block on a line, from its starts and its completion there."""


def orders_in(problem: Problem, plan: Plan | None) -> Orders:
    """The plan as it is if it gives the lines, and else dispatched. None is the present order."""
    if (sequences := sequences_in(problem, plan)) is not None:
        return orders_of(problem, sequences)
    return dispatch(problem, single_order(problem, plan))


def completion(block: Block, events: Sequence[Triangle]) -> float:
    """The cost by which a block goes to the line where it is done first."""
    return events[-1].expected


def dispatch(problem: Problem, order: Iterable[int], cost: Cost = completion) -> Orders:
    """Each block goes to the eligible line where it costs least, of those where it breaks the fewest rules.

    A follower goes with its leader. No block is moved, so the result may break rules.
    """
    floor = _Floor(problem)
    for number in order:
        floor.load(number, cost)
    return floor.orders


class _Floor:
    """The lines, with the blocks that they have been given so far."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.orders: Orders = [[] for _ in problem.lines]
        self._lines = [recurrence_of(line) for line in problem.single_lines]
        self._kinds = [[block.kind for block in line.loaded] for line in problem.single_lines]
        self._chains = {number: chain for chain in problem.rules.chains for number in chain}
        self._line_of: dict[int, int] = {}
        self._entries: dict[int, Triangle] = {}
        self._followed = {block.follows for block in problem.blocks} - {None}
        self._last = [line.loaded[-1].id if line.loaded else None for line in problem.single_lines]

    def load(self, number: int, cost: Cost) -> None:
        """Give the block its line."""
        block = self._problem.blocks[number]
        release = not_before(self._problem, number, self._entries)
        trials = {line: self._lines[line].copy() for line in self._best_lines(number)}
        events = {line: trial.enter(block.times, release) for line, trial in trials.items()}
        line = min(events, key=lambda line: cost(block, events[line]))
        self._lines[line] = trials[line]
        self._line_of[number], self._entries[number], self._last[line] = line, events[line][0], block.id
        self.orders[line].append(number)
        self._kinds[line].append(block.kind)
        self._followed.discard(block.follows)

    def _best_lines(self, number: int) -> list[int]:
        for partner in self._chains[number]:
            if partner in self._line_of:
                return [self._line_of[partner]]
        faults = {line: self._faults(number, line) for line in self._problem.eligible[number]}
        return [line for line, count in faults.items() if count == min(faults.values())]

    def _faults(self, number: int, line: int) -> int:
        """The rules that the block's chain would break by going on that line now."""
        chain = [self._problem.blocks[each] for each in self._chains[number]]
        faults = int(self._last[line] in self._followed and self._last[line] != chain[0].follows)
        positions = enumerate(chain, start=len(self.orders[line]) + 1)
        faults += sum(block.pin not in (None, position) for position, block in positions)
        for rule in self._problem.spacing:
            if any(block.kind == rule.kind for block in chain):
                recent = self._kinds[line][-rule.in_any :]
                faults += any(crowded_runs(rule, [*recent, *(block.kind for block in chain)], len(recent)))
        return faults
