"""Checking a sequence against pins, precedences, pairs and spacing, and mending it."""

import heapq
from collections.abc import Container, Mapping

from line_model.assignment.dispatch import dispatch, orders_in
from line_model.assignment.eligibility import is_allowed
from line_model.assignment.entries import in_order_of_entry
from line_model.assignment.mending import dealt_out, mended
from line_model.assignment.sequences import (
    Orders,
    Plan,
    assigned,
    orders_of,
    sequences_in,
    sequences_of,
    single_order,
)
from line_model.block import Block
from line_model.errors import ProblemError
from line_model.precedence import Rules, deadline_slack, list_ids
from line_model.problem import Problem
from line_model.rules.ordering import nearest_order
from line_model.spacing import Loaded, crowded_runs


def violations(problem: Problem, sequence: Plan) -> list[str]:
    """Each rule that the sequence breaks, in words. It is given as to `timetable`."""
    if problem.lines:
        return _violations_on_lines(problem, orders_in(problem, sequence))
    blocks = [problem.blocks[number] for number in single_order(problem, sequence)]
    position = {block.id: place for place, block in enumerate(blocks)}
    return _violations_on(problem, blocks, position, partners=position)


def _violations_on_lines(problem: Problem, orders: Orders) -> list[str]:
    is_timed = any(block.after for block in problem.blocks)  # no other rule depends on the order of entry
    entering = _entering(problem, orders) if is_timed else range(len(problem.blocks))
    position = {block: place for place, block in enumerate(problem.sequence_of(entering))}
    partners = {*position, *(block.id for line in problem.single_lines for block in line.loaded[-1:])}
    found = []
    for name, line, order in zip(problem.line_numbers, problem.single_lines, orders, strict=True):
        blocks = [problem.blocks[number] for number in order]
        strays = [
            f"block {each.id} may go only on {list_ids(each.lines)}"
            for each in blocks
            if not is_allowed(each, name)
        ]
        found += [
            f"line {name}: {fault}" for fault in strays + _violations_on(line, blocks, position, partners)
        ]
    return found


def _violations_on(
    line: Problem, blocks: list[Block], position: Mapping[str, int], partners: Container[str]
) -> list[str]:
    """On one line. `position` is in the order of entry, and `partners` can still be followed."""
    last_loaded = ahead = next((block.id for block in line.loaded[-1:] if block.id not in position), None)
    found = []
    for place, block in enumerate(blocks, start=1):
        if block.pin not in (None, place):
            found.append(f"block {block.id} is pinned to position {block.pin} but is at {place}")
        found += [
            f"block {block.id} must enter after block {other}"
            for other in block.after
            if position.get(other, -1) > position[block.id]
        ]
        if block.follows not in (None, ahead) and (block.follows in partners or block.follows == last_loaded):
            found.append(f"block {block.id} must enter directly after block {block.follows}")
        ahead = block.id
    return found + _crowding(line, blocks)


def _crowding(problem: Problem, blocks: list[Block]) -> list[str]:
    entering: list[Loaded | Block] = [*problem.loaded, *blocks]
    kinds = [block.kind for block in entering]
    return [
        f"blocks {list_ids([entering[place].id for place in run])} are too close together: {rule}"
        for rule in problem.spacing
        for run in crowded_runs(rule, kinds, len(problem.loaded))
    ]


def nearest_feasible(problem: Problem, sequence: Plan | None = None) -> tuple[str, ...]:
    """That order (default: the present one), changed only as far as the rules need.

    Each position takes the earliest block of the sequence that leaves the rest a way to fit.
    With parallel lines the result is in order of entry, and remembers each line's blocks in `sequences`.
    """
    if problem.lines:
        orders = nearest_feasible_orders(problem, sequence)
        return assigned(problem.sequence_of(_entering(problem, orders)), sequences_of(problem, orders))
    order = single_order(problem, sequence)
    if problem.rules.has_sequence_rules:
        return problem.sequence_of(nearest_order(problem.rules, order, problem.feasible_order))
    return problem.sequence_of(_mend(problem.rules, order) if problem.rules.any else order)


def nearest_feasible_orders(problem: Problem, plan: Plan | None) -> Orders:
    """`nearest_feasible` with parallel lines, as the numbers of each line's blocks."""
    if (sequences := sequences_in(problem, plan)) is not None:
        orders = orders_of(problem, sequences)
    else:
        orders = dispatch(problem, _linked_up(problem.rules, single_order(problem, plan)))
    if not _violations_on_lines(problem, orders):
        return orders
    try:
        return mended(problem, orders, _entering(problem, orders), nearest_feasible)
    except ProblemError:  # the mending gave up, though there is a plan
        return problem.feasible_orders


def some_feasible_orders(problem: Problem) -> Orders:
    """Any plan for parallel lines that keeps every rule. If none does, a ProblemError names the blocks."""
    orders, present = dealt_out(problem), range(len(problem.blocks))
    if problem.spacing or any(block.pin or block.after or block.follows for block in problem.blocks):
        return mended(problem, orders, present, nearest_feasible)
    return orders


def _entering(problem: Problem, orders: Orders) -> list[int]:
    return [each.block for each in in_order_of_entry(problem, orders)]


def _linked_up(rules: Rules, order: list[int]) -> list[int]:
    """The order with every block behind its predecessors, and each chain where its first block is."""
    chains = {chain[0]: chain for chain in rules.chains}
    return [block for head in (_mend(rules, order) if rules.any else order) for block in chains.get(head, ())]


def _mend(rules: Rules, wanted: list[int]) -> list[int]:
    rank = {block: place for place, block in enumerate(wanted)}
    pinned = set(rules.pinned_at.values())
    waits_for = [len(earlier) for earlier in rules.predecessors]
    ready = [rank[block] for block in wanted if not waits_for[block] and block not in pinned]
    slack = deadline_slack(rules)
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
