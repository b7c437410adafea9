"""The tables of the screen: the current order's, turned so that neighbouring positions lie side by side.

The screen works in likely times alone, and takes each triangle and due date for an interval.
Its line is a row of stages, as `list_stages` makes them.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, aligned_zeros, inlined, kernel
from line_model.compiled.simd import WIDE, WIDTH, last_lane, load
from line_model.moma import tuning
from line_model.moma.evaluation.estimate import Estimator
from line_model.moma.evaluation.incremental import Evaluator
from line_model.moma.evaluation.packed import FAR, PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.tables import HIGH, LIKELY, LOW, list_stages

DUE_FROM, DUE_TO, PLANNED_FROM, PLANNED_TO, LIMIT, RELEASE = range(6)
"""Figures of the block at a position: when it should complete, when it is late, and its release."""
REACH, DENSITY, COST = range(6, 9)
"""Half the width of its completion's interval, one over the whole width, and its present cost."""
FLOOR, IF_EARLIER, IF_LATER, LEAST_SLACK = range(9, 13)
"""Figures of all the blocks from a position on, as in the `Estimator`. The slopes are weighted."""
_FIGURES = 13
_ROUNDING = 1e-5


@bundle
class Screen(NamedTuple):
    """Every row is padded, so that a wide vector can be loaded from any position."""

    stages: Array
    times: Array
    """[stage, position]"""
    heads: Array
    """[stage, position]: when the stage comes free for the block there."""
    tails: Array
    """[stage, position]: the least time from then to the end."""
    figures: Array
    """[figure, position]"""
    free_at: Array
    """[stage, lane]: scratch space, with a last row of 0."""


def new_screen(buffers: Array) -> Screen:
    """Tables that have yet to be filled by `fill_screen`, for a line with the `places` of `Tables`."""
    blocks, stages = buffers[-1], list_stages(buffers, tuning.SCREENED_PLACES)

    def table(rows: int) -> Array:
        return aligned_zeros((rows, blocks + 1 + WIDE), np.float32)

    free_at = aligned_zeros((len(stages) + 1, WIDE), np.float32)
    return Screen(
        stages, table(len(stages)), table(len(stages)), table(len(stages)), table(_FIGURES), free_at
    )


@kernel
def fill_screen(
    screen: Screen, evaluator: Evaluator, estimator: Estimator, weights: Point, start: int, stop: int
) -> None:
    """Fill all but COST from position `start` up to `stop`, which must just have been summarised."""
    packed, current = evaluator.packed, evaluator.current
    for stage in range(len(screen.stages)):
        _fill_stage(screen, stage, evaluator, estimator.tails, start, stop)
    urgent_lateness = last_lane(load(current.totals[start].urgent)) + estimator.ahead[start].urgent.total
    spare = max(0.0, packed.urgent_allowance - urgent_lateness)
    for row in range(start, stop + 1):
        screen.figures[FLOOR, row] = estimator.floors[row, LIKELY, 0]
        _describe_rest(screen.figures[:, row], estimator.ahead[row], weights, spare)
    if len(packed.gaps):
        _level_floors(screen, start, stop)
    for position in range(start, stop):
        completion = current.events[position + 1, packed.cells.shape[1] - 1, :, WIDTH - 1]
        _describe_block(screen.figures[:, position], packed, current.order[position], completion, spare)


@inlined
def _fill_stage(
    screen: Screen, stage: int, evaluator: Evaluator, tails: Array, start: int, stop: int
) -> None:
    packed, current = evaluator.packed, evaluator.current
    station, place = screen.stages[stage].station, screen.stages[stage].place
    chunk, lane = divmod(packed.cells.shape[1] * WIDTH - packed.likely_times.shape[1] + station, WIDTH)
    if place == 0:
        for row in range(start, stop + 1):
            screen.heads[stage, row] = current.departures[row, chunk, LIKELY, lane]
            screen.tails[stage, row] = tails[row, chunk, LIKELY, lane]
        for position in range(start, stop):
            screen.times[stage, position] = packed.likely_times[current.order[position], station]
        return
    for row in range(start, stop + 1):
        # The place holds the block of the row `ahead`, for which the block of the row `behind` has to wait.
        behind, head, tail = row + place, np.float32(0.0), np.float32(-FAR)
        ahead = behind - screen.stages[stage].places
        if behind < len(tails):
            head = (
                current.events[ahead, chunk, LIKELY, lane]
                if ahead > 0
                else packed.held[behind, chunk, LIKELY, lane]
            )
            tail = tails[behind, chunk, LIKELY, lane]
        screen.heads[stage, row], screen.tails[stage, row] = head, tail


@inlined
def _level_floors(screen: Screen, start: int, stop: int) -> None:
    """Where a large buffer is full and sets the makespan, which the screen cannot see, make that a floor."""
    makespan = 0.0
    for row in range(start, stop + 1):
        makespan = max(makespan, likely_makespan(screen, row))
    for row in range(start, stop + 1):
        if likely_makespan(screen, row) < makespan - _ROUNDING:
            screen.figures[FLOOR, row] = makespan


@kernel
def likely_makespan(screen: Screen, row: int) -> float:
    """Of the current order, by the heads and tails at that row."""
    makespan = screen.figures[FLOOR, row]
    for stage in range(len(screen.stages)):
        makespan = max(makespan, screen.heads[stage, row] + screen.tails[stage, row])
    return float(makespan)


@inlined
def _describe_rest(figures: Array, ahead: Record, weights: Point, spare: float) -> None:
    """`spare` is the further urgent lateness that the date guard would let pass."""
    late_blocks = ahead.overdue.late_blocks + (0.0 if spare > 0 else ahead.urgent.late_blocks)
    slope, aicd, aiss = weights.makespan + weights.excess * late_blocks, ahead.aicd, ahead.aiss
    figures[IF_EARLIER] = slope - weights.aicd_cost * aicd.if_earlier - weights.aiss_cost * aiss.if_earlier
    figures[IF_LATER] = slope - weights.aicd_cost * aicd.if_later - weights.aiss_cost * aiss.if_later
    figures[LEAST_SLACK] = min(ahead.overdue.least_slack, ahead.urgent.least_slack + spare)


@inlined
def _describe_block(
    figures: Array, packed: PackedProblem, block: int, completion: Array, spare: float
) -> None:
    dates, low, likely, high = packed.dates[block], completion[LOW], completion[LIKELY], completion[HIGH]
    skew = (low + high) / 4 - likely / 2  # dates are moved by this, so that likely can stand for expected
    for edge in range(packed.intervals.shape[1]):
        figures[DUE_FROM + edge] = packed.intervals[block, edge] - skew
    limit = dates.limit - skew
    figures[LIMIT] = max(limit, likely) + spare if dates.urgent and spare > 0 else limit
    reach = tuning.REACH * (high - low) + tuning.LEAST_REACH * packed.typical_time
    figures[RELEASE], figures[REACH], figures[DENSITY] = dates.release, reach, 0.5 / reach
