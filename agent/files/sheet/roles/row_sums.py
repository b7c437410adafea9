"""Comparing a row's numbers with those of the rows beside it."""

import numpy as np
from numpy.typing import NDArray

from agent.files.sheet.cells import Cell
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.roles.names import what_name_says
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import FIELDS

ROWS_COMPARED = 200
"""So many of the last rows are compared whatever their ids, and so many can make up a subtotal below."""
_Sizes = NDArray[np.float64]


class RowSums:
    """The numbers of the columns that could be stations, and the totals found among them so far."""

    def __init__(self, table: Table, label: Column | None) -> None:
        columns = [
            column
            for column in table.columns
            if column is not label and column.word not in FIELDS and not what_name_says(column)
        ]
        sizes = [_numbers(column.cells(table.rows)) for column in columns]
        shape = len(columns), len(table.rows)
        self._sizes: _Sizes = np.clip(np.array(sizes, dtype=float).reshape(shape).T, -1e15, 1e15)
        self._sums: _Sizes = np.vstack([np.zeros(shape[0]), np.nancumsum(self._sizes, axis=0)])
        self._group_start = 0
        self._totals_sum: _Sizes = np.zeros(shape[0])
        self._totals = 0

    def is_statistic(self, place: int) -> bool:
        """Whether it is the largest, the smallest, the median, the count or the deviation of those above."""
        own, above = np.nan_to_num(self._sizes[place]), np.nan_to_num(self._sizes[:place])
        if place < 2:
            return False
        exact = (above.max(0), above.min(0), np.median(above, 0), place)
        return any(np.allclose(own, figure) for figure in exact) or any(
            np.allclose(own, above.std(0, ddof=lost), atol=0.51) for lost in (0, 1)
        )

    def mark_total(self, place: int) -> None:
        self._group_start = place + 1
        self._totals_sum = self._totals_sum + np.nan_to_num(self._sizes[place])
        self._totals += 1

    def rows_summed(self, place: int, *, averages: bool) -> int:
        """How many rows this one is the sum of: those since the last total, all above, or the next few."""
        own = self._sizes[place]
        filled = ~np.isnan(own) & (own != 0)
        if not filled.any():
            return 0
        below = self._sums[place + 2 : place + 2 + ROWS_COMPARED] - self._sums[place + 1]
        sums = np.vstack(
            [
                self._sums[place] - self._sums[self._group_start],
                self._sums[place] - self._totals_sum,
                self._sums[-1] - self._sums[place + 1],
                below,
            ]
        )[:, filled]
        above = place - self._group_start, place - self._totals
        counts = np.array([*above, len(self._sizes) - place - 1, *range(1, len(below) + 1)])
        agree = np.abs(sums - own[filled]) <= 0.011
        if averages:
            agree |= np.abs(sums / np.maximum(counts, 1)[:, None] - own[filled]) <= 0.051
        is_above = np.arange(len(counts)) < len(above)
        spared = is_above & (counts > 1) & (filled.sum() > 3)  # a stray column may not have been summed
        fits = (agree.sum(axis=1) >= filled.sum() - spared) & (counts > 0)
        if filled.sum() < 2 and not averages:
            fits[2:] = False  # among so many runs of rows, one number fits by chance
        return int(counts[fits].max(initial=0))


def _numbers(cells: list[Cell]) -> list[float]:
    sizes = {cell: np.nan if (size := amount(cell)) is None else size for cell in set(cells)}
    return list(map(sizes.__getitem__, cells))
