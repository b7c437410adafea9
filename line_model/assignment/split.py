"""One line's part of a plan, as a problem with one line."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import pairwise

from line_model.assignment.dispatch import orders_in
from line_model.assignment.entries import in_order_of_entry, not_before
from line_model.assignment.sequences import Plan, lines_of
from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.problem import Problem


def line_problems(problem: Problem, plan: Plan | None) -> dict[str, Problem]:
    """Each line's name, with its blocks in the order of a plan that keeps the rules.

    A block that waits for one on another line is released at that one's expected entry.
    """
    orders = orders_in(problem, plan)
    blocks, line_of = list(problem.blocks), lines_of(orders)
    if any(block.after for block in blocks):
        entries = {each.block: each.events[0] for each in in_order_of_entry(problem, orders)}
        for number, earlier in enumerate(problem.rules.predecessors):
            elsewhere = {other: entries[other] for other in earlier if line_of[other] != line_of[number]}
            if isinstance(release := not_before(problem, number, elsewhere), Triangle):
                blocks[number] = replace(blocks[number], release=release.expected)
    return {
        line.name: line_problem(problem, number, orders[number], blocks=blocks)
        for number, line in enumerate(problem.lines)
    }


def without_lines(problem: Problem) -> Problem:
    """The ordinary form of a problem that has one line, whether or not it names it."""
    return replace(problem.single_lines[0], blocks=problem.blocks) if problem.lines else problem


def line_problem(
    problem: Problem,
    line: int,
    order: Sequence[int],
    settled: Sequence[Sequence[int]] = (),
    blocks: Sequence[Block] = (),
) -> Problem:
    """Raises ProblemError if no order of these blocks keeps the rules on that line.

    `settled` are orders of other lines, through which one of these blocks may have to wait for another.
    `blocks` stand in for the problem's own.
    """
    empty, blocks = problem.single_lines[line], blocks or problem.blocks
    ancestors = _ancestors_among(set(order), problem, settled)
    known = {block.id for block in empty.loaded} | set(problem.sequence_of(order))

    def on_its_own(number: int) -> Block:
        block, after = blocks[number], problem.sequence_of(sorted(ancestors.get(number, ())))
        follows = block.follows if block.follows in known else None
        is_same = (after, follows) == (block.after, block.follows) and not block.lines
        return block if is_same else replace(block, after=after, follows=follows, lines=())

    return replace(empty, blocks=tuple(map(on_its_own, order)))


def _ancestors_among(
    members: Collection[int], problem: Problem, settled: Sequence[Sequence[int]]
) -> dict[int, set[int]]:
    """For each block, the members that must enter before it: directly, or by way of blocks that are not."""
    if not any(block.after for block in problem.blocks):
        return {}
    earlier = {block: set(others) for block, others in enumerate(problem.rules.predecessors)}
    for order in settled:
        for ahead, behind in pairwise(order):
            earlier[behind].add(ahead)
    ancestors: dict[int, set[int]] = {}
    for block in TopologicalSorter(earlier).static_order():
        ancestors[block] = set().union(
            *({other} if other in members else ancestors[other] for other in earlier[block])
        )
    return ancestors
