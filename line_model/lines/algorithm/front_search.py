"""The loop that improves the front: take a plan, and anneal all or part of it under weights of its own."""

import numpy as np

from line_model.compiled.jit import Array, Record, entry, inlined
from line_model.compiled.rng import random_below, uniform
from line_model.lines import tuning
from line_model.lines.operators.annealing import Terms, Window, anneal, refresh, sweep
from line_model.lines.operators.workspace import Workspace, adopt
from line_model.moma import tuning as one_line
from line_model.moma.algorithm.memetic import between, choose_member, draw_weights
from line_model.moma.archive import extent
from line_model.moma.evaluation.point import Point
from line_model.moma.operators.annealing import Cooling
from line_model.moma.runtime.stopping import charge, pace, progress

_WHOLE = Window(0.0, 1.0)


def offer_plans(workspace: Workspace, tours: Array) -> Array:
    """Offer the plans that keep the rules to the archive, whatever the budget. Returns which of them do."""
    keep_rules, spent = np.zeros(len(tours), bool), workspace.budget["evaluations"]
    _offer_and_improve(workspace, tours, keep_rules, -np.inf)
    workspace.budget["evaluations"] = spent
    return keep_rules


def improve_front(workspace: Workspace, starts: Array, until: float) -> None:
    """Go on until progress reaches `until`. `starts` keep the rules, though they may not pass the guard."""
    _offer_and_improve(workspace, starts, np.zeros(len(starts), bool), until)


@entry
def _offer_and_improve(workspace: Workspace, starts: Array, keep_rules: Array, until: float) -> None:
    """One entry serves both, because each entry gets its own copy of the evaluator."""
    for index in range(len(starts)):
        keep_rules[index] = adopt(workspace, starts[index])
    while progress(workspace.budget) < until:
        now, typical_time = progress(workspace.budget), workspace.timetable.evaluator.packed.typical_time
        weights = draw_weights(extent(workspace.archive), workspace.rng, typical_time)
        _adopt_mother(workspace, starts, weights, now)
        if now < tuning.ANNEALING_ENDS:
            _anneal_part_or_whole(workspace, weights, now, min(until, tuning.ANNEALING_ENDS))
        else:
            _try_neighbours(workspace, weights, until)


@inlined
def _adopt_mother(workspace: Workspace, starts: Array, weights: Point, now: float) -> None:
    archive, rng = workspace.archive, workspace.rng
    charge(workspace.budget, one_line.CHOICE_EVALUATIONS)
    if archive.state.size == 0 or (now < tuning.OPENING_ENDS and uniform(rng) < tuning.STARTS_RATE):
        mother = starts[random_below(rng, len(starts))]
    else:
        random_rate = tuning.RANDOM_MOTHERS if now < tuning.ANNEALING_ENDS else 1.0
        mother = archive.orders[choose_member(archive, weights, random_rate, rng)]
    adopt(workspace, mother)


@inlined
def _anneal_part_or_whole(workspace: Workspace, weights: Point, now: float, until: float) -> None:
    blocks, rng = len(workspace.tokens.of_blocks), workspace.rng
    if now < tuning.OPENING_ENDS or uniform(rng) < tuning.WHOLE_PLAN_RATE:
        window, cooling = _WHOLE, _plan_whole_anneal(blocks, rng, workspace.budget, until)
    else:
        window, cooling = _plan_window_anneal(blocks, rng, until)
    anneal(workspace, window, weights, cooling)


@inlined
def _try_neighbours(workspace: Workspace, weights: Point, until: float) -> None:
    """No move is made, since none has a cost below minus infinity."""
    refresh(workspace)
    terms = Terms(weights, -np.inf, 0.0, True)
    sweep(workspace, _WHOLE, terms, tuning.NEIGHBOURS * len(workspace.tour), until)


@inlined
def _plan_whole_anneal(blocks: int, rng: Record, budget: Record, until: float) -> Cooling:
    """A few long, hot anneals find the right region, and milder ones then spread over the front."""
    now = progress(budget)
    heat, share = between(tuning.LOWEST_HEAT, tuning.HIGHEST_HEAT, rng), tuning.ANNEAL_SHARE
    if now < tuning.OPENING_ENDS or uniform(rng) < tuning.HOT_RATE:
        heat, share = tuning.OPENING_HEAT, tuning.OPENING_SHARE
    per_trial = blocks * pace(budget)
    share = max(share, tuning.FEWEST_TRIALS * per_trial)
    heat *= min(1.0, share / per_trial / tuning.FULL_TRIALS) ** 0.5
    ends = now + share if now + 1.5 * share < until else until
    return Cooling(heat, tuning.MOST_TRIALS * blocks**2, ends, one_line.LEAST_PENALTY)


@inlined
def _plan_window_anneal(blocks: int, rng: Record, until: float) -> tuple[Window, Cooling]:
    """A window is drawn as if it could hang over either end, or the ends would seldom be in one."""
    held = min(blocks, between(tuning.SHORTEST_WINDOW, tuning.LONGEST_WINDOW, rng))
    length = held / blocks
    start = min(max(uniform(rng) * (1 - length / 2) - length / 4, 0.0), 1 - length)
    heat = between(tuning.LOWEST_WINDOW_HEAT, tuning.HIGHEST_WINDOW_HEAT, rng)
    return Window(start, length), Cooling(heat, tuning.WINDOW_TRIALS * held**2, until, one_line.LEAST_PENALTY)
