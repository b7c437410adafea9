"""Partition crossover, which carries a gain in one part of an order over to other orders.

Two orders split into *stretches* at the positions before which both hold the same blocks. Any stretch of one
can take the place of the other's, and the result keeps every pin and precedence that both keep.
It keeps their pairs too, but spacing has to be checked.
"""

from line_model.compiled.jit import Array, copy, inlined, int64, kernel
from line_model.moma import tuning
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import accept, reject, score_trial
from line_model.moma.evaluation.point import Point, read_point, weighted_cost
from line_model.moma.evaluation.rules import keeps_sequence_rules
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import charge, progress


@kernel
def partition_crossover(workspace: Workspace, donor: Array, weights: Point, until: float) -> None:
    """Try each of the donor's stretches in the current order. Offer all, and keep those that gain."""
    evaluator, start = workspace.evaluator, int64(0)
    while start < len(donor):
        stop = _end_of_stretch(evaluator.current.order, donor, start, workspace.seen)
        if stop > start + 1:
            if progress(workspace.budget) >= until:
                return
            charge(workspace.budget, (len(donor) - start) * tuning.TIMING_EVALUATIONS)
            copy(donor[start:stop], evaluator.trial.order[start:stop])
            if keeps_sequence_rules(workspace.constraints, evaluator.trial.order, start, stop):
                point, now = score_trial(evaluator, evaluator.current, start), read_point(evaluator.state)
                offer(workspace.archive, evaluator.trial.order, point)
                if point.excess <= 0 and weighted_cost(weights, point) < weighted_cost(weights, now):
                    accept(evaluator, start, stop, len(donor), point)
            reject(evaluator, start, stop)
        start = stop


@inlined
def _end_of_stretch(one: Array, other: Array, start: int, seen: Array) -> int:
    """The first position after `start` before which both orders hold the same blocks."""
    unmatched = 0  # `seen` marks the blocks that only one has had, and so ends as it began
    for position in range(start, len(one)):
        for block in (one[position], other[position]):
            unmatched += -1 if seen[block] else 1
            seen[block] = not seen[block]
        if unmatched == 0:
            return position + 1
    return len(one)
