"""Drawing the breakdowns and urgent orders to come, for many runs at once."""

from typing import NamedTuple

import numpy as np

from line_model.risk.conditions import Conditions
from line_model.risk.steady import Array

_MOST_EVENTS = 60  # in one run; where more are due, fewer and larger ones stand for them
MOST_URGENT_SHARE = 0.6


class _Events(NamedTuple):
    run: Array
    moment: Array
    weight: float


def urgent_share(conditions: Conditions, takt: float) -> float:
    """The share of the line's time that urgent orders to come will take."""
    return min(MOST_URGENT_SHARE, conditions.urgent_rate * conditions.urgent_order_size * takt)


def draw_stoppages(
    conditions: Conditions, events: Array, work: Array, takt: float, runs: int, rng: np.random.Generator
) -> Array:
    """[block, station, run]: the minutes that breakdowns add to each piece of work in a steady timetable."""
    blocks, stations = work.shape
    rate = conditions.breakdown_rate / (1 - urgent_share(conditions, takt))
    run, minute, weight = _poisson_events(
        rate, conditions.breakdown_rate_error, float(events[-1, -1]), runs, rng
    )
    station = rng.choice(stations, len(run), p=conditions.breakdown_shares or None)
    shape = 1 / max(conditions.repair_spread, 0.01) ** 2
    length = rng.gamma(shape, weight * conditions.repair_minutes / shape, len(run))
    lost = np.zeros((blocks, stations, runs))
    for here in range(stations):
        starts = events[:, here]
        ends = np.maximum.accumulate(np.minimum(starts + work[:, here], events[:, here + 1]))
        hits = np.flatnonzero((station == here) & (minute < ends[-1]))
        block = np.searchsorted(ends, minute[hits])
        # A station that is idle or blocked when it breaks down is partly repaired before it is needed.
        unnoticed = np.maximum(0.0, starts[block] - minute[hits])
        np.add.at(lost, (block, station[hits], run[hits]), np.maximum(0.0, length[hits] - unnoticed))
    return lost


def draw_urgent_work(
    conditions: Conditions, orders_by: Array, blocks_by: Array, runs: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """[moment, run]: the urgent orders that arrive by each of some rising moments, and the blocks by others.

    A moment is given as the number of orders to be expected by then.
    """
    size = conditions.urgent_order_size
    run, moment, weight = _poisson_events(1.0, conditions.urgent_rate_error, float(orders_by[-1]), runs, rng)
    most_extra = int(np.ceil(2 * (size - 1)))
    sizes = 1 + rng.binomial(most_extra, (size - 1) / max(most_extra, 1), len(run))

    def totals(moments: Array, amounts: Array | None) -> Array:
        cells = np.bincount(np.searchsorted(moments, moment) * runs + run, amounts, (len(moments) + 1) * runs)
        return np.asarray(weight * cells.reshape(-1, runs)[:-1].cumsum(axis=0))

    return totals(orders_by, None), totals(blocks_by, sizes)


def _poisson_events(rate: float, error: float, span: float, runs: int, rng: np.random.Generator) -> _Events:
    """Each run has its own idea of the rate, within the error of that."""
    expected = rate * max(span, 0.0)
    count = round(runs * min(expected, _MOST_EVENTS))
    rates = rng.gamma(error**-2, size=runs) if error else np.ones(runs)
    # Evenly spread moments, dealt to random runs, are Poisson in each run and exact in their mean.
    moment = (np.arange(count) + 0.5) * (span / max(count, 1))
    return _Events(rng.choice(runs, count, p=rates / rates.sum()), moment, max(1.0, expected / _MOST_EVENTS))
