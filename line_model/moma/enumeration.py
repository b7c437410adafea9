"""Every order of a tiny problem."""

from line_model.moma.archive import offer
from line_model.moma.budget import spend
from line_model.moma.jit import Array, entry, inlined, int64
from line_model.moma.moves import keeps_precedence
from line_model.moma.searcher import Searcher
from line_model.moma.walk import begin, score_trial


@entry
def try_all_orders(searcher: Searcher, first: Array) -> None:
    """`first` must keep the pins, and hold the other blocks in rising order."""
    walk, constraints = searcher.walk, searcher.constraints
    order = walk.trial.order
    begin(walk, first)
    source, changed_from = walk.current, int64(0)
    while changed_from < len(order) and spend(searcher.budget, 1.0):
        point = score_trial(walk, source, changed_from)
        if keeps_precedence(constraints, order, int64(0), len(order), searcher.seen):
            offer(searcher.archive, order, point)
        changed_from = _next_order(order, constraints.free)
        source = walk.trial if changed_from > 0 else walk.current


@inlined
def _next_order(order: Array, free: Array) -> int:
    """Step on in dictionary order. Returns the first position changed, or the length after the last."""
    pivot = len(free) - 2
    while pivot >= 0 and order[free[pivot]] > order[free[pivot + 1]]:
        pivot -= 1
    if pivot < 0:
        return len(order)
    other = len(free) - 1
    while order[free[other]] < order[free[pivot]]:
        other -= 1
    order[free[pivot]], order[free[other]] = order[free[other]], order[free[pivot]]
    for offset in range(1, (len(free) - pivot + 1) // 2):
        left, right = free[pivot + offset], free[len(free) - offset]
        order[left], order[right] = order[right], order[left]
    return int(free[pivot])
