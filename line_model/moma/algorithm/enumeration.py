"""Every order of a tiny problem."""

from line_model.compiled.jit import Array, entry, inlined, int64
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import score_trial, set_current
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import spend


@entry
def try_all_orders(workspace: Workspace, first: Array) -> None:
    """`first` must keep the pins, and hold the other blocks in rising order."""
    evaluator, constraints = workspace.evaluator, workspace.constraints
    order = evaluator.trial.order
    set_current(evaluator, first)
    source, changed_from = evaluator.current, int64(0)
    while changed_from < len(order) and spend(workspace.budget, 1.0):
        point = score_trial(evaluator, source, changed_from)
        if keeps_rules(constraints, order, int64(0), len(order), workspace.seen):
            offer(workspace.archive, order, point)
        changed_from = next_order(order, constraints.free)
        source = evaluator.trial if changed_from > 0 else evaluator.current


@inlined
def next_order(order: Array, free: Array) -> int:
    """Step on in dictionary order. Returns the first position changed, or the length after the last."""
    pivot = len(free) - 2
    while pivot >= 0 and order[free[pivot]] >= order[free[pivot + 1]]:
        pivot -= 1
    if pivot < 0:
        return len(order)
    other = len(free) - 1
    while order[free[other]] <= order[free[pivot]]:
        other -= 1
    order[free[pivot]], order[free[other]] = order[free[other]], order[free[pivot]]
    for offset in range(1, (len(free) - pivot + 1) // 2):
        left, right = free[pivot + offset], free[len(free) - offset]
        order[left], order[right] = order[right], order[left]
    return int(free[pivot])
