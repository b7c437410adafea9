"""Fuzzy times and due dates, in minutes, and how well one agrees with another."""

from typing import NamedTuple

CRISP_WIDTH = 1e-9
"""Minutes. A triangle this narrow is a point, and two points this close are the same."""


class Triangle(NamedTuple):
    """A fuzzy time: at least `low`, most likely `likely`, at most `high`."""

    low: float
    likely: float
    high: float

    @classmethod
    def crisp(cls, value: float) -> "Triangle":
        """A time that is known exactly."""
        return cls(value, value, value)

    @property
    def expected(self) -> float:
        """The value by which triangles are ranked."""
        return (self.low + 2 * self.likely + self.high) / 4

    def plus(self, other: "Triangle") -> "Triangle":
        """The component-wise sum."""
        return Triangle(self.low + other.low, self.likely + other.likely, self.high + other.high)

    def maximum(self, other: "Triangle") -> "Triangle":
        """The component-wise maximum."""
        return Triangle(max(self.low, other.low), max(self.likely, other.likely), max(self.high, other.high))


class DueDate(NamedTuple):
    """When a block is wanted. With `earliest` and `wanted_from` both None, it is never too early."""

    earliest: float | None
    wanted_from: float | None
    wanted_by: float
    latest: float


def agreement(triangle: Triangle, shape: Triangle | DueDate) -> float:
    """The share of the triangle's area that lies under the shape, from 0 to 1.

    For a crisp triangle it is the shape's membership at that point.
    """
    low, likely, high = triangle
    corners = _corners(shape, never_early=min(low, shape[-2]))
    if high - low <= CRISP_WIDTH:
        return _membership(likely, *corners)
    return min(1.0, max(0.0, _shared_area(triangle, *corners) / ((high - low) / 2)))


def _corners(shape: Triangle | DueDate, never_early: float) -> tuple[float, float, float, float]:
    if isinstance(shape, Triangle):
        return shape.low, shape.likely, shape.likely, shape.high
    if shape.earliest is None or shape.wanted_from is None:
        return never_early, never_early, shape.wanted_by, shape.latest
    return shape.earliest, shape.wanted_from, shape.wanted_by, shape.latest


def _membership(point: float, first: float, rise: float, fall: float, last: float) -> float:
    if rise - CRISP_WIDTH <= point <= fall + CRISP_WIDTH:
        return 1.0
    if point <= first or point >= last:
        return 0.0
    return (point - first) / (rise - first) if point < rise else (last - point) / (last - fall)


def _shared_area(triangle: Triangle, first: float, rise: float, fall: float, last: float) -> float:
    """Integrate the overlap of the two α-cuts, up to the height at which they part."""
    low, likely, high = triangle
    if high <= first or low >= last:
        return 0.0
    height = 1.0
    if likely < rise:
        height = (high - first) / ((high - first) + (rise - likely))
    elif likely > fall:
        height = (last - low) / ((last - low) + (likely - fall))
    cut_off_left = _mean_above_zero(first - low, (first - low) * (1 - height) + (rise - likely) * height)
    cut_off_right = _mean_above_zero(high - last, (high - last) * (1 - height) + (likely - fall) * height)
    return height * ((high - low) * (1 - height / 2) - cut_off_left - cut_off_right)


def _mean_above_zero(start: float, end: float) -> float:
    """The mean of max(0, x) as x runs evenly from start to end."""
    above = max(start, 0.0) + max(end, 0.0)
    return above * above / (2 * (abs(start) + abs(end))) if above > 0 else 0.0
