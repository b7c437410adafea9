"""MOMA's local search: simulated annealing over insertions, under one weighting of the objectives."""

from typing import NamedTuple

from line_model.moma.archive import offer
from line_model.moma.budget import progress, spend
from line_model.moma.chance import below, exponential
from line_model.moma.jit import inlined, kernel
from line_model.moma.moves import Move, keeps_precedence, move_at, propose
from line_model.moma.outlook import forecast, survey
from line_model.moma.point import Point, cost, read_point
from line_model.moma.searcher import Searcher
from line_model.moma.walk import accept, reject, score_trial, time_trial

_SAMPLES = 32
_SWEEPS_PER_SURVEY = 8
_SETTLING_ROWS = 4  # after these, a trial's times differ from the current ones by little but a shift

# These are in units of the change in cost that a typical move makes.
_COLD = 0.03
_MOST_LEFT = 0.3
_FIRST_DOUBT = 0.1  # how far a forecast may be out, straight after the move
_SECOND_DOUBT = 0.03  # and after the settling rows
_PENALTY = 1.0  # for one typical time of lateness that the date guard forbids
_PENALTY_RISE = 1.3
_PENALTY_FALL = 1.1
_MOST_PENALTY = 100.0


class Cooling(NamedTuple):
    """An anneal ends after `trials`, or when the search's progress reaches `until`, and is cold by then."""

    heat: float
    """The first temperature, as a share of the change in cost that a typical move makes."""
    trials: float
    until: float


@kernel
def anneal(searcher: Searcher, weights: Point, cooling: Cooling) -> None:
    """Improve the walk's current order."""
    budget = searcher.budget
    began, spent = progress(budget), budget.evaluations
    step = _typical_change(searcher, weights, cooling.until)
    sweeps, penalty = 0, _PENALTY
    while progress(budget) < cooling.until:
        now = progress(budget)
        stage = max((budget.evaluations - spent) / cooling.trials, (now - began) / (cooling.until - began))
        if stage >= 1:
            break
        if sweeps % _SWEEPS_PER_SURVEY == 0:
            survey(searcher.walk, searcher.outlook)
        # The walk may cross ground that the date guard forbids, at a price that rises while it lingers.
        penalty *= _PENALTY_RISE if searcher.walk.state.excess > 0 else 1 / _PENALTY_FALL
        penalty = min(max(penalty, _PENALTY), _MOST_PENALTY)
        temperature = step * cooling.heat * min(_COLD / cooling.heat, _MOST_LEFT) ** stage
        move = move_at(searcher.moves.draws, below(searcher.dice, len(searcher.moves.draws)))
        guarded = Point(
            weights.makespan, weights.dates, weights.starts, penalty * step / searcher.walk.line.typical_time
        )
        _sweep(searcher, move, guarded, temperature, step, cooling.until)
        sweeps += 1


@inlined
def _typical_change(searcher: Searcher, weights: Point, until: float) -> float:
    walk, total = searcher.walk, 1e-12
    survey(walk, searcher.outlook)
    for _ in range(_SAMPLES):
        if spend(searcher.budget, until):
            span = min(3, len(searcher.constraints.free))
            place = below(searcher.dice, len(searcher.constraints.free) - span + 1)
            start, stop = propose(walk, searcher.constraints, Move(span, 1, 1), place)
            time_trial(walk, walk.current, start, stop)
            total += abs(
                cost(weights, forecast(walk, searcher.outlook, stop)) - cost(weights, read_point(walk.state))
            )
            reject(walk, start, stop)
    return total / _SAMPLES


@inlined
def _sweep(
    searcher: Searcher, move: Move, weights: Point, temperature: float, step: float, until: float
) -> None:
    """Try one move at every place. Front to back, an accepted move spoils no tail that is still needed."""
    walk, constraints = searcher.walk, searcher.constraints
    for place in range(len(constraints.free) - move.span + 1):
        if not spend(searcher.budget, until):
            return
        start, stop = propose(walk, constraints, move, place)
        if keeps_precedence(constraints, walk.trial.order, start, stop, searcher.seen):
            bar = cost(weights, read_point(walk.state)) + temperature * exponential(searcher.dice)
            row = _screen(searcher, start, stop, weights, bar, step)
            if row > 0:
                point = score_trial(walk, walk.trial, row)
                offer(searcher.archive, walk.trial.order, point)
                if cost(weights, point) <= bar:
                    accept(walk, start, stop, point)
        reject(walk, start, stop)


@inlined
def _screen(searcher: Searcher, start: int, stop: int, weights: Point, bar: float, step: float) -> int:
    """Time the trial while it may yet cost less than `bar`. Returns the row reached, or 0 if it cannot."""
    walk = searcher.walk
    source = walk.current
    for doubt in (_FIRST_DOUBT, _SECOND_DOUBT):
        time_trial(walk, source, start, stop)
        if cost(weights, forecast(walk, searcher.outlook, stop)) > bar + doubt * step:
            return 0
        source, start, stop = walk.trial, stop, min(stop + _SETTLING_ROWS, len(walk.trial.order))
    return start
