"""A rough cost for one shape of move at 32 positions at once, so that few moves need to be timed at all.

Each lane of a wide vector is a different position in the current order. The blocks that are rearranged are
put through the line behind the heads there, and joined to the tails after them. A long move is taken as two
short changes, one at each end, so it costs no more to screen than a short one.

The `prices` in this module are the weights on one block's agreement, and on a unit of forbidden lateness.
"""

from line_model.compiled.jit import Array, inlined, kernel
from line_model.compiled.simd import WIDE, Lanes, load_wide, maximum, minimum, splat, store
from line_model.moma import tuning
from line_model.moma.evaluation import screen_tables as figure
from line_model.moma.evaluation.packed import PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.recurrence import depart_in_lanes
from line_model.moma.evaluation.screen_tables import Screen, likely_makespan

_MIDDLE = 1


@inlined
def prices_of(packed: PackedProblem, weights: Point) -> Point:
    """The weights on the objectives, as prices for one block."""
    makespan, aicd, aiss, excess = weights
    return Point(makespan, aicd * packed.aicd_share, aiss * packed.aiss_share, excess)


@kernel
def price_current(screen: Screen, prices: Point, start: int, stop: int) -> float:
    """Fill COST for positions that `fill_screen` has filled. Returns the current likely makespan."""
    for first in range(start, stop, WIDE):
        completion = load_wide(screen.heads[len(screen.heads) - 1], first + 1)
        store(screen.figures[figure.COST, first:], _block_cost(screen.figures, first, completion, prices))
    return likely_makespan(screen, stop)


@inlined
def rough_changes(
    screen: Screen, move: tuple[int, int, int], first: int, makespan: float, prices: Point
) -> Lanes:
    """In each lane, the change in cost if the move is made from position `first + lane` on."""
    span, head, tail = move
    figures, middle_from, middle_to = screen.figures, first + head, first + span - tail
    change = shift = load_wide(screen.free_at[len(screen.times)], 0)
    _start_from_heads(screen, first, shift)
    for part in range(3):
        start, stop = ((middle_to, first + span), (middle_from, middle_to), (first, middle_from))[part]
        if part == _MIDDLE and stop - start > tuning.LONGEST_TIMED_MIDDLE:
            shift = _join_tails(screen, start) - splat(makespan)
            change = (
                change
                + _shift_cost(figures, start, shift, prices)
                - _shift_cost(figures, stop, shift, prices)
            )
            _start_from_heads(screen, stop, shift)
        else:
            for position in range(start, stop):
                cost = _block_cost(figures, position, _enter(screen, position), prices)
                change = change + cost - load_wide(figures[figure.COST], position)
    return change + _shift_cost(
        figures, first + span, _join_tails(screen, first + span) - splat(makespan), prices
    )


@inlined
def _start_from_heads(screen: Screen, position: int, shift: Lanes) -> None:
    for stage in range(len(screen.times)):
        store(screen.free_at[stage], load_wide(screen.heads[stage], position) + shift)


@inlined
def _enter(screen: Screen, position: int) -> Lanes:
    """Put the block from that position through the line. Returns its completion."""
    free_at = screen.free_at
    now = maximum(load_wide(free_at[0], 0), load_wide(screen.figures[figure.RELEASE], position))
    for stage in range(len(screen.times)):
        time, next_free_at = load_wide(screen.times[stage], position), load_wide(free_at[stage + 1], 0)
        if screen.stages[stage].is_blocked:
            now = depart_in_lanes(now, time, next_free_at)
            store(free_at[stage], now)
        else:
            store(free_at[stage], now + time)
            now = depart_in_lanes(now, time, next_free_at)
    return now


@inlined
def _join_tails(screen: Screen, position: int) -> Lanes:
    """The makespan if the blocks from that position on come next."""
    longest = load_wide(screen.figures[figure.FLOOR], position)
    for stage in range(len(screen.times)):
        tail = load_wide(screen.tails[stage], position)
        longest = maximum(longest, load_wide(screen.free_at[stage], 0) + tail)
    return longest


@inlined
def _block_cost(figures: Array, position: int, completion: Lanes, prices: Point) -> Lanes:
    reach = load_wide(figures[figure.REACH], position)
    early, late = completion - reach, completion + reach
    due = _overlap(early, late, figures[figure.DUE_FROM], figures[figure.DUE_TO], position)
    planned = _overlap(early, late, figures[figure.PLANNED_FROM], figures[figure.PLANNED_TO], position)
    gain = due * splat(prices.aicd_cost) + planned * splat(prices.aiss_cost)
    lateness = maximum(completion - load_wide(figures[figure.LIMIT], position), splat(0.0))
    return lateness * splat(prices.excess) - gain * load_wide(figures[figure.DENSITY], position)


@inlined
def _overlap(early: Lanes, late: Lanes, froms: Array, tos: Array, position: int) -> Lanes:
    length = minimum(late, load_wide(tos, position)) - maximum(early, load_wide(froms, position))
    return maximum(length, splat(0.0))


@inlined
def _shift_cost(figures: Array, position: int, shift: Lanes, prices: Point) -> Lanes:
    """What it costs if all the blocks from that position on are so much later."""
    earlier = minimum(shift, splat(0.0)) * load_wide(figures[figure.IF_EARLIER], position)
    later = maximum(shift, splat(0.0)) * load_wide(figures[figure.IF_LATER], position)
    lateness = maximum(shift - load_wide(figures[figure.LEAST_SLACK], position), splat(0.0))
    return earlier + later + lateness * splat(prices.excess)
