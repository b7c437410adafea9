"""What the past says of the urgent orders to come: how often, how large, when, and at what notice."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from agent.line.experience import UrgentOrder
from agent.planning.learning.rates import Rate, fit_size
from line_model.risk.conditions import Conditions

_LEAST_NOTICES, _MOST_NOTICES = 3, 20
# The guesses at the backlog below which urgent orders all but stop, as shares of a full one.
_LULLS = np.array([0.0, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45])
_RATE_IN_A_LULL = 0.02
_FULL_BACKLOG = 0.98  # as a quantile of those seen


def with_urgent_orders(
    prior: Conditions,
    rate: Rate,
    orders: Sequence[UrgentOrder],
    backlogs: Sequence[int],
    working: Callable[[float], float],
) -> Conditions:
    """`orders` are those that the rate rests on, oldest first. `working` turns an instant into minutes."""
    return replace(
        prior,
        urgent_rate=rate.per_minute,
        urgent_rate_error=rate.error,
        urgent_order_size=fit_size([order.blocks for order in orders], prior.urgent_order_size)[0],
        urgent_notice=_notice(orders, working),
        urgent_by_backlog=_by_backlog(
            [each.backlog for each in orders if each.backlog is not None], backlogs
        ),
    )


def _notice(orders: Sequence[UrgentOrder], working: Callable[[float], float]) -> float | None:
    notices = [
        working(order.wanted_by) - working(order.at)
        for order in orders[-_MOST_NOTICES:]
        if order.wanted_by is not None
    ]
    return max(0.0, median(notices)) if len(notices) >= _LEAST_NOTICES else None


def _by_backlog(at_orders: Sequence[int], backlogs: Sequence[int]) -> tuple[tuple[int, float], ...]:
    """As `Conditions.urgent_by_backlog`, from the backlogs that orders met and those that the line had.

    Each guess at a lull counts by how well it explains when the orders came. The queue is not expected to
    run lower than it has before, so a line that is always kept supplied gets the same rate throughout.
    """
    if not backlogs:
        return ()
    seen = np.sort(backlogs)
    lulls = np.ceil(_LULLS * seen[int(_FULL_BACKLOG * (len(seen) - 1))]).astype(int)
    if seen[0] >= lulls[-1]:
        return ()
    usual = _relative_rates(lulls, seen).mean(axis=1, keepdims=True)
    fits = np.log(_relative_rates(lulls, at_orders) / usual).sum(axis=1)
    odds = np.exp(fits - fits.max())
    steps = np.unique(np.maximum(seen[0], [*lulls - 1, *lulls]))
    factors = odds @ (_relative_rates(lulls, steps) / usual) / odds.sum()
    return tuple(zip(steps.tolist(), factors.tolist(), strict=True))


def _relative_rates(lulls: np.ndarray, backlogs: Sequence[int] | np.ndarray) -> np.ndarray:
    """[lull, backlog]"""
    return np.where(np.asarray(backlogs) < lulls[:, None], _RATE_IN_A_LULL, 1.0)
