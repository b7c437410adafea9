"""The compiled check of precedences, pairs and spacing. Pins need none, since no move touches them.

Each function looks at a range of positions in an order that kept the rules before that range was changed.
"""

from line_model.compiled.jit import Array, Record, inlined, kernel
from line_model.moma.evaluation.tables import NONE, Constraints


@inlined
def keeps_rules(constraints: Constraints, order: Array, start: int, stop: int, seen: Array) -> bool:
    """`seen` is scratch space with a False for each block, and is left so."""
    return keeps_sequence_rules(constraints, order, start, stop) and (
        len(constraints.successors) == 0 or _keeps_precedence(constraints, order, start, stop, seen)
    )


@inlined
def keeps_sequence_rules(constraints: Constraints, order: Array, start: int, stop: int) -> bool:
    """Whether pairs and spacing hold."""
    return not constraints.has_sequence_rules or (
        keeps_pairs(constraints, order, start, stop) and keeps_spacing(constraints, order, start, stop)
    )


@inlined
def _keeps_precedence(constraints: Constraints, order: Array, start: int, stop: int, seen: Array) -> bool:
    kept = True
    for position in range(start, stop):
        block = order[position]
        seen[block] = True
        for link in range(constraints.successors_from[block], constraints.successors_from[block + 1]):
            kept &= not seen[constraints.successors[link]]
    for position in range(start, stop):
        seen[order[position]] = False
    return kept


@kernel
def keeps_pairs(constraints: Constraints, order: Array, start: int, stop: int) -> bool:
    """Whether each follower is directly behind its leader."""
    for position in range(start, min(stop + 1, len(order))):
        leader = constraints.ties[order[position]].leader
        if leader != NONE and (position == 0 or order[position - 1] != leader):
            return False
    return True


@kernel
def keeps_spacing(constraints: Constraints, order: Array, start: int, stop: int) -> bool:
    """Whether no block comes too soon behind others of its kind. A position may hold NONE."""
    for rule in range(len(constraints.quotas)):
        quota = constraints.quotas[rule]
        count = count_kind(constraints, quota, order, start - quota.in_any, start)
        for position in range(start, min(stop + quota.in_any - 1, len(order))):
            count -= _is_counted(constraints, quota, order, position - quota.in_any)
            if _is_counted(constraints, quota, order, position):
                count += 1
                if count > quota.at_most:
                    return False
    return True


@inlined
def count_kind(constraints: Constraints, quota: Record, order: Array, start: int, stop: int) -> int:
    """How many blocks of the quota's kind stand in that range. Loaded blocks are at negative positions."""
    count = 0
    for position in range(max(start, -len(constraints.loaded)), stop):
        count += _is_counted(constraints, quota, order, position)
    return count


@inlined
def _is_counted(constraints: Constraints, quota: Record, order: Array, position: int) -> bool:
    if position < 0:
        return bool(position >= -len(constraints.loaded) and constraints.loaded[position] == quota.kind)
    return bool(order[position] != NONE and constraints.ties[order[position]].kind == quota.kind)
