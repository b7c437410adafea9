"""MOMA's local search: simulated annealing over insertions and exchanges, under one set of weights.

Each sweep draws a few shapes of move, screens them at every position, and times those that pass.
"""

from typing import NamedTuple

from line_model.compiled.jit import Array, inlined, kernel
from line_model.compiled.rng import random_below
from line_model.compiled.simd import WIDE
from line_model.moma import tuning
from line_model.moma.archive import offer
from line_model.moma.evaluation.estimate import estimate, summarise
from line_model.moma.evaluation.incremental import (
    catch_up,
    reject,
    score_current,
    set_current,
    time_trial,
)
from line_model.moma.evaluation.point import Point, read_point, weighted_cost
from line_model.moma.evaluation.screen import prices_of
from line_model.moma.evaluation.screen_tables import fill_screen
from line_model.moma.operators.candidates import draw_candidates, screen_candidates
from line_model.moma.operators.moves import Move, Window, propose
from line_model.moma.operators.sweep import sweep
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import charge, progress, spend


class Cooling(NamedTuple):
    """An anneal ends after `trials`, or when the search's progress reaches `until`, and is cold by then."""

    heat: float
    """The first temperature, in steps. A step is the change in cost that a typical move makes."""
    trials: float
    until: float
    least_penalty: float
    """For a typical time of lateness that the date guard forbids, in steps."""


@kernel
def anneal(workspace: Workspace, order: Array, window: Window, weights: Point, cooling: Cooling) -> None:
    """Improve that window of a feasible order. The result is left as the evaluator's current order."""
    budget, evaluator, length = workspace.budget, workspace.evaluator, window.stop - window.start
    began, spent = progress(budget), budget.evaluations
    set_current(evaluator, order)
    _refresh(workspace, window, len(order))
    step = _typical_change(workspace, window, weights, cooling.until)
    penalty, shapes, stale_rows = cooling.least_penalty, tuning.FIRST_SHAPES, 0
    while progress(budget) < cooling.until:
        by_progress = (progress(budget) - began) / (cooling.until - began)
        stage = max((budget.evaluations - spent) / cooling.trials, by_progress)
        if stage >= 1:
            break
        penalty = next_penalty(penalty, cooling.least_penalty, evaluator.state.excess)
        per_time = penalty * step / evaluator.packed.typical_time
        guarded = Point(weights.makespan, weights.aicd_cost, weights.aiss_cost, per_time)
        heat = cooling.heat * min(tuning.FINAL_HEAT / cooling.heat, tuning.MOST_HEAT_LEFT) ** stage
        _choose_candidates(workspace, int(shapes), window, guarded, step * heat)
        changed = sweep(workspace, int(shapes), window, guarded, step, cooling.until)
        shapes = _next_shapes(shapes, changed / length)
        if changed:
            # The blocks after the window only shift, so the more they are, the longer they wait.
            settled, stale_rows = min(len(order), window.stop + tuning.SETTLING_ROWS), stale_rows + length
            if stale_rows > tuning.STALE_ROWS * (len(order) - settled):
                settled, stale_rows = len(order), 0
            _refresh(workspace, window, settled)
    offer(workspace.archive, evaluator.current.order, score_current(evaluator))


@inlined
def _choose_candidates(
    workspace: Workspace, shapes: int, window: Window, weights: Point, temperature: float
) -> None:
    candidates, screen, length = workspace.candidates, workspace.screen, window.stop - window.start
    fill_screen(screen, workspace.evaluator, workspace.estimator, weights, window.start, window.stop)
    draw_candidates(candidates, shapes, workspace.moves.draws, workspace.rng, window)
    prices = prices_of(workspace.evaluator.packed, weights)
    screen_candidates(candidates, shapes, screen, workspace.rng, window, prices, temperature)
    vectors = shapes * (1 + length // WIDE)
    charge(workspace.budget, length * tuning.ROW_EVALUATIONS + vectors * tuning.SCREEN_EVALUATIONS)


@inlined
def next_penalty(penalty: float, least: float, excess: float) -> float:
    """An anneal may cross ground that the date guard forbids, at a price that rises while it lingers."""
    penalty *= tuning.PENALTY_RISE if excess > 0 else 1 / tuning.PENALTY_FALL
    return min(max(penalty, least), tuning.MOST_PENALTY)


@inlined
def _next_shapes(shapes: float, changed: float) -> float:
    """Fewer if much was changed, since an accepted move voids the screening of all that it spans."""
    factor = tuning.SHAPES_STEP if changed < tuning.CHANGED_PER_SWEEP else 1 / tuning.SHAPES_STEP
    return min(max(shapes * factor, 1.0), tuning.MOST_SHAPES)


@kernel
def _refresh(workspace: Workspace, window: Window, row: int) -> None:
    """Time and summarise the current order from the window's start up to that row."""
    evaluator = workspace.evaluator
    catch_up(evaluator, row)
    summarise(evaluator, workspace.estimator, window.start, row)
    if row == len(evaluator.current.order):
        offer(workspace.archive, evaluator.current.order, score_current(evaluator))


@kernel
def _typical_change(workspace: Workspace, window: Window, weights: Point, until: float) -> float:
    evaluator, constraints, total = workspace.evaluator, workspace.constraints, 1e-12
    first = constraints.places[window.start]
    places = constraints.places[window.stop] - first
    move, cost = Move(min(3, places), 1, 1), weighted_cost(weights, read_point(evaluator.state))
    for _ in range(tuning.STEP_SAMPLES):
        if spend(workspace.budget, until):
            place = first + random_below(workspace.rng, places - move.span + 1)
            start, stop = propose(evaluator, constraints, move, place)
            time_trial(evaluator, evaluator.current, start, stop)
            point = estimate(evaluator.packed, workspace.estimator, evaluator.trial, stop)
            total += abs(weighted_cost(weights, point) - cost)
            reject(evaluator, start, stop)
    return total / tuning.STEP_SAMPLES
