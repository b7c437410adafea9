"""The expected value and the agreement index of a block's events, a vector at a time."""

from line_model.compiled.jit import Record, inlined
from line_model.compiled.simd import Lanes, components, load, maximum, splat, where_less

_TINY = 1e-12  # keeps 0 / 0 out of the lanes
_CRISP = 1e-6  # the width of a point, after float32 rounding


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
