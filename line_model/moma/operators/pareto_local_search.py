"""Pareto local search: try the neighbours of every order on the front, and keep those that add to it."""

from line_model.compiled.jit import entry, inlined, int64
from line_model.compiled.rng import random_below
from line_model.moma import tuning
from line_model.moma.archive import covers, offer
from line_model.moma.evaluation.estimate import estimate, summarise
from line_model.moma.evaluation.incremental import (
    Evaluator,
    accept,
    reject,
    score_trial,
    set_current,
    time_trial,
)
from line_model.moma.evaluation.point import Point, read_point
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.operators.moves import Move, move_at, propose
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import progress, spend


@entry
def pareto_local_search(workspace: Workspace, until: float) -> None:
    """Go on until progress reaches `until`, or no member has a move left to try.

    Every member gets its most promising moves before any gets the rest.
    """
    archive, moves = workspace.archive, workspace.moves.nearby
    while archive.state.size > 0 and progress(workspace.budget) < until:
        index = _least_explored(workspace)
        done = archive.notes[index].explored
        if done >= len(moves):
            return
        goal = min(len(moves), max(tuning.PARETO_FIRST_MOVES, 3 * done))
        archive.notes[index].explored = goal
        set_current(workspace.evaluator, archive.orders[index])
        summarise(workspace.evaluator, workspace.estimator, int64(0), archive.orders.shape[1])
        for move in range(done, goal):
            _sweep(workspace, move_at(moves, move), until)


@inlined
def _least_explored(workspace: Workspace) -> int:
    notes, size = workspace.archive.notes, workspace.archive.state.size
    best = index = random_below(workspace.rng, size)
    for _ in range(size):
        if notes[best].explored == 0:
            break
        index = index + 1 if index + 1 < size else 0
        if notes[index].explored < notes[best].explored:
            best = index
    return best


@inlined
def _sweep(workspace: Workspace, move: Move, until: float) -> None:
    evaluator, constraints = workspace.evaluator, workspace.constraints
    for place in range(len(constraints.free) - move.span + 1):
        if not spend(workspace.budget, until):
            return
        start, stop = propose(evaluator, constraints, move, place)
        if keeps_rules(constraints, evaluator.trial.order, start, stop, workspace.seen):
            time_trial(evaluator, evaluator.current, start, stop)
            if len(evaluator.trial.order) - stop <= tuning.FEW_ROWS or _may_add(workspace, stop):
                point = score_trial(evaluator, evaluator.trial, stop)
                # Following a plain gain at once, such as a tie nearer the present order, saves a visit.
                if offer(workspace.archive, evaluator.trial.order, point) and _loses_nothing(
                    evaluator, point
                ):
                    accept(evaluator, start, stop, len(evaluator.trial.order), point)
                    summarise(evaluator, workspace.estimator, int64(0), len(evaluator.trial.order))
        reject(evaluator, start, stop)


@inlined
def _loses_nothing(evaluator: Evaluator, point: Point) -> bool:
    now = read_point(evaluator.state)
    return (
        point.makespan <= now.makespan + evaluator.packed.rounding
        and point.aicd_cost <= now.aicd_cost
        and point.aiss_cost <= now.aiss_cost
    )


@inlined
def _may_add(workspace: Workspace, row: int) -> bool:
    packed = workspace.evaluator.packed
    makespan, aicd_cost, aiss_cost, excess = estimate(
        packed, workspace.estimator, workspace.evaluator.trial, row
    )
    margin = tuning.PARETO_MARGIN / len(workspace.evaluator.trial.order)
    hopeful = Point(makespan - 2 * packed.rounding, aicd_cost - margin, aiss_cost - margin, 0.0)
    return excess <= tuning.PARETO_LATENESS_MARGIN * packed.typical_time and not covers(
        workspace.archive, hopeful
    )
