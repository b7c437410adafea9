"""`constraints.nearest_feasible`, compiled, for children and warm starts."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import BLOCK, Array, inlined, kernel
from line_model.moma.evaluation.tables import UNPINNED, Constraints

_PLACED = -1


class Repair(NamedTuple):
    """What repairing starts from, and scratch space."""

    predecessors: Array
    """How many each block has."""
    deadlines: Array
    """The last possible positions that pins force on unpinned blocks, in order."""
    initial_slack: Array
    """For each deadline, the unpinned positions up to it that no block has to have."""
    slack: Array
    waits_for: Array
    wanted: Array
    is_pinned: Array


def new_repair(constraints: Constraints) -> Repair:
    """The workspace for `repair`."""
    blocks = len(constraints.last)
    pins = np.flatnonzero(constraints.pinned_at != UNPINNED)
    is_pinned = np.zeros(blocks, bool)
    is_pinned[constraints.pinned_at[pins]] = True
    lasts = np.sort(constraints.last[~is_pinned])
    deadlines = np.array(sorted(set(lasts[lasts < pins.max(initial=0)].tolist())), BLOCK)
    slack = constraints.free.searchsorted(deadlines, "right") - lasts.searchsorted(deadlines, "right")
    predecessors = np.bincount(constraints.successors, minlength=blocks)
    return Repair(
        predecessors, deadlines, slack, slack.copy(), predecessors.copy(), np.zeros(blocks, BLOCK), is_pinned
    )


@kernel
def repair(constraints: Constraints, space: Repair, order: Array) -> None:
    """Change the order in place, only as far as pins and precedences need."""
    if len(constraints.free) == len(order) and len(constraints.successors) == 0:
        return
    for index in range(len(order)):
        space.wanted[index] = _PLACED if space.is_pinned[order[index]] else order[index]
        space.waits_for[index] = space.predecessors[index]
    for index in range(len(space.slack)):
        space.slack[index] = space.initial_slack[index]
    unplaced_from = 0
    for position in range(len(order)):
        block = constraints.pinned_at[position]
        if block == UNPINNED:
            while space.wanted[unplaced_from] == _PLACED:
                unplaced_from += 1
            block = _take_first_allowed(constraints, space, unplaced_from, _tight_deadline(space, position))
        order[position] = block
        for link in range(constraints.successors_from[block], constraints.successors_from[block + 1]):
            space.waits_for[constraints.successors[link]] -= 1


@inlined
def _tight_deadline(space: Repair, position: int) -> int:
    for index in range(len(space.deadlines)):
        if space.deadlines[index] >= position and space.slack[index] == 0:
            return int(space.deadlines[index])
    return len(space.wanted)


@inlined
def _take_first_allowed(constraints: Constraints, space: Repair, index: int, tight: int) -> int:
    block: int = space.wanted[index]
    while block == _PLACED or space.waits_for[block] > 0 or constraints.last[block] > tight:
        index += 1
        block = space.wanted[index]
    space.wanted[index] = _PLACED
    for deadline in range(len(space.deadlines)):
        if space.deadlines[deadline] < constraints.last[block]:
            space.slack[deadline] -= 1
    return block
