"""A plan as one permutation, called a *tour*, which is the form in which the archive keeps it.

A tour has each line's blocks in turn, with a break between lines. Blocks and breaks are given *tokens* that
count up along the present plan's tour, so that of equal plans the archive keeps the nearest to that one.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from line_model.assignment.sequences import Orders
from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, outlined
from line_model.lines.evaluation.plans import LineOrders
from line_model.moma.evaluation.tables import NONE


@bundle
class Tokens(NamedTuple):
    """How tours are spelt."""

    blocks: Array
    """[token]: its block, or NONE for a break."""
    of_blocks: Array
    breaks: Array
    """[line]: the token that follows it, for each line but the last."""


def new_tokens(present: Orders) -> Tokens:
    """The tokens by which this plan's tour counts up from 0."""
    blocks = np.array([block for order in present for block in (*order, NONE)][:-1], BLOCK)
    by_block = blocks.argsort(kind="stable").astype(BLOCK)
    return Tokens(blocks, by_block[len(present) - 1 :], by_block[: len(present) - 1])


def tours_of(tokens: Tokens, plans: Sequence[Orders]) -> Array:
    """A row for each plan."""
    first_break, length = len(tokens.of_blocks), len(tokens.blocks)
    ended = ((*order, first_break + line) for plan in plans for line, order in enumerate(plan))
    numbers = np.fromiter(chain.from_iterable(ended), BLOCK).reshape(len(plans), length + 1)
    return np.concatenate([tokens.of_blocks, tokens.breaks])[numbers[:, :-1].copy()]


@outlined
def write_tour(tokens: Tokens, orders: LineOrders, tour: Array) -> None:
    """Spell the plan out."""
    index = 0
    for line in range(len(orders.counts)):
        for position in range(orders.counts[line]):
            tour[index] = tokens.of_blocks[orders.blocks[line, position]]
            index += 1
        if line < len(tokens.breaks):
            tour[index] = tokens.breaks[line]
            index += 1


@outlined
def read_tour(tokens: Tokens, tour: Array, orders: LineOrders) -> None:
    """The reverse of `write_tour`. Any break will do between any two lines."""
    line = orders.counts[0] = 0
    for token in tour:
        if tokens.blocks[token] == NONE:
            line += 1
            orders.counts[line] = 0
        else:
            orders.blocks[line, orders.counts[line]] = tokens.blocks[token]
            orders.counts[line] += 1
