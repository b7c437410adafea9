"""Checking a sequence against pins, precedences, pairs and spacing, and mending it."""

import heapq
from bisect import bisect_right
from collections.abc import Sequence

from line_model.block import Block
from line_model.precedence import Rules, list_ids
from line_model.problem import Problem
from line_model.rules.ordering import first_order
from line_model.spacing import Loaded, crowded_runs


def violations(problem: Problem, sequence: Sequence[str]) -> list[str]:
    """Each rule that the sequence breaks, in words."""
    blocks = [problem.blocks[number] for number in problem.order_of(sequence)]
    position = {block.id: place for place, block in enumerate(blocks, start=1)}
    leads = {block.id: 0 for block in problem.loaded[-1:]} | position
    found = []
    for place, block in enumerate(blocks, start=1):
        if block.pin not in (None, place):
            found.append(f"block {block.id} is pinned to position {block.pin} but is at {place}")
        found += [
            f"block {block.id} must enter after block {other}"
            for other in block.after
            if position.get(other, 0) > place
        ]
        if block.follows is not None and leads.get(block.follows, place - 1) != place - 1:
            found.append(f"block {block.id} must enter directly after block {block.follows}")
    return found + _crowding(problem, blocks)


def _crowding(problem: Problem, blocks: list[Block]) -> list[str]:
    entering: list[Loaded | Block] = [*problem.loaded, *blocks]
    kinds = [block.kind for block in entering]
    return [
        f"blocks {list_ids([entering[place].id for place in run])} are too close together: {rule}"
        for rule in problem.spacing
        for run in crowded_runs(rule, kinds, len(problem.loaded))
    ]


def nearest_feasible(problem: Problem, sequence: Sequence[str] | None = None) -> tuple[str, ...]:
    """That order (default: the present one), changed only as far as the rules need.

    Each position takes the earliest block of the sequence that leaves the rest a way to fit.
    """
    order = problem.order_of(sequence)
    if problem.rules.has_sequence_rules:
        found = first_order(problem.rules, order) or first_order(problem.rules, range(len(order)))
        return problem.sequence_of(found or ())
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
