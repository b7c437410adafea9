"""The two construction heuristics that seed the population."""

import numpy as np

from line_model.compiled.jit import Array, Record, entry, inlined, int64, kernel
from line_model.compiled.simd import TICK_WIDTH
from line_model.moma import tuning
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import accept, reject, score_trial
from line_model.moma.evaluation.makespan import MakespanTables, place_runs
from line_model.moma.evaluation.point import Point, dominates, read_point, weighted_cost
from line_model.moma.evaluation.recurrence import depart
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.evaluation.tables import NONE
from line_model.moma.operators.moves import Move, propose
from line_model.moma.operators.mutation import relocate
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import progress, spend


@entry
def profile_fitting_neh(tables: MakespanTables, order: Array, budget: Record) -> None:
    """Reorder for makespan alone: profile fitting, and then NEH insertion of the last blocks."""
    free_at = tables.head[:, 0]
    for station in range(len(tables.free_at)):
        free_at[station] = tables.free_at[station]
    fitted = max(1, len(order) - tuning.NEH_BLOCKS)
    for position in range(len(order)):
        if progress(budget) >= 1:
            return
        if position < fitted:
            relocate(order, _best_fit(tables, free_at, order, position), position)
            depart(int64(free_at[0]), tables.times[order[position]], free_at, free_at)
        else:
            for lane in range(TICK_WIDTH):
                tables.taken_from[lane] = position
            place_runs(tables, order[: position + 1], int64(1), int64(0))
            relocate(order, position, int64(tables.best_place[0]))


@inlined
def _best_fit(tables: MakespanTables, free_at: Array, order: Array, position: int) -> int:
    best, least = position, np.inf
    for candidate in range(position, min(position + tuning.PROFILE_CANDIDATES, len(order))):
        wasted = _idle_and_blocked(tables.times[order[candidate]], free_at, tables.behind_run[:, 0])
        if wasted < least:
            best, least = candidate, wasted
    return best


@inlined
def _idle_and_blocked(times: Array, free_at: Array, departures: Array) -> float:
    """The ticks for which stations would stand idle or blocked if this block came next."""
    depart(int64(free_at[0]), times, free_at, departures)
    wasted = 0
    for station in range(len(times)):
        wasted += int64(departures[station]) - int64(free_at[station]) - int64(times[station])
    return float(wasted)


@kernel
def insert_best(workspace: Workspace, place: int, weights: Point, until: float) -> None:
    """Move the chain at that unpinned place to where it costs least or, with no weights, dominates."""
    evaluator, constraints = workspace.evaluator, workspace.constraints
    place, length = _chain_at(workspace, place)
    best, best_point = place, read_point(evaluator.state)
    places = len(constraints.free) - length + 1
    for target in range(0, places, 1 + places // tuning.MOST_INSERTION_PLACES):
        if target != place and spend(workspace.budget, until):
            start, stop = _propose_insertion(workspace, place, length, target)
            if keeps_rules(constraints, evaluator.trial.order, start, stop, workspace.seen):
                point = score_trial(evaluator, evaluator.current, start)
                offer(workspace.archive, evaluator.trial.order, point)
                if weighted_cost(weights, point) < weighted_cost(weights, best_point) or dominates(
                    point, best_point
                ):
                    best, best_point = target, point
            reject(evaluator, start, stop)
    if best != place:
        start, stop = _propose_insertion(workspace, place, length, best)
        point = score_trial(evaluator, evaluator.current, start)
        accept(evaluator, start, stop, len(evaluator.trial.order), point)


@inlined
def _chain_at(workspace: Workspace, place: int) -> tuple[int, int]:
    """The place at which it begins, and its length."""
    free, ties, order = (
        workspace.constraints.free,
        workspace.constraints.ties,
        workspace.evaluator.current.order,
    )
    first = last = place
    while ties[order[free[first]]].leader != NONE:
        first -= 1
    while ties[order[free[last]]].follower != NONE:
        last += 1
    return first, last + 1 - first


@inlined
def _propose_insertion(workspace: Workspace, place: int, length: int, target: int) -> tuple[int, int]:
    move = Move(abs(target - place) + length, length * (target > place), length * (target < place))
    return propose(workspace.evaluator, workspace.constraints, move, min(place, target))
