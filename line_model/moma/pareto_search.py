"""Pareto local search: try the neighbours of every order on the front, and keep those that add to it."""

from line_model.moma.archive import covers, offer
from line_model.moma.budget import progress, spend
from line_model.moma.chance import below
from line_model.moma.jit import entry, inlined
from line_model.moma.moves import Move, keeps_precedence, move_at, propose
from line_model.moma.outlook import forecast, survey
from line_model.moma.point import Point, read_point
from line_model.moma.searcher import Searcher
from line_model.moma.walk import Walk, accept, begin, reject, score_trial, time_trial

_FIRST_MOVES = 8
_FEW_ROWS = 6  # with no more than these to go, scoring is as quick as forecasting
_DOUBT = 0.02  # how far a forecast may be out, as a share of one block's agreement
_LATENESS_DOUBT = 0.1  # and in typical times


@entry
def explore_front(searcher: Searcher, until: float) -> None:
    """Go on until progress reaches `until`, or no member has a move left to try.

    Every member gets its most promising moves before any gets the rest.
    """
    archive, moves = searcher.archive, searcher.moves.nearby
    while archive.state.size > 0 and progress(searcher.budget) < until:
        index = _least_explored(searcher)
        done = archive.notes[index].explored
        if done >= len(moves):
            return
        goal = min(len(moves), max(_FIRST_MOVES, 3 * done))
        archive.notes[index].explored = goal
        begin(searcher.walk, archive.orders[index])
        survey(searcher.walk, searcher.outlook)
        for move in range(done, goal):
            _sweep(searcher, move_at(moves, move), until)


@inlined
def _least_explored(searcher: Searcher) -> int:
    notes, size = searcher.archive.notes, searcher.archive.state.size
    best = index = below(searcher.dice, size)
    for _ in range(size):
        if notes[best].explored == 0:
            break
        index = index + 1 if index + 1 < size else 0
        if notes[index].explored < notes[best].explored:
            best = index
    return best


@inlined
def _sweep(searcher: Searcher, move: Move, until: float) -> None:
    walk, constraints = searcher.walk, searcher.constraints
    for place in range(len(constraints.free) - move.span + 1):
        if not spend(searcher.budget, until):
            return
        start, stop = propose(walk, constraints, move, place)
        if keeps_precedence(constraints, walk.trial.order, start, stop, searcher.seen):
            time_trial(walk, walk.current, start, stop)
            if len(walk.trial.order) - stop <= _FEW_ROWS or _may_add(searcher, stop):
                point = score_trial(walk, walk.trial, stop)
                # Following a plain gain at once, such as a tie nearer the present order, saves a visit.
                if offer(searcher.archive, walk.trial.order, point) and _loses_nothing(walk, point):
                    accept(walk, start, stop, point)
        reject(walk, start, stop)


@inlined
def _loses_nothing(walk: Walk, point: Point) -> bool:
    now = read_point(walk.state)
    return (
        point.makespan <= now.makespan + walk.line.rounding
        and point.dates <= now.dates
        and point.starts <= now.starts
    )


@inlined
def _may_add(searcher: Searcher, row: int) -> bool:
    line = searcher.walk.line
    makespan, dates, starts, excess = forecast(searcher.walk, searcher.outlook, row)
    doubt = _DOUBT / len(searcher.walk.trial.order)
    hopeful = Point(makespan - 2 * line.rounding, dates - doubt, starts - doubt, 0.0)
    return excess <= _LATENESS_DOUBT * line.typical_time and not covers(searcher.archive, hopeful)
