"""The fast evaluator: an order with its timetable, and a trial that differs from it in a few places.

Row k of a table is the state after k blocks, so a trial is timed only from its first changed position.
"""

from typing import NamedTuple

import numpy as np

from line_model.moma.jit import BLOCK, Array, Record, aligned_zeros, inlined, int64, kernel, new_record
from line_model.moma.lanes import WIDTH, last_lane, load, maximum, splat, splat_fuzzy, spread_sum, store
from line_model.moma.line import VECTOR, Line
from line_model.moma.point import POINT_FIELDS, Point, write_point
from line_model.moma.rows import agreement, expected, time_chunk

# Running sums. AISS′ is spread over the lanes; the others count only in the last, which is completion.
_TOTALS = np.dtype([("aiss", VECTOR), ("aicd", VECTOR), ("urgent", VECTOR), ("overdue", VECTOR)])
_STATE = np.dtype([*POINT_FIELDS, ("known_from", np.int64)])


class Schedule(NamedTuple):
    """An order, timed."""

    order: Array
    events: Array
    """[row, chunk, component, lane]"""
    totals: Array
    """[row]"""


class Walk(NamedTuple):
    """Between moves, the trial's order equals the current one."""

    line: Line
    current: Schedule
    trial: Schedule
    state: Record
    """The current point, and the row from which the outlook still fits the current order."""


def new_walk(line: Line) -> Walk:
    """A walk that has yet to `begin`."""
    return Walk(line, _new_schedule(line), _new_schedule(line), new_record(_STATE))


def _new_schedule(line: Line) -> Schedule:
    blocks, chunks = line.cells.shape
    events = aligned_zeros((blocks + 1, chunks, 3, WIDTH), np.float32)
    events[0] = line.free_at
    return Schedule(aligned_zeros((blocks,), BLOCK), events, aligned_zeros((blocks + 1,), _TOTALS))


@inlined
def time_trial(walk: Walk, source: Schedule, start: int, stop: int) -> None:
    """Time the trial's positions from `start` up to `stop`, going on from row `start` of `source`."""
    line, trial = walk.line, walk.trial
    above, totals = source.events[start], source.totals[start]
    aiss, aicd, urgent, overdue = (
        load(totals.aiss),
        load(totals.aicd),
        load(totals.urgent),
        load(totals.overdue),
    )
    for position in range(start, stop):
        block = trial.order[position]
        cells, dates, row = line.cells[block], line.dates[block], trial.events[position + 1]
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
        above, totals = row, trial.totals[position + 1]
        store(totals.aiss, aiss)
        store(totals.aicd, aicd)
        store(totals.urgent, urgent)
        store(totals.overdue, overdue)


@kernel
def score_trial(walk: Walk, source: Schedule, start: int) -> Point:
    """Time the trial to its end, going on from row `start` of `source`."""
    line, end = walk.line, len(walk.trial.order)
    time_trial(walk, source, start, end)
    totals, events = walk.trial.totals[end], walk.trial.events[end]
    urgent_excess = max(0.0, last_lane(load(totals.urgent)) - line.urgent_allowance)
    return Point(
        makespan=np.float64(last_lane(expected(load(events[len(events) - 1])))),
        dates=-last_lane(load(totals.aicd)) * line.aicd_share,
        starts=-np.float64(last_lane(spread_sum(load(totals.aiss)))),
        excess=urgent_excess + last_lane(load(totals.overdue)),
    )


@kernel
def accept(walk: Walk, start: int, stop: int, point: Point) -> None:
    """Make the scored trial current. It differs from position `start` up to `stop`."""
    current, trial = walk.current, walk.trial
    for position in range(start, stop):
        current.order[position] = trial.order[position]
    for row in range(start + 1, len(current.totals)):
        current.totals[row] = trial.totals[row]
        for chunk in range(current.events.shape[1]):
            store(current.events[row, chunk], load(trial.events[row, chunk]))
    write_point(walk.state, point)
    walk.state.known_from = max(walk.state.known_from, stop)


@inlined
def reject(walk: Walk, start: int, stop: int) -> None:
    """Undo the trial's change."""
    for position in range(start, stop):
        walk.trial.order[position] = walk.current.order[position]


@kernel
def begin(walk: Walk, order: Array) -> Point:
    """Make this order current, and score it."""
    for position in range(len(order)):
        walk.trial.order[position] = order[position]
    top = int64(0)
    point = score_trial(walk, walk.current, top)
    accept(walk, top, len(order), point)
    return point
