"""MOMA's local search: simulated annealing over insertions, under one weighting of the objectives."""

from typing import NamedTuple

from line_model.compiled.jit import inlined, kernel
from line_model.compiled.rng import exponential, random_below
from line_model.moma import tuning
from line_model.moma.archive import offer
from line_model.moma.evaluation.estimate import estimate, measure_slopes
from line_model.moma.evaluation.incremental import accept, reject, score_trial, time_trial
from line_model.moma.evaluation.point import Point, read_point, weighted_cost
from line_model.moma.operators.moves import Move, keeps_precedence, move_at, propose
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import progress, spend


class Cooling(NamedTuple):
    """An anneal ends after `trials`, or when the search's progress reaches `until`, and is cold by then."""

    heat: float
    """The first temperature, as a share of the change in cost that a typical move makes."""
    trials: float
    until: float


@kernel
def anneal(workspace: Workspace, weights: Point, cooling: Cooling) -> None:
    """Improve the evaluator's current order."""
    budget = workspace.budget
    began, spent = progress(budget), budget.evaluations
    step = _typical_change(workspace, weights, cooling.until)
    sweeps, penalty = 0, tuning.LEAST_PENALTY
    while progress(budget) < cooling.until:
        now = progress(budget)
        stage = max((budget.evaluations - spent) / cooling.trials, (now - began) / (cooling.until - began))
        if stage >= 1:
            break
        if sweeps % tuning.SWEEPS_PER_SLOPES == 0:
            measure_slopes(workspace.evaluator, workspace.estimator)
        # The anneal may cross ground that the date guard forbids, at a price that rises while it lingers.
        penalty *= tuning.PENALTY_RISE if workspace.evaluator.state.excess > 0 else 1 / tuning.PENALTY_FALL
        penalty = min(max(penalty, tuning.LEAST_PENALTY), tuning.MOST_PENALTY)
        temperature = (
            step * cooling.heat * min(tuning.FINAL_HEAT / cooling.heat, tuning.MOST_HEAT_LEFT) ** stage
        )
        move = move_at(workspace.moves.draws, random_below(workspace.rng, len(workspace.moves.draws)))
        guarded = Point(
            weights.makespan,
            weights.aicd_cost,
            weights.aiss_cost,
            penalty * step / workspace.evaluator.packed.typical_time,
        )
        _sweep(workspace, move, guarded, temperature, step, cooling.until)
        sweeps += 1


@inlined
def _typical_change(workspace: Workspace, weights: Point, until: float) -> float:
    evaluator, total = workspace.evaluator, 1e-12
    measure_slopes(evaluator, workspace.estimator)
    for _ in range(tuning.STEP_SAMPLES):
        if spend(workspace.budget, until):
            span = min(3, len(workspace.constraints.free))
            place = random_below(workspace.rng, len(workspace.constraints.free) - span + 1)
            start, stop = propose(evaluator, workspace.constraints, Move(span, 1, 1), place)
            time_trial(evaluator, evaluator.current, start, stop)
            total += abs(
                weighted_cost(weights, estimate(evaluator, workspace.estimator, stop))
                - weighted_cost(weights, read_point(evaluator.state))
            )
            reject(evaluator, start, stop)
    return total / tuning.STEP_SAMPLES


@inlined
def _sweep(
    workspace: Workspace, move: Move, weights: Point, temperature: float, step: float, until: float
) -> None:
    """Try one move at every place. Front to back, an accepted move spoils no tail that is still needed."""
    evaluator, constraints = workspace.evaluator, workspace.constraints
    for place in range(len(constraints.free) - move.span + 1):
        if not spend(workspace.budget, until):
            return
        start, stop = propose(evaluator, constraints, move, place)
        if keeps_precedence(constraints, evaluator.trial.order, start, stop, workspace.seen):
            bar = weighted_cost(weights, read_point(evaluator.state)) + temperature * exponential(
                workspace.rng
            )
            row = _screen(workspace, start, stop, weights, bar, step)
            if row > 0:
                point = score_trial(evaluator, evaluator.trial, row)
                offer(workspace.archive, evaluator.trial.order, point)
                if weighted_cost(weights, point) <= bar:
                    accept(evaluator, start, stop, point)
        reject(evaluator, start, stop)


@inlined
def _screen(workspace: Workspace, start: int, stop: int, weights: Point, bar: float, step: float) -> int:
    """Time the trial while it may yet cost less than `bar`. Returns the row reached, or 0 if it cannot."""
    evaluator = workspace.evaluator
    source = evaluator.current
    for margin in (tuning.FIRST_MARGIN, tuning.SECOND_MARGIN):
        time_trial(evaluator, source, start, stop)
        if weighted_cost(weights, estimate(evaluator, workspace.estimator, stop)) > bar + margin * step:
            return 0
        source, start, stop = (
            evaluator.trial,
            stop,
            min(stop + tuning.SETTLING_ROWS, len(evaluator.trial.order)),
        )
    return start
