"""The arithmetic for one row of the timetable: a block's events, a vector at a time."""

from line_model.moma.jit import Array, Record, inlined
from line_model.moma.lanes import (
    Lanes,
    components,
    load,
    max_from_here,
    max_so_far,
    maximum,
    shift_down,
    shift_up,
    splat,
    splat_fuzzy,
    spread_first,
    spread_last,
    store,
    where_less,
)
from line_model.moma.line import FAR

_TINY = 1e-12  # keeps 0 / 0 out of the lanes
_CRISP = 1e-6  # the width of a point, after float32 rounding


@inlined
def time_chunk(cells: Array, above: Array, chunk: int, delay: Lanes) -> tuple[Lanes, Lanes]:
    """A block's events in one chunk, behind the events `above`, and its delay after that chunk.

    An event is the block's work so far plus its longest delay so far. So the chain of sums and
    maxima in the paper's equations becomes one running maximum across the lanes.
    """
    beyond = load(above[chunk + 1]) if chunk + 1 < len(cells) else splat_fuzzy(-FAR)
    work = load(cells[chunk].work)
    delay = maximum(max_so_far(shift_down(load(above[chunk]), beyond) - work), delay)
    return delay + work, spread_last(delay)


@inlined
def extend_tail(cells: Array, below: Array, tail: Array) -> Lanes:
    """From the tail of one block, that of the block before. Returns the time from entry to the end.

    A tail holds, for each event, the least time that the later blocks need after it.
    """
    onward = later = splat_fuzzy(-FAR)
    for chunk in range(len(cells) - 1, -1, -1):
        work = load(cells[chunk].work)
        onward = maximum(max_from_here(load(below[chunk]) + work), onward)
        if chunk + 1 < len(cells):
            store(tail[chunk + 1], shift_up(onward - work, later))
        later = onward - work
        onward = spread_first(onward)
    store(tail[0], shift_up(splat_fuzzy(-FAR), later))
    return onward


@inlined
def expected(times: Lanes) -> Lanes:
    """The expected value of each triangle."""
    low, likely, high = components(times)
    return (low + high) * splat(0.25) + likely * splat(0.5)


@inlined
def agreement(times: Lanes, cell: Record) -> Lanes:
    """`fuzzy.agreement` of each event with its shape, with no branch."""
    low, likely, high = components(times)
    first, last = load(cell.first), load(cell.last)
    zero, one = splat(0.0), splat(1.0)
    early, late = load(cell.rise) - likely, likely - load(cell.fall)
    gap = maximum(maximum(early, late), zero)
    reach = maximum(where_less(zero, early, high - first, last - low), splat(_TINY))
    height = reach / (reach + gap)
    left, left_run = _above_zero(first - low, early, height)
    right, right_run = _above_zero(high - last, late, height)
    cut_off = (left * right_run + right * left_run) / (left_run * right_run * (high - low))
    membership = where_less(gap, splat(_CRISP), one, height)
    return where_less(high - low, splat(_CRISP), membership, height * (splat(2.0) - height - cut_off))


@inlined
def _above_zero(at_foot: Lanes, at_top: Lanes, height: Lanes) -> tuple[Lanes, Lanes]:
    """Twice the mean overhang of one side from the foot up to `height`, as numerator and denominator."""
    at_height = at_foot + height * (at_top - at_foot)
    above = maximum(at_foot, splat(0.0)) + maximum(at_height, splat(0.0))
    return above * above, maximum(above + above - at_foot - at_height, splat(_TINY))
