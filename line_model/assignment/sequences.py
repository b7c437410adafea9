"""A plan for parallel lines, as the ids that callers use and as block numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias

from line_model.errors import ProblemError
from line_model.precedence import list_ids

if TYPE_CHECKING:
    from line_model.problem import Problem

Plan: TypeAlias = Sequence[str] | Mapping[str, Sequence[str]]
"""Block ids in order, or each line's name with its ids in order."""
Orders: TypeAlias = list[list[int]]
"""For each line, the numbers of its blocks in order."""


class AssignedSequence(tuple[str, ...]):
    """All blocks in order of entry. It remembers their lines, so it can be passed on like any sequence."""

    sequences: Mapping[str, tuple[str, ...]] | None = None


def assigned(ids: Iterable[str], sequences: Mapping[str, tuple[str, ...]]) -> AssignedSequence:
    """These ids, with the lines that take them."""
    sequence = AssignedSequence(ids)
    sequence.sequences = sequences
    return sequence


def sequences_in(problem: Problem, plan: Plan | None) -> Mapping[str, Sequence[str]] | None:
    """Each line's ids, or None if the plan does not say which of this problem's lines take them."""
    if isinstance(plan, Mapping):
        return plan
    remembered = plan.sequences if isinstance(plan, AssignedSequence) else None
    return remembered if remembered and remembered.keys() == problem.line_numbers.keys() else None


def ids_in(plan: Plan) -> Sequence[str]:
    """The plan's ids. If it gives lines, they come one line after another."""
    return list(chain.from_iterable(plan.values())) if isinstance(plan, Mapping) else plan


def single_order(problem: Problem, plan: Plan | None) -> list[int]:
    """`Problem.order_of`, for a problem that has no parallel lines."""
    if isinstance(plan, Mapping):
        raise ProblemError(f"the plan names lines ({list_ids(list(plan))}), but the problem has none")
    return problem.order_of(plan)


def orders_of(problem: Problem, sequences: Mapping[str, Sequence[str]]) -> Orders:
    """Raises ProblemError unless every block is named once. A line that takes none may be left out."""
    if unknown := [name for name in sequences if name not in problem.line_numbers]:
        known = list_ids(list(problem.line_numbers))
        raise ProblemError(f"the plan names unknown lines: {list_ids(unknown)} (the problem has {known})")
    for name, ids in sequences.items():
        if isinstance(ids, str):
            raise ProblemError(f"line {name} must have a list of block ids, not {ids!r}")
    problem.order_of(ids_in(sequences))
    return [[problem.numbers[block] for block in sequences.get(line.name, ())] for line in problem.lines]


def sequences_of(problem: Problem, orders: Orders) -> dict[str, tuple[str, ...]]:
    """The reverse of `orders_of`."""
    return {line.name: problem.sequence_of(order) for line, order in zip(problem.lines, orders, strict=True)}


def lines_of(orders: Orders) -> dict[int, int]:
    """The line that takes each block."""
    return {block: line for line, order in enumerate(orders) for block in order}
