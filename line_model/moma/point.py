"""An order's place in objective space."""

from typing import NamedTuple

import numpy as np

from line_model.moma.jit import Record, inlined


class Point(NamedTuple):
    """Four costs. Also used for weights on them, and for differences between them."""

    makespan: float
    """Expected, in the line's units."""
    dates: float
    """Minus AICD."""
    starts: float
    """Minus AISS′."""
    excess: float
    """The lateness beyond what the date guard allows."""


POINT_FIELDS = [(name, np.float64) for name in Point._fields]


@inlined
def read_point(record: Record) -> Point:
    """From a record that has POINT_FIELDS."""
    return Point(record.makespan, record.dates, record.starts, record.excess)


@inlined
def write_point(record: Record, point: Point) -> None:
    """To a record that has POINT_FIELDS."""
    record.makespan, record.dates, record.starts, record.excess = point


@inlined
def cost(weights: Point, point: Point) -> float:
    """The weighted sum."""
    return (
        weights.makespan * point.makespan
        + weights.dates * point.dates
        + weights.starts * point.starts
        + weights.excess * point.excess
    )


@inlined
def dominates(one: Point, other: Point) -> bool:
    """Nearer to passing the date guard, or as near and Pareto-better."""
    if one.excess != other.excess:
        return one.excess < other.excess
    no_worse = one.makespan <= other.makespan and one.dates <= other.dates and one.starts <= other.starts
    return no_worse and (
        one.makespan < other.makespan or one.dates < other.dates or one.starts < other.starts
    )
