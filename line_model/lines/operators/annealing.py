"""Simulated annealing on parallel lines, under one set of weights for the three objectives.

Most moves are rejected on an estimate. The others are timed to the end and offered to the archive.
"""

from typing import NamedTuple

from line_model.compiled.jit import Array, inlined, int64, outlined
from line_model.compiled.rng import exponential, random_below, uniform
from line_model.lines import tuning
from line_model.lines.evaluation.estimate import draw_profiles, estimate_line, settled_at
from line_model.lines.evaluation.outcomes import mean_slack, point_of
from line_model.lines.evaluation.timetable import reject_trial, time_line
from line_model.lines.operators.moves import propose
from line_model.lines.operators.workspace import Workspace, accept, keeps_rules, score_trial, step_over_pins
from line_model.moma import tuning as one_line
from line_model.moma.archive import covers
from line_model.moma.evaluation.point import Point, weighted_cost
from line_model.moma.evaluation.tables import NONE
from line_model.moma.operators.annealing import Cooling, next_penalty
from line_model.moma.runtime.stopping import charge, progress, spend


class Window(NamedTuple):
    """The part of each line in which moves begin, as shares of its blocks."""

    start: float
    length: float


class Terms(NamedTuple):
    """How the moves of a sweep are judged."""

    weights: Point
    temperature: float
    step: float
    explores: bool
    """Whether every trial that may add to the front is scored, even if it has no chance of acceptance."""


@outlined
def anneal(workspace: Workspace, window: Window, weights: Point, cooling: Cooling) -> None:
    """Improve that window of the current plan."""
    budget, packed = workspace.budget, workspace.timetable.evaluator.packed
    began, spent, penalty = progress(budget), budget.evaluations, cooling.least_penalty
    trials = tuning.SWEEP_TRIALS * int(1 + window.length * len(packed.cells))
    step, changed = 0.0, True
    while progress(budget) < cooling.until:
        by_progress = (progress(budget) - began) / (cooling.until - began)
        stage = max((budget.evaluations - spent) / cooling.trials, by_progress)
        if stage >= 1:
            return
        if changed:
            refresh(workspace)
        if not step:
            sampling = Terms(weights, 0.0, 0.0, False)
            step = sweep(workspace, window, sampling, int64(tuning.STEP_SAMPLES), cooling.until)[1] + 1e-12
        penalty = next_penalty(penalty, cooling.least_penalty, point_of(packed, workspace.outcomes).excess)
        guarded = Point(
            weights.makespan, weights.aicd_cost, weights.aiss_cost, penalty * step / packed.typical_time
        )
        heat = cooling.heat * min(tuning.FINAL_HEAT / cooling.heat, one_line.MOST_HEAT_LEFT) ** stage
        changed = sweep(workspace, window, Terms(guarded, step * heat, step, False), trials, cooling.until)[0]


@inlined
def refresh(workspace: Workspace) -> None:
    """Bring the estimates up to date with the current plan."""
    draw_profiles(workspace.timetable, workspace.profiles)
    charge(workspace.budget, len(workspace.tour) * tuning.PROFILE_EVALUATIONS)


@outlined
def sweep(
    workspace: Workspace, window: Window, terms: Terms, trials: int, until: float
) -> tuple[bool, float]:
    """Try so many random moves. Returns whether one was made, and the typical change in cost."""
    cost, changed, changes, tried = _cost(workspace, workspace.outcomes, terms.weights)[1], False, 0.0, 0
    for _ in range(trials):
        if not spend(workspace.budget, until):
            break
        if _propose_in(workspace, window):
            limit = cost + terms.temperature * exponential(workspace.rng)
            is_scored, trial_cost = _judge(workspace, terms, limit)
            changes, tried = changes + abs(trial_cost - cost) ** 0.5, tried + 1
            if is_scored and trial_cost <= limit:
                accept(workspace)
                cost, changed = trial_cost, True
        reject_trial(workspace.timetable)
    return changed, (changes / max(tried, 1)) ** 2


@inlined
def _propose_in(workspace: Workspace, window: Window) -> bool:
    """Make a random move in the trial. Returns whether that gives a new plan which keeps the rules."""
    timetable, rng, moves = workspace.timetable, workspace.rng, workspace.moves
    line, move = random_below(rng, len(timetable.edits)), moves[random_below(rng, len(moves))]
    position = int((window.start + window.length * uniform(rng)) * timetable.current.counts[line])
    if not propose(timetable, workspace.rules.constraints.ties, move, line, position, rng):
        return False
    step_over_pins(workspace)
    return keeps_rules(workspace)


@inlined
def _judge(workspace: Workspace, terms: Terms, limit: float) -> tuple[bool, float]:
    """The trial's cost, and whether that is exact. An estimate is enough if it is well over the limit."""
    for stage in range(len(tuning.SETTLING_BLOCKS)):
        _estimate(workspace, tuning.SETTLING_BLOCKS[stage])
        point, cost = _cost(workspace, workspace.trial_outcomes, terms.weights)
        is_hopeless = cost > limit + tuning.ESTIMATE_MARGINS[stage] * terms.step
        if is_hopeless and not (
            (stage or terms.explores) and point.excess <= 0 and not covers(workspace.archive, point)
        ):
            return False, cost
    if not score_trial(workspace):
        return False, cost
    return True, _cost(workspace, workspace.trial_outcomes, terms.weights)[1]


@inlined
def _estimate(workspace: Workspace, settling: int) -> None:
    timetable, profiles = workspace.timetable, workspace.profiles
    for line in range(len(timetable.edits)):
        if timetable.edits[line].start == NONE:
            workspace.trial_outcomes[line] = workspace.outcomes[line]
        else:
            time_line(timetable, line, settled_at(timetable, profiles, line, settling))
            estimate_line(timetable, profiles, workspace.outcomes, line, workspace.trial_outcomes[line])


@inlined
def _cost(workspace: Workspace, outcomes: Array, weights: Point) -> tuple[Point, float]:
    packed = workspace.timetable.evaluator.packed
    point, slack = point_of(packed, outcomes), mean_slack(outcomes["expected_end"], packed.typical_time)
    return point, weighted_cost(weights, point) - weights.makespan * tuning.SLACK_REWARD * slack
