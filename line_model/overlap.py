"""The arithmetic of the agreement index, on bare numbers.

A triangle is (low, likely, high), and a trapezoid (first, rise, fall, last). The search compiles these same
functions to score its front, so its figures equal those of `evaluate` to the last bit.
"""

CRISP_WIDTH = 1e-9
"""Minutes. A triangle this narrow is a point, and two points this close are the same."""


def share_under(
    low: float, likely: float, high: float, first: float, rise: float, fall: float, last: float
) -> float:
    """The share of the triangle's area that lies under the trapezoid."""
    if high - low <= CRISP_WIDTH:
        return membership(likely, first, rise, fall, last)
    if high <= first or low >= last:
        return 0.0
    share = shared_area(low, likely, high, first, rise, fall, last) / ((high - low) / 2)
    return 0.0 if share <= 0 else 1.0 if share > 1 else share


def membership(point: float, first: float, rise: float, fall: float, last: float) -> float:
    """The trapezoid's height at that point."""
    if rise - CRISP_WIDTH <= point <= fall + CRISP_WIDTH:
        return 1.0
    if point <= first or point >= last:
        return 0.0
    return (point - first) / (rise - first) if point < rise else (last - point) / (last - fall)


def shared_area(
    low: float, likely: float, high: float, first: float, rise: float, fall: float, last: float
) -> float:
    """Integrate the overlap of the two α-cuts, up to the height at which they part."""
    height = 1.0
    if likely < rise:
        height = (high - first) / ((high - first) + (rise - likely))
    elif likely > fall:
        height = (last - low) / ((last - low) + (likely - fall))
    cut_off_left = mean_above_zero(first - low, (first - low) * (1 - height) + (rise - likely) * height)
    cut_off_right = mean_above_zero(high - last, (high - last) * (1 - height) + (likely - fall) * height)
    return height * ((high - low) * (1 - height / 2) - cut_off_left - cut_off_right)


def mean_above_zero(start: float, end: float) -> float:
    """The mean of max(0, x) as x runs evenly from start to end."""
    above = (start if start > 0 else 0.0) + (end if end > 0 else 0.0)
    return above * above / (2 * (abs(start) + abs(end))) if above > 0 else 0.0
