"""A queue as chains: runs of blocks that follow one another, and so move only together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.steady import Array


class Chains(NamedTuple):
    """Indexed by chain, in the order of the queue. A block that is in no pair is a chain of its own."""

    first: Array
    """The place of its first block."""
    of_block: Array
    """[block]: its chain."""
    is_urgent: Array
    is_pinned: Array
    """By a pin, or because it ends a pair that has begun."""
    movable: Array
    """The numbers of those that are neither, which later plans are free to move."""

    def most(self, values: Array) -> Array:
        """[chain, ...]: the largest of its blocks' values."""
        return values if len(values) == len(self.first) else np.maximum.reduceat(values, self.first)


def chains_in(waiting: Sequence[Block]) -> Chains:
    """There must be a block. The first one can follow only a block that has entered."""
    ahead = [None, *(block.id for block in waiting[:-1])]
    begins = [
        not block.follows or block.follows != other for block, other in zip(waiting, ahead, strict=True)
    ]
    first = np.flatnonzero(begins)
    is_pinned = np.logical_or.reduceat([block.pin is not None for block in waiting], first)
    is_pinned[0] |= waiting[0].follows is not None
    is_urgent = np.logical_or.reduceat([block.urgent for block in waiting], first)
    return Chains(
        first, np.cumsum(begins) - 1, is_urgent, is_pinned, np.flatnonzero(~(is_urgent | is_pinned))
    )
