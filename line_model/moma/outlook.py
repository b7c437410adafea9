"""Forecasting a trial's score from its changed rows alone, so that most trials stop there.

After the last changed position a trial holds the same blocks as the current order, and their times
soon differ by a nearly constant shift. Tails give the makespan exactly, and with it the shift.
The agreements of the later blocks are taken to change in proportion to it.
"""

from typing import NamedTuple

import numpy as np

from line_model.moma.jit import Array, aligned_zeros, inlined, kernel
from line_model.moma.lanes import (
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
from line_model.moma.line import FAR, Line
from line_model.moma.point import Point
from line_model.moma.rows import agreement, expected, extend_tail
from line_model.moma.walk import Walk

_PROBE = 0.25  # the shift over which slopes are measured, in typical times
_EARLIER, _LATER = range(2)
_SLOPE = np.dtype([("dates", np.float32), ("starts", np.float32)])
_LATENESS = np.dtype([("urgent", np.float32), ("overdue", np.float32)])


class Outlook(NamedTuple):
    """For each row of the current order, a summary of the blocks that come after it."""

    tails: Array
    """[row, chunk, component, lane]"""
    floors: Array
    """[row, component, lane]: the least makespan that their release times allow."""
    slopes: Array
    """[row, direction]: the change in their costs for each unit of shift."""
    lateness: Array
    """[row]: how many of them are late."""


def new_outlook(line: Line) -> Outlook:
    """Tables that have yet to be filled by `survey`."""
    blocks, chunks = line.cells.shape
    tails = aligned_zeros((blocks + 1, chunks, 3, WIDTH), np.float32)
    tails[-1] = -FAR
    tails[-1, -1, :, -1] = 0.0
    floors = aligned_zeros((blocks + 1, 3, WIDTH), np.float32)
    return Outlook(tails, floors, np.zeros((blocks + 1, 2), _SLOPE), np.zeros(blocks + 1, _LATENESS))


@kernel
def survey(walk: Walk, outlook: Outlook) -> None:
    """Measure the slopes, and the lateness ahead. They stay good enough for many accepted moves."""
    line, current = walk.line, walk.current
    for position in range(len(current.order) - 1, -1, -1):
        block, events = current.order[position], current.events[position + 1]
        for direction in range(2):
            shift = _PROBE * line.typical_time * (1 if direction == _LATER else -1)
            starts = change = splat(0.0)
            for chunk in range(len(events)):
                cell, times = line.cells[block, chunk], load(events[chunk])
                change = agreement(times, cell) - agreement(times + splat(shift), cell)
                starts = starts + change * load(cell.aiss_share)
            slope, after = outlook.slopes[position, direction], outlook.slopes[position + 1, direction]
            slope.dates = after.dates + last_lane(change) * line.aicd_share / shift
            slope.starts = after.starts + last_lane(spread_sum(starts)) / shift
        dates, ahead, later = line.dates[block], outlook.lateness[position], outlook.lateness[position + 1]
        slack = dates.limit - last_lane(expected(load(events[len(events) - 1])))
        ahead.urgent = later.urgent + dates.urgent * (slack < 0)
        ahead.overdue = later.overdue + dates.regular * (slack < 0)


@inlined
def _extend_tails(walk: Walk, outlook: Outlook, row: int) -> None:
    for position in range(walk.state.known_from - 1, row - 1, -1):
        block = walk.current.order[position]
        onward = extend_tail(walk.line.cells[block], outlook.tails[position + 1], outlook.tails[position])
        floor = onward + splat_fuzzy(walk.line.dates[block].release)
        store(outlook.floors[position], maximum(floor, load(outlook.floors[position + 1])))
    walk.state.known_from = min(walk.state.known_from, row)


@inlined
def forecast(walk: Walk, outlook: Outlook, row: int) -> Point:
    """The likely point of a trial that is timed up to `row`, and unchanged after it."""
    _extend_tails(walk, outlook, row)
    longest = load(outlook.floors[row])
    for chunk in range(outlook.tails.shape[1]):
        longest = maximum(longest, load(walk.trial.events[row, chunk]) + load(outlook.tails[row, chunk]))
    makespan = np.float64(last_lane(expected(spread_max(longest))))
    shift = makespan - walk.state.makespan
    slope, ahead = outlook.slopes[row, _LATER if shift > 0 else _EARLIER], outlook.lateness[row]
    new, old, whole = (
        walk.trial.totals[row],
        walk.current.totals[row],
        walk.current.totals[len(walk.trial.order)],
    )
    urgent = last_lane(load(whole.urgent) + load(new.urgent) - load(old.urgent)) + ahead.urgent * shift
    overdue = last_lane(load(whole.overdue) + load(new.overdue) - load(old.overdue)) + ahead.overdue * shift
    aicd_gain = last_lane(load(new.aicd) - load(old.aicd)) * walk.line.aicd_share
    aiss_gain = last_lane(spread_sum(load(new.aiss) - load(old.aiss)))
    return Point(
        makespan,
        walk.state.dates - aicd_gain + slope.dates * shift,
        walk.state.starts - aiss_gain + slope.starts * shift,
        max(0.0, urgent - walk.line.urgent_allowance) + max(0.0, overdue),
    )
