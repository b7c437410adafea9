"""Checking a sequence against pins and precedences, and mending it."""

import heapq
from bisect import bisect_right
from collections.abc import Sequence

from line_model.precedence import Rules
from line_model.problem import Problem


def violations(problem: Problem, sequence: Sequence[str]) -> list[str]:
    """Each pin and precedence that the sequence breaks, in words."""
    blocks = [problem.blocks[number] for number in problem.order_of(sequence)]
    position = {block.id: place for place, block in enumerate(blocks, start=1)}
    found = []
    for place, block in enumerate(blocks, start=1):
        if block.pin not in (None, place):
            found.append(f"block {block.id} is pinned to position {block.pin} but is at {place}")
        found += [
            f"block {block.id} must enter after block {other}"
            for other in block.after
            if position[other] > place
        ]
    return found


def nearest_feasible(problem: Problem, sequence: Sequence[str] | None = None) -> tuple[str, ...]:
    """That order (default: the present one), changed only as far as pins and precedences need.

    Each position takes the earliest block of the sequence that leaves the rest a way to fit.
    """
    order = problem.order_of(sequence)
    return problem.sequence_of(_mend(problem.rules, order) if problem.rules.any else order)


def _mend(rules: Rules, wanted: list[int]) -> list[int]:
    rank = {block: place for place, block in enumerate(wanted)}
    pinned = set(rules.pinned_at.values())
    waits_for = [len(earlier) for earlier in rules.predecessors]
    ready = [rank[block] for block in wanted if not waits_for[block] and block not in pinned]
    slack = _slack(rules, pinned)
    order = []
    for position in range(len(wanted)):
        block = rules.pinned_at.get(position)
        if block is None:
            block = _take_first_allowed(rules, wanted, ready, slack, position)
        order.append(block)
        for later in rules.successors[block]:
            waits_for[later] -= 1
            if not waits_for[later] and later not in pinned:
                heapq.heappush(ready, rank[later])
    return order


def _slack(rules: Rules, pinned: set[int]) -> dict[int, int]:
    """For each deadline in turn, the unpinned positions up to it that no block has to have."""
    count = len(rules.last)
    free_positions = [position for position in range(count) if position not in rules.pinned_at]
    lasts = sorted(rules.last[block] for block in range(count) if block not in pinned)
    # A deadline only binds if it comes from a pin. One that comes from a chain of successors is met anyway.
    binding = sorted({last for last in lasts if last < max(rules.pinned_at, default=0)})
    return {last: bisect_right(free_positions, last) - bisect_right(lasts, last) for last in binding}


def _take_first_allowed(
    rules: Rules, wanted: list[int], ready: list[int], slack: dict[int, int], position: int
) -> int:
    tight = next((last for last, spare in slack.items() if last >= position and not spare), len(wanted))
    passed_over = []
    while rules.last[block := wanted[place := heapq.heappop(ready)]] > tight:
        passed_over.append(place)
    for place in passed_over:
        heapq.heappush(ready, place)
    for last in slack:
        if last >= rules.last[block]:
            break
        slack[last] -= 1
    return block
