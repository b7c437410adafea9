"""Estimating a trial's score from its changed rows alone, so that most trials stop there.

After the last changed position a trial holds the same blocks as the current order, and their times
soon differ by a nearly constant shift. Tails give the makespan exactly, and with it the shift.
The agreements of the later blocks are taken to change in proportion to it.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, aligned_zeros, inlined, kernel
from line_model.compiled.simd import (
    WIDTH,
    last_lane,
    load,
    maximum,
    splat,
    spread_max,
    spread_sum,
    store,
)
from line_model.moma import tuning
from line_model.moma.evaluation.agreement import agreement, expected
from line_model.moma.evaluation.buffers import extend_buffered_tail, longest_through_buffers
from line_model.moma.evaluation.incremental import Evaluator, TimedOrder
from line_model.moma.evaluation.packed import FAR, PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.recurrence import extend_tail

_AGREEMENT = np.dtype([("total", np.float32), ("if_earlier", np.float32), ("if_later", np.float32)])
"""A part of AICD or AISS′, and its change for each unit of shift in either direction."""
_LATENESS = np.dtype([("total", np.float32), ("late_blocks", np.float32), ("least_slack", np.float32)])
"""`least_slack` is that of the blocks that are not late."""
_AHEAD = np.dtype(
    [
        ("makespan", np.float32),
        ("aicd", _AGREEMENT),
        ("aiss", _AGREEMENT),
        ("urgent", _LATENESS),
        ("overdue", _LATENESS),
    ]
)
"""`makespan` is what it was when the row was summarised. Shifts are measured from it."""


@bundle
class Estimator(NamedTuple):
    """For each row of an order, a summary of the blocks that come after it.

    A move spoils the rows before its end and no others, so moves can be accepted front to back.
    """

    tails: Array
    """[row, chunk, component, lane]"""
    floors: Array
    """[row, component, lane]: the least makespan that their release times allow."""
    ahead: Array
    """[row]: their agreement and lateness."""


def new_estimator(packed: PackedProblem) -> Estimator:
    """Tables that have yet to be filled by `summarise`."""
    blocks, chunks = packed.cells.shape
    tails = aligned_zeros((blocks + 1, chunks, 3, WIDTH), np.float32)
    tails[-1] = -FAR
    tails[-1, -1, :, -1] = 0.0
    ahead = np.zeros(blocks + 1, _AHEAD)
    ahead["urgent"]["least_slack"] = ahead["overdue"]["least_slack"] = FAR
    return Estimator(tails, aligned_zeros((blocks + 1, 3, WIDTH), np.float32), ahead)


@kernel
def summarise(evaluator: Evaluator, estimator: Estimator, start: int, stop: int) -> None:
    """Fill the rows from `start` up to `stop`. The current order must be timed that far.

    Its blocks after `stop` must stand as they did when those rows were filled.
    """
    packed, current, tails = evaluator.packed, evaluator.current, estimator.tails
    makespan = float(np.float32(makespan_of(packed, estimator, current, stop)))
    for row in range(stop - 1, start - 1, -1):
        block, events = current.order[row], current.events[row + 1]
        dates, ahead = packed.dates[block], estimator.ahead[row]
        if len(packed.gaps):
            floor = extend_buffered_tail(packed, block, tails, row, len(current.order))
        else:
            floor = extend_tail(packed.cells[block], tails[row + 1], tails[row]) + splat(dates.release)
        store(estimator.floors[row], maximum(floor, load(estimator.floors[row + 1])))
        estimator.ahead[row] = estimator.ahead[row + 1]
        if ahead.makespan != makespan:
            _shift(ahead, makespan)
        _add_agreement(packed, packed.cells[block], events, ahead)
        slack = dates.limit - last_lane(expected(load(events[len(events) - 1])))
        _add_lateness(slack, ahead.urgent if dates.urgent else ahead.overdue)


@inlined
def _shift(ahead: Record, makespan: float) -> None:
    """Bring a summary that was made under another makespan up to date."""
    shift, ahead.makespan = makespan - ahead.makespan, makespan
    for part in (ahead.aicd, ahead.aiss):
        part.total = _agreement_after(shift, part)
    for kind in (ahead.urgent, ahead.overdue):
        kind.total = _lateness_after(shift, kind)
        kind.least_slack = max(0.0, kind.least_slack - shift)


@inlined
def _add_agreement(packed: PackedProblem, cells: Array, events: Array, ahead: Record) -> None:
    shift = tuning.SLOPE_SHIFT * packed.typical_time
    aicd_before, aiss_before = agreement_if_shifted(packed, cells, events, -shift)
    aicd, aiss = agreement_if_shifted(packed, cells, events, 0.0)
    aicd_after, aiss_after = agreement_if_shifted(packed, cells, events, shift)
    _add_slopes(aicd_before, aicd, aicd_after, 1 / shift, ahead.aicd)
    _add_slopes(aiss_before, aiss, aiss_after, 1 / shift, ahead.aiss)


@inlined
def agreement_if_shifted(
    packed: PackedProblem, cells: Array, events: Array, shift: float
) -> tuple[float, float]:
    """What one block would add to AICD and to AISS′."""
    aiss = agreed = splat(0.0)
    for chunk in range(len(cells)):
        agreed = agreement(load(events[chunk]) + splat(shift), cells[chunk])
        aiss = aiss + agreed * load(cells[chunk].aiss_share)
    return last_lane(agreed) * packed.aicd_share, last_lane(spread_sum(aiss))


@inlined
def _add_slopes(before: float, now: float, after: float, per_shift: float, ahead: Record) -> None:
    ahead.total += now
    ahead.if_earlier += (now - before) * per_shift
    ahead.if_later += (after - now) * per_shift


@inlined
def _add_lateness(slack: float, ahead: Record) -> None:
    if slack < 0:
        ahead.total -= slack
        ahead.late_blocks += 1
    else:
        ahead.least_slack = min(slack, ahead.least_slack)


@inlined
def makespan_of(packed: PackedProblem, estimator: Estimator, timed: TimedOrder, row: int) -> float:
    """The expected makespan of an order that is timed up to `row`, and as summarised after it."""
    longest = load(estimator.floors[row])
    for chunk in range(estimator.tails.shape[1]):
        longest = maximum(longest, load(timed.departures[row, chunk]) + load(estimator.tails[row, chunk]))
    if len(packed.gaps) > 1:
        through = longest_through_buffers(packed.gaps, timed.events, estimator.tails, row, len(timed.order))
        longest = maximum(longest, through)
    return np.float64(last_lane(expected(spread_max(longest))))


@inlined
def estimate(packed: PackedProblem, estimator: Estimator, timed: TimedOrder, row: int) -> Point:
    """The likely point of such an order. At the last row it is exact."""
    makespan = makespan_of(packed, estimator, timed, row)
    totals, ahead = timed.totals[row], estimator.ahead[row]
    shift = makespan - ahead.makespan
    urgent = last_lane(load(totals.urgent)) + _lateness_after(shift, ahead.urgent)
    overdue = last_lane(load(totals.overdue)) + _lateness_after(shift, ahead.overdue)
    return Point(
        makespan,
        -last_lane(load(totals.aicd)) * packed.aicd_share - _agreement_after(shift, ahead.aicd),
        -last_lane(spread_sum(load(totals.aiss))) - _agreement_after(shift, ahead.aiss),
        max(0.0, urgent - packed.urgent_allowance) + overdue,
    )


@inlined
def _agreement_after(shift: float, ahead: Record) -> float:
    return float(ahead.total + shift * (ahead.if_later if shift > 0 else ahead.if_earlier))


@inlined
def _lateness_after(shift: float, ahead: Record) -> float:
    return float(max(0.0, ahead.total + shift * ahead.late_blocks) + max(0.0, shift - ahead.least_slack))
