"""The paper's mutation, which is one insertion."""

from line_model.compiled.jit import Array, Record, kernel
from line_model.compiled.rng import random_below


@kernel
def insertion_mutation(rng: Record, order: Array) -> None:
    """Move one block to another position."""
    source = random_below(rng, len(order))
    relocate(order, source, (source + 1 + random_below(rng, len(order) - 1)) % len(order))


@kernel
def relocate(order: Array, source: int, target: int) -> None:
    """Take out the block at `source` and put it back so that it stands at `target`."""
    block, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = block
