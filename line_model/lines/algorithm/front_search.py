"""The loop that improves the front: take a plan, and anneal all or part of it under weights of its own."""

import numpy as np

from line_model.compiled.jit import Array, Record, entry, inlined
from line_model.compiled.rng import random_below, uniform
from line_model.lines import tuning
from line_model.lines.operators.annealing import Terms, Window, anneal, refresh, sweep
from line_model.lines.operators.recombination import Parent, new_parents, recombine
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
    _offer_and_improve(workspace, new_parents(workspace.timetable), tours, keep_rules, -np.inf)
    workspace.budget["evaluations"] = spent
    return keep_rules


def improve_front(workspace: Workspace, starts: Array, until: float) -> None:
    """Go on until progress reaches `until`. `starts` keep the rules, though they may not pass the guard."""
    _offer_and_improve(
        workspace, new_parents(workspace.timetable), starts, np.zeros(len(starts), bool), until
    )


@entry
def _offer_and_improve(
    workspace: Workspace, parents: tuple[Parent, Parent], starts: Array, keep_rules: Array, until: float
) -> None:
    """One entry serves both, because each entry gets its own copy of the evaluator."""
    for index in range(len(starts)):
        keep_rules[index] = adopt(workspace, starts[index])
    _improve(workspace, parents, starts, until)


@inlined
def _improve(workspace: Workspace, parents: tuple[Parent, Parent], starts: Array, until: float) -> None:
    archive, rng, budget = workspace.archive, workspace.rng, workspace.budget
    packed = workspace.timetable.evaluator.packed
    while progress(budget) < until:
        now, spent = progress(budget), budget.evaluations
        charge(budget, one_line.CHOICE_EVALUATIONS)
        weights = draw_weights(extent(archive), rng, packed.typical_time)
        if archive.state.size == 0 or (now < tuning.OPENING_ENDS and uniform(rng) < tuning.STARTS_RATE):
            mother = starts[random_below(rng, len(starts))]
        else:
            random_rate = tuning.RANDOM_MOTHERS if now < tuning.ANNEALING_ENDS else 1.0
            mother = archive.orders[choose_member(archive, weights, random_rate, rng)]
        adopt(workspace, mother)
        if now >= tuning.ANNEALING_ENDS:
            _try_neighbours(workspace, weights, until)
        else:
            ends = min(until, tuning.ANNEALING_ENDS)
            if now < tuning.OPENING_ENDS or uniform(rng) < tuning.WHOLE_PLAN_RATE:
                window, cooling = _WHOLE, _plan_whole_anneal(len(packed.cells), rng, budget, ends)
            else:
                window, cooling = _plan_window_anneal(len(packed.cells), rng, ends)
            anneal(workspace, window, weights, cooling)
        _spread_gains(workspace, parents, tuning.RECOMBINATION * (budget.evaluations - spent), until)


@inlined
def _spread_gains(
    workspace: Workspace, parents: tuple[Parent, Parent], evaluations: float, until: float
) -> None:
    """Cross the current plan with members of the archive. Now and then a member becomes the current plan."""
    archive, rng, budget = workspace.archive, workspace.rng, workspace.budget
    goal, spread = budget.evaluations + evaluations, extent(archive)
    while budget.evaluations < goal and archive.state.size > 0 and progress(budget) < until:
        charge(budget, one_line.CHOICE_EVALUATIONS)
        weights = draw_weights(spread, rng, workspace.timetable.evaluator.packed.typical_time)
        partner = choose_member(archive, weights, tuning.RANDOM_PARTNERS, rng)
        recombine(workspace, parents[0], parents[1], archive.orders[partner])
        if uniform(rng) < tuning.NEW_DONOR_RATE:
            adopt(workspace, archive.orders[random_below(rng, archive.state.size)])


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
    if now < tuning.OPENING_ENDS:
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
