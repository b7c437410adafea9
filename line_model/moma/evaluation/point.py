"""An order's place in objective space."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import Record, inlined


class Point(NamedTuple):
    """Four costs. Also used for weights on them, and for differences between them."""

    makespan: float
    """Expected, in packed units."""
    aicd_cost: float
    """Minus AICD."""
    aiss_cost: float
    """Minus AISS′."""
    excess: float
    """The lateness beyond what the date guard allows."""


POINT_FIELDS = [(name, np.float64) for name in Point._fields]


@inlined
def read_point(record: Record) -> Point:
    """From a record that has POINT_FIELDS."""
    return Point(record.makespan, record.aicd_cost, record.aiss_cost, record.excess)


@inlined
def write_point(record: Record, point: Point) -> None:
    """To a record that has POINT_FIELDS."""
    record.makespan, record.aicd_cost, record.aiss_cost, record.excess = point


@inlined
def weighted_cost(weights: Point, point: Point) -> float:
    """The weighted sum."""
    return (
        weights.makespan * point.makespan
        + weights.aicd_cost * point.aicd_cost
        + weights.aiss_cost * point.aiss_cost
        + weights.excess * point.excess
    )


@inlined
def dominates(one: Point, other: Point) -> bool:
    """Nearer to passing the date guard, or as near and Pareto-better."""
    if one.excess != other.excess:
        return one.excess < other.excess
    no_worse = (
        one.makespan <= other.makespan
        and one.aicd_cost <= other.aicd_cost
        and one.aiss_cost <= other.aiss_cost
    )
    return no_worse and (
        one.makespan < other.makespan or one.aicd_cost < other.aicd_cost or one.aiss_cost < other.aiss_cost
    )
