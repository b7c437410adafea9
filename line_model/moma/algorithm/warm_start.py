"""Sequences from an earlier solve, as orders of this problem's blocks."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat

import numpy as np

from line_model.compiled.jit import BLOCK, Array, entry
from line_model.constraints import nearest_feasible
from line_model.moma.algorithm.instance import Instance
from line_model.moma.evaluation.tables import Constraints
from line_model.moma.operators.repair import Repair, new_repair, repair
from line_model.problem import Problem

_GONE = -1


def read_warm_start(problem: Problem, sequences: Iterable[Sequence[str]], instance: Instance) -> Array:
    """An order for each sequence, which keeps the rules.

    Unknown and repeated ids are dropped. A missing block goes where the simple plan has it.
    """
    given, simple = list(sequences), instance.simple
    orders = np.empty((len(given), len(simple)), BLOCK)
    if given:
        ends = np.cumsum(list(map(len, given)))
        numbers = map(problem.numbers.get, chain.from_iterable(given), repeat(_GONE))
        _complete(np.fromiter(numbers, BLOCK, ends[-1]), ends, simple, np.full(len(simple), -1), orders)
        wanted, is_repaired = orders.copy(), np.zeros(len(orders), bool)
        _repair_each(instance.constraints, new_repair(instance.constraints), orders, is_repaired)
        orders[~is_repaired] = simple
        if not is_repaired[0]:  # the thorough way is slow, so only the first gets it
            orders[0] = problem.order_of(nearest_feasible(problem, problem.sequence_of(wanted[0])))
    return orders


def spread_of(orders: Array, at_most: int) -> Array:
    """Of too many orders, an even spread that includes the first and the last."""
    if len(orders) <= at_most:
        return orders
    return orders[np.arange(at_most) * (len(orders) - 1) // (at_most - 1)]


@entry
def _repair_each(constraints: Constraints, space: Repair, orders: Array, is_repaired: Array) -> None:
    for index in range(len(orders)):
        is_repaired[index] = repair(constraints, space, orders[index])


@entry
def _complete(numbers: Array, ends: Array, simple: Array, named_by: Array, orders: Array) -> None:
    for index in range(len(orders)):
        start = kept = ends[index - 1] if index else 0
        for source in range(start, ends[index]):
            block = numbers[source]
            if block != _GONE and named_by[block] != index:
                named_by[block], numbers[kept] = index, block
                kept += 1
        for position in range(len(simple)):
            if named_by[simple[position]] == index:
                orders[index, position] = numbers[start]
                start += 1
            else:
                orders[index, position] = simple[position]
