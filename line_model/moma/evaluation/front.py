"""From the orders that the search kept to the front that is reported, all in float64."""

from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np

from line_model.compiled.jit import Array, Record
from line_model.fuzzy import Triangle
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.evaluation.tables import Tables
from line_model.objectives import Score
from line_model.problem import Problem

_SAME = 1e-9  # minutes or agreement
_RELATIVE_ROUNDING = 1e-14


def exact_front(problem: Problem, tables: Tables, orders: Array, bar: Record | None) -> list[Score]:
    """The non-dominated orders among those no later than `bar`, fastest first."""
    orders = distinct(orders)
    figures = score_exactly(tables, orders)
    kept = on_the_front(orders, figures, bar)
    ids = np.array([block.id for block in problem.blocks], object)
    return list(map(Score, map(tuple, ids[orders[kept]].tolist()), *score_fields(figures[kept])))


def on_the_front(orders: Array, figures: Array, bar: Record | None) -> Array:
    """The indices of those orders, from their exact figures."""
    passing = np.arange(len(orders)) if bar is None else np.flatnonzero(passes_guard(figures, bar))
    return passing[_non_dominated(orders[passing], figures[passing], _same_time(figures))]


def passes_guard(figures: Array, bar: Record) -> Array:
    """For each of these exact figures, whether it is no later than `bar`."""
    same_time = _same_time(figures)
    passes = figures["urgent_lateness"] <= bar["urgent_lateness"] + same_time
    return np.asarray(passes & (figures["worst_lateness"] <= bar["worst_lateness"] + same_time))


def _same_time(figures: Array) -> float:
    return max(_SAME, _RELATIVE_ROUNDING * float(np.abs(figures["makespan"]).max()))


def distinct(orders: Array) -> Array:
    """Each order once."""
    return orders[list({order.tobytes(): index for index, order in enumerate(orders)}.values())]


def _non_dominated(orders: Array, figures: Array, same_time: float) -> list[int]:
    low, likely, high = figures["makespan"].T
    makespan = _ranks((low + 2 * likely + high) / 4, same_time)
    aicd_cost, aiss_cost = _ranks(-figures["aicd"], _SAME), _ranks(-figures["aiss"], _SAME)
    distance = np.abs(orders - np.arange(orders.shape[1], dtype=orders.dtype)).sum(axis=1)
    keys = makespan, aicd_cost, aiss_cost, _ranks(likely, same_time), _ranks(high - low, same_time), distance
    best_first = np.lexsort(keys[::-1])
    staircase = _Staircase()
    candidates = zip(
        best_first.tolist(), aicd_cost[best_first].tolist(), aiss_cost[best_first].tolist(), strict=True
    )
    return [index for index, x, y in candidates if staircase.add(x, y)]


def _ranks(values: Array, same: float) -> Array:
    """Whole numbers in the same order as the values, equal where those differ only by rounding."""
    order = values.argsort()
    ranks = np.zeros(len(values), np.int64)
    ranks[order[1:]] = (values[order[1:]] - values[order[:-1]] > same).cumsum()
    return ranks


class _Staircase:
    """The non-dominated points of a plane: x rises and y falls."""

    def __init__(self) -> None:
        self._xs: list[int] = []
        self._ys: list[int] = []

    def add(self, x: int, y: int) -> bool:
        """Add the point, unless one already there is as low in both."""
        left = bisect_right(self._xs, x)
        if left and self._ys[left - 1] <= y:
            return False
        start = stop = bisect_left(self._xs, x)
        while stop < len(self._ys) and self._ys[stop] >= y:
            stop += 1
        self._xs[start:stop], self._ys[start:stop] = [x], [y]
        return True


def score_fields(figures: Array) -> list[list[Any]]:
    """A column for each figure of a Score, in the order of its fields."""
    makespans = list(map(Triangle._make, figures["makespan"].tolist()))
    rest = (figures[name].tolist() for name in ("aicd", "aiss", "urgent_lateness", "worst_lateness"))
    return [makespans, *rest]
