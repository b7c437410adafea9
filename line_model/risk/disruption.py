"""Drawing the breakdowns and urgent orders to come, for many runs at once."""

from typing import NamedTuple

import numpy as np

from line_model.risk.conditions import Conditions
from line_model.risk.steady import Array

_MOST_EVENTS = 60  # in one run; where more are due, fewer and larger ones stand for them
_MOST_URGENT_SHARE = 0.6


class _Events(NamedTuple):
    run: Array
    minute: Array
    weight: float


def urgent_share(conditions: Conditions, takt: float) -> float:
    """The share of the line's time that urgent orders to come will take."""
    return min(_MOST_URGENT_SHARE, conditions.urgent_rate * conditions.urgent_order_size * takt)


def draw_stoppages(
    conditions: Conditions, events: Array, work: Array, takt: float, runs: int, rng: np.random.Generator
) -> Array:
    """[block, station, run]: the minutes that breakdowns add to each piece of work in a steady timetable."""
    blocks, stations = work.shape
    rate = conditions.breakdown_rate / (1 - urgent_share(conditions, takt))
    run, minute, weight = _poisson_events(rate, float(events[-1, -1]), runs, rng)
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
    conditions: Conditions, minutes: Array, takt: float, runs: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """[minute, run]: the urgent orders, and their blocks, that arrive by each of these rising minutes.

    The minutes are those of a steady timetable. Urgent work stretches them, which lets in more of it.
    """
    share, size = urgent_share(conditions, takt), conditions.urgent_order_size
    run, minute, weight = _poisson_events(share / (1 - share) / (size * takt), float(minutes[-1]), runs, rng)
    most_extra = int(np.ceil(2 * (size - 1)))
    sizes = 1 + rng.binomial(most_extra, (size - 1) / max(most_extra, 1), len(run))
    orders, blocks = np.zeros((2, len(minutes), runs))
    place = np.searchsorted(minutes, minute), run
    np.add.at(orders, place, weight)
    np.add.at(blocks, place, weight * sizes)
    return orders.cumsum(axis=0), blocks.cumsum(axis=0)


def _poisson_events(rate: float, minutes: float, runs: int, rng: np.random.Generator) -> _Events:
    expected = rate * max(minutes, 0.0)
    count = round(runs * min(expected, _MOST_EVENTS))
    # Evenly spread minutes, dealt to random runs, are Poisson in each run and exact in their mean.
    minute = (np.arange(count) + 0.5) * (minutes / max(count, 1))
    return _Events(rng.integers(runs, size=count), minute, max(1.0, expected / _MOST_EVENTS))
