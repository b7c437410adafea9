"""Sequences from an earlier solve, as orders of this problem's blocks."""

from collections.abc import Iterable, Sequence
from itertools import chain, repeat

import numpy as np

from line_model.compiled.jit import BLOCK, Array, entry
from line_model.problem import Problem

_GONE = -1


def read_warm_start(
    problem: Problem, sequences: Iterable[Sequence[str]], simple: Array, at_most: int
) -> Array:
    """Unknown and repeated ids are dropped. A missing block goes where the simple plan has it.

    Of too many sequences, an even spread is taken. Pins and precedences are left for `repair`.
    """
    given = list(sequences)
    if len(given) > at_most:
        given = [given[index * (len(given) - 1) // (at_most - 1)] for index in range(at_most)]
    orders = np.empty((len(given), len(simple)), BLOCK)
    if given:
        numbers = np.fromiter(map(problem.numbers.get, chain.from_iterable(given), repeat(_GONE)), BLOCK)
        ends = np.cumsum([len(sequence) for sequence in given])
        _complete(numbers, ends, simple, np.full(len(simple), -1), orders)
    return orders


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
