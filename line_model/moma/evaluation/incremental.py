"""The incremental evaluator: an order with its timetable, and a trial that differs from it in a few places.

Row k of a table is the state after k blocks, so a trial is timed only from its first changed position.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, Record, aligned_zeros, inlined, kernel, new_record
from line_model.compiled.simd import WIDTH, last_lane, load, maximum, splat, splat_fuzzy, spread_sum, store
from line_model.moma import tuning
from line_model.moma.evaluation.agreement import agreement, expected
from line_model.moma.evaluation.buffers import leave_stations
from line_model.moma.evaluation.packed import VECTOR, PackedProblem
from line_model.moma.evaluation.point import POINT_FIELDS, Point, write_point
from line_model.moma.evaluation.recurrence import time_chunk

# Running sums. AISS′ is spread over the lanes; the others count only in the last, which is completion.
_TOTALS = np.dtype([("aiss", VECTOR), ("aicd", VECTOR), ("urgent", VECTOR), ("overdue", VECTOR)])
_STATE = np.dtype([*POINT_FIELDS, ("timed_to", np.int64), ("trial_from", np.int64)])


@bundle
class TimedOrder(NamedTuple):
    """An order, timed."""

    order: Array
    events: Array
    """[row, chunk, component, lane]"""
    departures: Array
    """When the block leaves the station before each event. Without buffers this is `events` itself."""
    totals: Array
    """[row]"""


@bundle
class Evaluator(NamedTuple):
    """The current order and a trial, both timed. Between moves, the trial's order equals the current one."""

    packed: PackedProblem
    current: TimedOrder
    trial: TimedOrder
    state: Record
    """The current point, the current order's last timed row, and the last row that the trial shares."""


def new_evaluator(packed: PackedProblem, positions: int | None = None) -> Evaluator:
    """An evaluator that has no order until `set_current`. By default it has a position for each block."""
    current, trial = (_new_timed_order(packed, positions or len(packed.cells)) for _ in range(2))
    return Evaluator(packed, current, trial, new_record(_STATE))


def _new_timed_order(packed: PackedProblem, blocks: int) -> TimedOrder:
    chunks = packed.cells.shape[1]
    events = aligned_zeros((blocks + 1, chunks, 3, WIDTH), np.float32)
    departures = aligned_zeros(events.shape, np.float32) if len(packed.gaps) else events
    departures[0] = packed.free_at
    return TimedOrder(
        aligned_zeros((blocks,), BLOCK), events, departures, aligned_zeros((blocks + 1,), _TOTALS)
    )


@inlined
def time_trial(evaluator: Evaluator, source: TimedOrder, start: int, stop: int) -> None:
    """Time the trial's positions from `start` up to `stop`, going on from row `start` of `source`."""
    _time_rows(evaluator, source, evaluator.trial, start, stop)


@inlined
def catch_up(evaluator: Evaluator, row: int) -> None:
    """Time the current order at least as far as that row."""
    if evaluator.state.timed_to < row:
        _time_rows(evaluator, evaluator.current, evaluator.current, evaluator.state.timed_to, row)
        evaluator.state.timed_to = row


@inlined
def _time_rows(evaluator: Evaluator, source: TimedOrder, target: TimedOrder, start: int, stop: int) -> None:
    packed, above, totals = evaluator.packed, source.departures[start], source.totals[start]
    if len(packed.gaps):
        _time_departures(
            evaluator, source.order is target.order, target.order is evaluator.trial.order, start, stop
        )
    aiss, aicd, urgent, overdue = (
        load(totals.aiss),
        load(totals.aicd),
        load(totals.urgent),
        load(totals.overdue),
    )
    for position in range(start, stop):
        block = target.order[position]
        cells, dates, row = packed.cells[block], packed.dates[block], target.events[position + 1]
        times = delay = splat_fuzzy(dates.release)
        agreed = splat(0.0)
        for chunk in range(len(cells)):
            times, delay = time_chunk(cells, above, chunk, delay)
            store(row[chunk], times)
            agreed = agreement(times, cells[chunk])
            aiss = aiss + agreed * load(cells[chunk].aiss_share)
        lateness = maximum(expected(times) - splat(dates.limit), splat(0.0))
        aicd = aicd + agreed
        urgent = urgent + lateness * splat(dates.urgent)
        overdue = overdue + lateness * splat(dates.regular)
        above, totals = target.departures[position + 1], target.totals[position + 1]
        store(totals.aiss, aiss)
        store(totals.aicd, aicd)
        store(totals.urgent, urgent)
        store(totals.overdue, overdue)


@kernel
def _time_departures(evaluator: Evaluator, goes_on: bool, is_trial: bool, start: int, stop: int) -> None:
    """With buffers a row depends on many before it. A trial reads shared ones from the current order."""
    packed, current, state = evaluator.packed, evaluator.current, evaluator.state
    timed = evaluator.trial if is_trial else current
    order, events, departures = timed.order, timed.events, timed.departures
    above = departures[start] if goes_on else current.departures[start]
    if not goes_on:
        state.trial_from, estimated = start, min(packed.gaps[-1, 0].places, tuning.ESTIMATED_PLACES)
        _copy_rows(current.events, events, max(start - estimated, 0), start)
    for row in range(start + 1, stop + 1):
        leave_stations(
            packed, order[row - 1], row, above, events, departures, current.events, state.trial_from
        )
        above = departures[row]


@inlined
def _copy_rows(source: Array, target: Array, start: int, stop: int) -> None:
    """Of the positions from `start` up to `stop`."""
    for row in range(start + 1, stop + 1):
        for chunk in range(source.shape[1]):
            store(target[row, chunk], load(source[row, chunk]))


@kernel
def score_trial(evaluator: Evaluator, source: TimedOrder, start: int) -> Point:
    """Time the trial to its end, going on from row `start` of `source`."""
    time_trial(evaluator, source, start, len(evaluator.trial.order))
    return _point(evaluator.packed, evaluator.trial)


@kernel
def score_current(evaluator: Evaluator) -> Point:
    """Time the current order to its end, after moves that were accepted on an estimate."""
    catch_up(evaluator, len(evaluator.current.order))
    point = _point(evaluator.packed, evaluator.current)
    write_point(evaluator.state, point)
    return point


@inlined
def _point(packed: PackedProblem, timed: TimedOrder) -> Point:
    totals, events = timed.totals[len(timed.order)], timed.events[len(timed.order)]
    urgent_excess = max(0.0, last_lane(load(totals.urgent)) - packed.urgent_allowance)
    return Point(
        makespan=np.float64(last_lane(expected(load(events[len(events) - 1])))),
        aicd_cost=-last_lane(load(totals.aicd)) * packed.aicd_share,
        aiss_cost=-np.float64(last_lane(spread_sum(load(totals.aiss)))),
        excess=urgent_excess + last_lane(load(totals.overdue)),
    )


@inlined
def accept(evaluator: Evaluator, start: int, stop: int, row: int, point: Point) -> None:
    """Make the trial current. It differs from position `start` up to `stop`, and is timed up to `row`."""
    current, trial = evaluator.current, evaluator.trial
    for position in range(start, stop):
        current.order[position] = trial.order[position]
    for timed in range(start + 1, row + 1):
        current.totals[timed] = trial.totals[timed]
    _copy_rows(trial.events, current.events, start, row)
    if len(evaluator.packed.gaps):
        _copy_rows(trial.departures, current.departures, start, row)
    write_point(evaluator.state, point)
    evaluator.state.timed_to = row


@inlined
def reject(evaluator: Evaluator, start: int, stop: int) -> None:
    """Undo the trial's change."""
    for position in range(start, stop):
        evaluator.trial.order[position] = evaluator.current.order[position]


@kernel
def set_current(evaluator: Evaluator, order: Array) -> Point:
    """Make this order current, and score it."""
    for position in range(len(order)):
        evaluator.current.order[position] = evaluator.trial.order[position] = order[position]
    evaluator.state.timed_to = 0
    return score_current(evaluator)
