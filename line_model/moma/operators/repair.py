"""`constraints.nearest_feasible`, compiled, for children and warm starts.

It never goes back on a choice. That is exact for pins and precedences, but with pairs or spacing it can fail.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, inlined, int64, kernel
from line_model.moma.evaluation.rules import count_kind, keeps_rules, keeps_spacing
from line_model.moma.evaluation.tables import NONE, UNPINNED, Constraints

_BLOCKS = np.dtype(
    [(name, np.int32) for name in ("predecessors", "waits_for", "is_led", "pattern", "refused_at")]
)
_DEADLINES = np.dtype([(name, np.int32) for name in ("last", "initial_slack", "slack")])
_KINDS = np.dtype([("blocks", np.int64), ("unplaced", np.int64)])


@bundle
class Repair(NamedTuple):
    """What repairing starts from, and scratch space."""

    blocks: Array
    """How many `predecessors` each has, and whether it `is_led` to its position by a pin or a leader.

    Chains with the same kinds in the same order share a `pattern`, which is the number of one's first block.
    If one does not fit at a position, none does.
    """
    deadlines: Array
    """The `last` possible positions that pins force on unpinned blocks, in order.

    The slack of each is the unpinned positions up to it that no block has to have.
    """
    kinds: Array
    wanted: Array
    seen: Array


def new_repair(constraints: Constraints) -> Repair:
    """The workspace for `repair`."""
    count, kinds = len(constraints.last), constraints.ties["kind"]
    is_pinned = np.zeros(count, bool)
    is_pinned[constraints.pinned_at[constraints.pinned_at != UNPINNED]] = True
    blocks, by_kind = np.zeros(count, _BLOCKS), np.zeros(len(constraints.quotas), _KINDS)
    blocks["predecessors"] = np.bincount(constraints.successors, minlength=count)
    blocks["is_led"] = is_pinned | (constraints.ties["leader"] != NONE)
    if constraints.has_sequence_rules:
        blocks["pattern"] = _patterns(constraints.ties)
    by_kind["blocks"] = np.bincount(kinds[kinds != NONE], minlength=len(by_kind))
    return Repair(
        blocks, _deadlines(constraints, is_pinned), by_kind, np.zeros(count, BLOCK), np.zeros(count, bool)
    )


def _deadlines(constraints: Constraints, is_pinned: Array) -> Array:
    lasts, last_pin = (
        np.sort(constraints.last[~is_pinned]),
        np.flatnonzero(constraints.pinned_at != UNPINNED)[-1:].sum(),
    )
    binding = sorted(set(lasts[lasts < last_pin].tolist()))
    deadlines = np.zeros(len(binding), _DEADLINES)
    deadlines["last"] = binding
    deadlines["initial_slack"] = constraints.free.searchsorted(binding, "right") - lasts.searchsorted(
        binding, "right"
    )
    return deadlines


def _patterns(ties: Array) -> list[int]:
    leaders, followers, kinds = (ties[name].tolist() for name in ("leader", "follower", "kind"))
    first_with: dict[tuple[int, ...], int] = {}
    patterns = []
    for head, leader in enumerate(leaders):
        chain = [head]
        while leader == NONE and followers[chain[-1]] != NONE:
            chain.append(followers[chain[-1]])
        patterns.append(first_with.setdefault(tuple(kinds[block] for block in chain), head))
    return patterns


@kernel
def repair(constraints: Constraints, space: Repair, order: Array) -> bool:
    """Change the order in place, only as far as the rules need. If that fails, it is left spoilt."""
    is_ruled = constraints.has_sequence_rules
    if len(constraints.free) == len(order) and len(constraints.successors) == 0 and not is_ruled:
        return True
    _reset(constraints, space, order)
    unplaced_from = 0
    for position in range(len(order)):
        if order[position] == NONE:
            while unplaced_from < len(order) and space.wanted[unplaced_from] == NONE:
                unplaced_from += 1
            if not _place_first_allowed(constraints, space, order, position, unplaced_from):
                return False
        _count_in(constraints, space, int64(order[position]), position)
    return not is_ruled or keeps_rules(constraints, order, int64(0), len(order), space.seen)


@inlined
def _reset(constraints: Constraints, space: Repair, order: Array) -> None:
    """The order becomes the one that is wanted, and is left with only its pinned blocks."""
    for index in range(len(order)):
        block = space.blocks[index]
        block.waits_for, block.refused_at = block.predecessors, NONE
        space.wanted[index] = NONE if space.blocks[order[index]].is_led else order[index]
        order[index] = constraints.pinned_at[index]
    for index in range(len(space.deadlines)):
        space.deadlines[index].slack = space.deadlines[index].initial_slack
    for index in range(len(space.kinds)):
        space.kinds[index].unplaced = space.kinds[index].blocks


@inlined
def _place_first_allowed(
    constraints: Constraints, space: Repair, order: Array, position: int, start: int
) -> bool:
    tight = len(order)
    for index in range(len(space.deadlines)):
        if space.deadlines[index].last >= position and space.deadlines[index].slack == 0:
            tight = int64(space.deadlines[index].last)
            break
    for index in range(start, len(order)):
        block = int64(space.wanted[index])
        if block == NONE or space.blocks[block].waits_for > 0 or constraints.last[block] > tight:
            continue
        pattern = space.blocks[space.blocks[block].pattern]
        if pattern.refused_at != position:
            if _place_chain(constraints, space, order, position, block):
                space.wanted[index] = NONE
                return True
            pattern.refused_at = position
    return False


@inlined
def _place_chain(constraints: Constraints, space: Repair, order: Array, start: int, block: int) -> bool:
    """Put the chain that begins with this block there, if it fits and leaves room for the rest."""
    stop = start
    while block != NONE and stop < len(order) and order[stop] == NONE:
        order[stop], block, stop = block, int64(constraints.ties[block].follower), stop + 1
    if (
        block == NONE
        and keeps_spacing(constraints, order, start, stop)
        and _leaves_room(constraints, space, order, start, stop)
    ):
        return True
    for position in range(start, stop):
        order[position] = NONE
    return False


@inlined
def _leaves_room(constraints: Constraints, space: Repair, order: Array, start: int, stop: int) -> bool:
    """Whether the positions after a chain could hold the blocks that are left of each kind."""
    for rule in range(len(constraints.quotas)):
        quota = constraints.quotas[rule]
        runs, rest = divmod(len(order) - stop, quota.in_any)
        recent = count_kind(constraints, quota, order, stop + rest - quota.in_any, stop)
        room = runs * quota.at_most + max(0, min(rest, quota.at_most - recent))
        if space.kinds[quota.kind].unplaced - count_kind(constraints, quota, order, start, stop) > room:
            return False
    return True


@inlined
def _count_in(constraints: Constraints, space: Repair, block: int, position: int) -> None:
    for link in range(constraints.successors_from[block], constraints.successors_from[block + 1]):
        space.blocks[constraints.successors[link]].waits_for -= 1
    if constraints.ties[block].kind != NONE:
        space.kinds[constraints.ties[block].kind].unplaced -= 1
    if constraints.pinned_at[position] == UNPINNED:
        for index in range(len(space.deadlines)):
            if space.deadlines[index].last < constraints.last[block]:
                space.deadlines[index].slack -= 1
