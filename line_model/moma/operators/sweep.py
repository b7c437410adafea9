"""One sweep of an anneal: the candidates that passed the screen are timed, and accepted or rejected.

A move is judged on an estimate a few rows after its end, and the later rows are timed only when the sweep
reaches them. So accepting a move takes no longer in a long order than in a short one.
"""

from line_model.compiled.jit import Array, inlined, int64, kernel
from line_model.moma import tuning
from line_model.moma.archive import covers, offer
from line_model.moma.evaluation.estimate import estimate
from line_model.moma.evaluation.incremental import accept, catch_up, reject, score_trial, time_trial
from line_model.moma.evaluation.point import Point, weighted_cost
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.evaluation.tables import UNPINNED, Constraints
from line_model.moma.operators.moves import Move, Window, move_at, propose, splits_a_pair
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import spend


@kernel
def sweep(
    workspace: Workspace, shapes: int, window: Window, weights: Point, step: float, until: float
) -> int:
    """Go front to back, and on from the end of each accepted move. Returns how many positions those span."""
    candidates, constraints = workspace.candidates, workspace.constraints
    order = workspace.evaluator.current.order
    position, changed, margin = window.start, 0, tuning.SCREEN_MARGIN * step
    while position < window.stop - 1:
        stride = 1
        for shape in range(shapes):
            if candidates.overruns[shape, position] >= margin:
                continue
            move = move_at(candidates.moves, shape)
            if position + move.span > window.stop or not _has_free_ends(constraints, order, move, position):
                continue
            if not spend(workspace.budget, until):
                return changed
            if _try_move(workspace, move, position, weights, candidates.tolerances[shape, position], step):
                stride, changed = move.span, changed + move.span
                break
        position += stride
    return changed


@inlined
def _has_free_ends(constraints: Constraints, order: Array, move: Move, position: int) -> bool:
    """Pins within a move are stepped over, which the screen does not know and can afford not to."""
    first, last = constraints.pinned_at[position], constraints.pinned_at[position + move.span - 1]
    place = int64(constraints.places[position])
    unpinned = constraints.places[position + move.span] - place
    return bool(
        first == last == UNPINNED
        and unpinned >= move.head + move.tail
        and not splits_a_pair(constraints, order, Move(unpinned, move.head, move.tail), place)
    )


@inlined
def _try_move(
    workspace: Workspace, move: Move, position: int, weights: Point, tolerance: float, step: float
) -> bool:
    """Accept the move if it costs no more than the tolerance. Offer it to the archive if it may add to it."""
    evaluator, constraints = workspace.evaluator, workspace.constraints
    place, blocks = constraints.places[position], len(evaluator.trial.order)
    unpinned = constraints.places[position + move.span] - place
    start, stop = propose(evaluator, constraints, Move(unpinned, move.head, move.tail), place)
    is_accepted = False
    if keeps_rules(constraints, evaluator.trial.order, start, stop, workspace.seen):
        row, point, change = _time_move(
            workspace, start, stop, weights, tolerance + tuning.ESTIMATE_MARGIN * step
        )
        is_timed = row > stop or row == blocks
        if (
            is_timed
            and blocks - row <= tuning.OFFER_ROWS
            and point.excess <= 0
            and not covers(workspace.archive, point)
        ):
            offer(workspace.archive, evaluator.trial.order, score_trial(evaluator, evaluator.trial, row))
        is_accepted = change <= tolerance
        if is_accepted:
            accept(evaluator, start, stop, row, point)
    reject(evaluator, start, stop)
    return is_accepted


@inlined
def _time_move(
    workspace: Workspace, start: int, stop: int, weights: Point, hopeless: float
) -> tuple[int, Point, float]:
    """Time the trial to the move's end and, unless the change in cost is `hopeless` there, until it settles.

    Returns the row reached, and there the trial's estimate and its change in cost.
    """
    evaluator, estimator = workspace.evaluator, workspace.estimator
    packed, blocks = evaluator.packed, len(evaluator.trial.order)
    settled = blocks if blocks - stop <= tuning.EXACT_ROWS else stop + tuning.SETTLING_ROWS
    source, row = evaluator.current, stop
    while True:
        catch_up(evaluator, row)
        time_trial(evaluator, source, start, row)
        point, now = (
            estimate(packed, estimator, evaluator.trial, row),
            estimate(packed, estimator, evaluator.current, row),
        )
        change = weighted_cost(weights, point) - weighted_cost(weights, now)
        if row == settled or change > hopeless:
            return row, point, change
        source, start, row = evaluator.trial, row, settled
