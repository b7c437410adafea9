"""What the urgent orders to come do to the blocks that are waiting already."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.chains import Chains
from line_model.risk.conditions import Conditions
from line_model.risk.disruption import MOST_URGENT_SHARE, draw_urgent_work, urgent_share
from line_model.risk.steady import Array, SteadyTimetable, wanted_by

_URGENT_PASSED = 0.15  # the share of later urgent work that goes ahead of an urgent block
_BREAKDOWNS_FELT = 0.6  # the share of a repair by which the whole line falls behind
_USUAL_NOTICE, _NOTICE_NEEDED = 2.0, 1.5  # times the time that a block spends on the line
_SPARE_NOTICE_USED = 0.5  # the share of it for which an urgent block is left waiting
# Where orders crowd into the time when the queue is long, forecasts for busy lines proved too hopeful. So the
# excess over the usual rate is counted again: not at all, or twice more, at these shares of urgent work.
_BUSY_SHARES, _EXCESS_MARGINS = (0.05, 0.1), (0.0, 2.0)


class UrgentWork(NamedTuple):
    """[chain, run]: the urgent orders that come before a chain enters, and the minutes that they delay it."""

    orders: Array
    delays: Array


def urgent_work_ahead(
    chains: Chains,
    steady: SteadyTimetable,
    backlog: int,
    conditions: Conditions,
    runs: int,
    rng: np.random.Generator,
) -> UrgentWork:
    """`steady` has a row for each block of the chains, which are the first of so many that wait."""
    entries = np.append(0.0, steady.events[:, 0])
    expected = np.append(0.0, np.cumsum(np.diff(entries) * _rates(conditions, steady, backlog)))
    passing = np.interp(entries[1:] - _wait(conditions, steady), entries, expected)
    orders, blocks = draw_urgent_work(conditions, expected[1:], passing, runs, rng)
    delays = blocks * steady.takt
    # A line that waits for a block's release has time to spare, which absorbs the urgent work before.
    for place in np.flatnonzero(steady.idle):
        delays[place:] -= np.minimum(delays[place], steady.idle[place])
    return UrgentWork(orders[chains.first], delays[chains.first])


def _rates(conditions: Conditions, steady: SteadyTimetable, backlog: int) -> Array:
    """[block]: orders for each minute of the steady timetable, while that block is the next to enter.

    Urgent work and breakdowns stretch those minutes, which lets in more of it.
    """
    backlogs, factors = zip(*conditions.urgent_by_backlog or [(0, 1.0)], strict=True)
    factor = np.interp(backlog - np.arange(len(steady.work)), backlogs, factors)
    usual = urgent_share(conditions, steady.takt)
    margin = np.interp(usual, _BUSY_SHARES, _EXCESS_MARGINS) * np.maximum(0.0, factor - 1)
    shares = np.minimum(usual * (factor + margin), MOST_URGENT_SHARE)
    stretch = (1 + _BREAKDOWNS_FELT * conditions.breakdown_rate * conditions.repair_minutes) / (1 - shares)
    return np.asarray(shares * stretch / (conditions.urgent_order_size * steady.takt))


def _wait(conditions: Conditions, steady: SteadyTimetable) -> float:
    """How long an urgent block waits to enter. It does not pass the blocks that enter in that time."""
    on_line = float(np.median(steady.events[:, -1] - steady.events[:, 0]))
    notice = _USUAL_NOTICE * on_line if conditions.urgent_notice is None else conditions.urgent_notice
    return _SPARE_NOTICE_USED * max(0.0, notice - _NOTICE_NEEDED * on_line)


def passed_by(urgent: UrgentWork, waiting: Sequence[Block], chains: Chains, completions: Array) -> Array:
    """[block, run]: the completions with urgent work, which passes no pin and makes no urgent block late."""
    slack = wanted_by(waiting)[:, None] - completions
    is_defended = np.array([block.urgent for block in waiting])[:, None] & (slack >= 0)
    most = -chains.most(np.where(is_defended, -slack, -np.inf))
    shares = np.where(chains.is_pinned, 0.0, np.where(chains.is_urgent, _URGENT_PASSED, 1.0))
    delays = np.minimum(urgent.delays * shares[:, None], most)
    return np.asarray(completions + delays[chains.of_block])
