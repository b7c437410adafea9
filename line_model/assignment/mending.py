"""The nearest plan that keeps every rule. Each line's order is mended as that of a single line is.

If a line has no order that keeps its pins and spacing, chains of blocks move to other lines, fewest first.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from line_model.assignment.sequences import Orders, lines_of
from line_model.assignment.shares import Sharing, Tally
from line_model.assignment.split import line_problem
from line_model.errors import ProblemError
from line_model.precedence import list_ids
from line_model.problem import Problem

_MOST_WORK = 300_000  # blocks and counts that are looked at before giving up, which takes a second or two

Mend = Callable[[Problem], Sequence[str]]
"""The nearest order of a single line that keeps its rules."""


def mended(problem: Problem, orders: Orders, wanted: Sequence[int], mend: Mend) -> Orders:
    """`wanted` has all blocks in the order to keep to. Raises ProblemError if no plan is found."""
    return _Mending(problem, orders, wanted, mend).nearest()


def dealt_out(problem: Problem) -> Orders:
    """Some assignment, for a start: each chain in turn goes to the eligible line that has fewest blocks."""
    orders: Orders = [[] for _ in problem.lines]
    for blocks in problem.rules.chains:
        min((orders[line] for line in problem.eligible[blocks[0]]), key=len).extend(blocks)
    return orders


class _Mending:
    """A best-first search over the ways to share the chains out."""

    def __init__(self, problem: Problem, orders: Orders, wanted: Sequence[int], mend: Mend) -> None:
        self._problem, self._mend = problem, mend
        self._sharing = Sharing(problem, lines_of(orders), wanted)
        self._work = 0
        self._faults: dict[tuple[int, tuple[int, ...]], str | None] = {}

    def nearest(self) -> Orders:
        """The first way that can be sequenced. Those that are least short of blocks are tried first."""
        sharing = self._sharing
        queue, seen = [(sharing.shortfall(sharing.start), 0, 0, sharing.start)], {sharing.start}
        closest = queue[0]
        while queue and self._work < _MOST_WORK:
            shortfall, _, moves, tally = nearest = heapq.heappop(queue)
            failing = sharing.short_lines(tally) if shortfall else self._failing_lines(tally)
            if not failing and (orders := self._sequenced(sharing.orders(tally))) is not None:
                return orders
            closest = min(closest, nearest, key=lambda each: each[0])
            for other in self._unseen(sharing.neighbours(tally, failing or range(len(tally))), seen):
                heapq.heappush(queue, (sharing.shortfall(other), len(failing), moves + 1, other))
        raise self._refusal(closest[-1], is_certain=not queue)

    def _unseen(self, tallies: Iterator[Tally], seen: set[Tally]) -> Iterator[Tally]:
        for tally in tallies:
            self._work += len(tally[0])
            if tally not in seen:
                seen.add(tally)
                yield tally

    def _failing_lines(self, tally: Tally) -> list[int]:
        return [line for line in range(len(tally)) if self._fault(tally, line)]

    def _fault(self, tally: Tally, line: int) -> str | None:
        """Why that line's blocks have no order on their own."""
        if (key := (line, tally[line])) not in self._faults:
            order, self._faults[key] = self._sharing.orders(tally)[line], None
            self._work += len(self._problem.blocks)
            try:
                line_problem(self._problem, line, order)
            except ProblemError as error:
                self._faults[key] = str(error)
        return self._faults[key]

    def _sequenced(self, orders: Orders) -> Orders | None:
        """Each line's order binds the next through `after`, so each in turn gets to go first."""
        problem, lines = self._problem, range(len(orders))
        for first in lines:
            settled: dict[int, list[int]] = {}
            self._work += len(orders) * len(problem.blocks)
            try:
                for line in chain(lines[first:], lines[:first]):
                    alone = line_problem(problem, line, orders[line], list(settled.values()))
                    settled[line] = [problem.numbers[block] for block in self._mend(alone)]
            except ProblemError:
                continue
            return [settled[line] for line in lines]
        return None

    def _refusal(self, tally: Tally, is_certain: bool) -> ProblemError:
        faults = [
            f"on line {self._problem.lines[line].name}, {self._fault(tally, line)}"
            for line in self._failing_lines(tally)
        ]
        waiting = list_ids([block.id for block in self._problem.blocks if block.after])
        found = "; ".join(faults) or f"blocks {waiting} would wait for one another"
        verdict = "keeps" if is_certain else "was found that keeps"
        return ProblemError(
            f"no way of sharing the blocks among the lines {verdict} the rules. At best, {found}"
        )
