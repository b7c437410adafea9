"""The paper's crossover and mutation."""

from line_model.moma.chance import below
from line_model.moma.jit import Array, Record, kernel


@kernel
def crossover(dice: Record, mother: Array, father: Array, child: Array, seen: Array) -> None:
    """Keep a random slice of the mother in place, and fill the rest in the father's order.

    `seen` is scratch space with a False for each block, and is left so.
    """
    one, other = below(dice, len(child)), below(dice, len(child))
    start, stop = min(one, other), max(one, other) + 1
    for position in range(start, stop):
        child[position] = mother[position]
        seen[mother[position]] = True
    position = 0
    for block in father:
        if position == start:
            position = stop
        if seen[block]:
            seen[block] = False
        else:
            child[position] = block
            position += 1


@kernel
def mutate(dice: Record, order: Array) -> None:
    """Move one block to another position."""
    source = below(dice, len(order))
    relocate(order, source, (source + 1 + below(dice, len(order) - 1)) % len(order))


@kernel
def relocate(order: Array, source: int, target: int) -> None:
    """Take out the block at `source` and put it back so that it stands at `target`."""
    block, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = block
