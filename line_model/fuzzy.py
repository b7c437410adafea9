"""Fuzzy times and due dates, in minutes, and how well one agrees with another."""

from typing import NamedTuple

from line_model.overlap import share_under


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
    if isinstance(shape, Triangle):
        start, peak, end = shape
        return share_under(low, likely, high, start, peak, peak, end)
    first, rise, fall, last = shape
    if first is None or rise is None:
        first = rise = min(low, fall)
    return share_under(low, likely, high, first, rise, fall, last)
