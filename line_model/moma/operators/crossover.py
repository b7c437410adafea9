"""The paper's crossover, which is known as linear order crossover (LOX)."""

from line_model.compiled.jit import Array, Record, kernel
from line_model.compiled.rng import random_below


@kernel
def linear_order_crossover(rng: Record, mother: Array, father: Array, child: Array, seen: Array) -> None:
    """Keep a random slice of the mother in place, and fill the rest in the father's order.

    `seen` is scratch space with a False for each block, and is left so.
    """
    one, other = random_below(rng, len(child)), random_below(rng, len(child))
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
