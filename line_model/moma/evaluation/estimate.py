"""Estimating a trial's score from its changed rows alone, so that most trials stop there.

After the last changed position a trial holds the same blocks as the current order, and their times
soon differ by a nearly constant shift. Tails give the makespan exactly, and with it the shift.
The agreements of the later blocks are taken to change in proportion to it.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import Array, aligned_zeros, inlined, kernel
from line_model.compiled.simd import (
    WIDTH,
    last_lane,
    load,
    maximum,
    splat,
    splat_fuzzy,
    spread_max,
    spread_sum,
    store,
)
from line_model.moma import tuning
from line_model.moma.evaluation.agreement import agreement, expected
from line_model.moma.evaluation.incremental import Evaluator
from line_model.moma.evaluation.packed import FAR, PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.recurrence import extend_tail

_EARLIER, _LATER = range(2)
_SLOPE = np.dtype([("aicd_cost", np.float32), ("aiss_cost", np.float32)])
_LATENESS = np.dtype([("urgent", np.float32), ("overdue", np.float32)])


class Estimator(NamedTuple):
    """For each row of the current order, a summary of the blocks that come after it."""

    tails: Array
    """[row, chunk, component, lane]"""
    floors: Array
    """[row, component, lane]: the least makespan that their release times allow."""
    slopes: Array
    """[row, direction]: the change in their costs for each unit of shift."""
    lateness: Array
    """[row]: how many of them are late."""


def new_estimator(packed: PackedProblem) -> Estimator:
    """Tables that have yet to be filled by `measure_slopes`."""
    blocks, chunks = packed.cells.shape
    tails = aligned_zeros((blocks + 1, chunks, 3, WIDTH), np.float32)
    tails[-1] = -FAR
    tails[-1, -1, :, -1] = 0.0
    floors = aligned_zeros((blocks + 1, 3, WIDTH), np.float32)
    return Estimator(tails, floors, np.zeros((blocks + 1, 2), _SLOPE), np.zeros(blocks + 1, _LATENESS))


@kernel
def measure_slopes(evaluator: Evaluator, estimator: Estimator) -> None:
    """Measure the slopes, and the lateness ahead. They stay good enough for many accepted moves."""
    packed, current = evaluator.packed, evaluator.current
    for position in range(len(current.order) - 1, -1, -1):
        block, events = current.order[position], current.events[position + 1]
        for direction in range(2):
            shift = tuning.SLOPE_SHIFT * packed.typical_time * (1 if direction == _LATER else -1)
            aiss_cost = change = splat(0.0)
            for chunk in range(len(events)):
                cell, times = packed.cells[block, chunk], load(events[chunk])
                change = agreement(times, cell) - agreement(times + splat(shift), cell)
                aiss_cost = aiss_cost + change * load(cell.aiss_share)
            slope, after = estimator.slopes[position, direction], estimator.slopes[position + 1, direction]
            slope.aicd_cost = after.aicd_cost + last_lane(change) * packed.aicd_share / shift
            slope.aiss_cost = after.aiss_cost + last_lane(spread_sum(aiss_cost)) / shift
        dates, ahead, later = (
            packed.dates[block],
            estimator.lateness[position],
            estimator.lateness[position + 1],
        )
        slack = dates.limit - last_lane(expected(load(events[len(events) - 1])))
        ahead.urgent = later.urgent + dates.urgent * (slack < 0)
        ahead.overdue = later.overdue + dates.regular * (slack < 0)


@inlined
def _extend_tails(evaluator: Evaluator, estimator: Estimator, row: int) -> None:
    for position in range(evaluator.state.known_from - 1, row - 1, -1):
        block = evaluator.current.order[position]
        onward = extend_tail(
            evaluator.packed.cells[block], estimator.tails[position + 1], estimator.tails[position]
        )
        floor = onward + splat_fuzzy(evaluator.packed.dates[block].release)
        store(estimator.floors[position], maximum(floor, load(estimator.floors[position + 1])))
    evaluator.state.known_from = min(evaluator.state.known_from, row)


@inlined
def estimate(evaluator: Evaluator, estimator: Estimator, row: int) -> Point:
    """The likely point of a trial that is timed up to `row`, and unchanged after it."""
    _extend_tails(evaluator, estimator, row)
    longest = load(estimator.floors[row])
    for chunk in range(estimator.tails.shape[1]):
        longest = maximum(
            longest, load(evaluator.trial.events[row, chunk]) + load(estimator.tails[row, chunk])
        )
    makespan = np.float64(last_lane(expected(spread_max(longest))))
    shift = makespan - evaluator.state.makespan
    slope, ahead = estimator.slopes[row, _LATER if shift > 0 else _EARLIER], estimator.lateness[row]
    new, old, whole = (
        evaluator.trial.totals[row],
        evaluator.current.totals[row],
        evaluator.current.totals[len(evaluator.trial.order)],
    )
    urgent = last_lane(load(whole.urgent) + load(new.urgent) - load(old.urgent)) + ahead.urgent * shift
    overdue = last_lane(load(whole.overdue) + load(new.overdue) - load(old.overdue)) + ahead.overdue * shift
    aicd_gain = last_lane(load(new.aicd) - load(old.aicd)) * evaluator.packed.aicd_share
    aiss_gain = last_lane(spread_sum(load(new.aiss) - load(old.aiss)))
    return Point(
        makespan,
        evaluator.state.aicd_cost - aicd_gain + slope.aicd_cost * shift,
        evaluator.state.aiss_cost - aiss_gain + slope.aiss_cost * shift,
        max(0.0, urgent - evaluator.packed.urgent_allowance) + max(0.0, overdue),
    )
