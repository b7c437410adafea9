"""The two construction heuristics that seed the population."""

import numpy as np

from line_model.moma.archive import offer
from line_model.moma.budget import progress, spend
from line_model.moma.flow import Flow, place_runs
from line_model.moma.jit import Array, Record, entry, inlined, int64, kernel
from line_model.moma.lanes import TICK_WIDTH
from line_model.moma.moves import Move, keeps_precedence, propose
from line_model.moma.point import Point, cost, dominates, read_point
from line_model.moma.searcher import Searcher
from line_model.moma.variation import relocate
from line_model.moma.walk import accept, reject, score_trial

_NEH_BLOCKS = 25  # the value of Pan and Wang's PF-NEH
_LOOK_AHEAD = 200  # keeps profile fitting linear for long plans
_MOST_PLACES = 64


@entry
def fit_profile(flow: Flow, order: Array, budget: Record) -> None:
    """Reorder for makespan alone: profile fitting, and then NEH insertion of the last blocks."""
    free_at = flow.head[:, 0]
    for station in range(len(flow.free_at)):
        free_at[station] = flow.free_at[station]
    fitted = max(1, len(order) - _NEH_BLOCKS)
    for position in range(len(order)):
        if progress(budget) >= 1:
            return
        if position < fitted:
            relocate(order, _best_fit(flow, free_at, order, position), position)
            _enter(flow.times[order[position]], free_at, free_at)
        else:
            for lane in range(TICK_WIDTH):
                flow.taken_from[lane] = position
            place_runs(flow, order[: position + 1], int64(1), int64(0))
            relocate(order, position, int64(flow.best_place[0]))


@inlined
def _best_fit(flow: Flow, free_at: Array, order: Array, position: int) -> int:
    best, least = position, np.inf
    for candidate in range(position, min(position + _LOOK_AHEAD, len(order))):
        wasted = _enter(flow.times[order[candidate]], free_at, flow.behind_run[:, 0])
        if wasted < least:
            best, least = candidate, wasted
    return best


@inlined
def _enter(times: Array, free_at: Array, next_free_at: Array) -> float:
    """Put a block through the line. Returns the ticks for which stations stand idle or blocked."""
    now, wasted = int64(free_at[0]), 0
    for station in range(len(times)):
        now = max(now + times[station], int64(free_at[station + 1]))
        wasted += now - free_at[station] - times[station]
        next_free_at[station] = now
    return float(wasted)


@kernel
def insert_best(searcher: Searcher, place: int, weights: Point, until: float) -> None:
    """Move the block at that unpinned place to where it costs least or, with no weights, dominates."""
    walk, constraints = searcher.walk, searcher.constraints
    best, best_point = place, read_point(walk.state)
    places = len(constraints.free)
    for target in range(0, places, 1 + places // _MOST_PLACES):
        if target != place and spend(searcher.budget, until):
            start, stop = _propose_insertion(searcher, place, target)
            if keeps_precedence(constraints, walk.trial.order, start, stop, searcher.seen):
                point = score_trial(walk, walk.current, start)
                offer(searcher.archive, walk.trial.order, point)
                if cost(weights, point) < cost(weights, best_point) or dominates(point, best_point):
                    best, best_point = target, point
            reject(walk, start, stop)
    if best != place:
        start, stop = _propose_insertion(searcher, place, best)
        accept(walk, start, stop, score_trial(walk, walk.current, start))


@inlined
def _propose_insertion(searcher: Searcher, place: int, target: int) -> tuple[int, int]:
    move = Move(abs(target - place) + 1, int(target > place), int(target < place))
    return propose(searcher.walk, searcher.constraints, move, min(place, target))
