"""How well forecasts agree with what then happened."""

from typing import NamedTuple

import numpy as np

BINS = 10


class Tally(NamedTuple):
    """Sums over forecasts. The first three have one for each tenth of the range of chances."""

    count: np.ndarray
    chance: np.ndarray
    on_time: np.ndarray
    squared_error: float
    within_span: float

    @property
    def error(self):
        """The gap between chance and outcome, as a mean over the bins weighted by their counts."""
        return np.abs(self.chance - self.on_time).sum() / self.count.sum()

    @property
    def coverage(self):
        return self.within_span / self.count.sum()

    @property
    def brier_score(self):
        return self.squared_error / self.count.sum()


def tally(agent, month, completed, *, by_estimates=False):
    """With `by_estimates`, `late` and `completion_range` are judged, as a chance of 0 or 1 and a span."""
    due = {block.id: block.due.wanted_by for block in month.planned}
    due |= {block.id: block.due.wanted_by for _, order in month.urgent_orders for block in order}
    rows = []
    for each in agent.forecasts:
        chance = float(not each.late) if by_estimates else each.on_time_chance
        first, last = map(agent.minute_of, each.completion_range if by_estimates else each.completion_p10_p90)
        rows.append((chance, completed[each.id] <= due[each.id], first <= completed[each.id] <= last))
    chance, on_time, within = np.array(rows, float).T
    bins = np.minimum((chance * BINS).astype(int), BINS - 1)
    sums = (np.bincount(bins, values, BINS) for values in (None, chance, on_time))
    return Tally(*sums, ((chance - on_time) ** 2).sum(), within.sum())


def total(tallies):
    return Tally(*map(sum, zip(*tallies, strict=True)))
