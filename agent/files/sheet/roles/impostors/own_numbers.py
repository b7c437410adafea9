"""What a column's own numbers give away: a count of the rows, a code, a date, a mark or a constant."""

import re
from collections.abc import Collection
from datetime import timedelta
from statistics import median_low

import numpy as np

from agent.files.sheet.cells import Cell, as_text
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import TIME_UNITS, unit_named
from agent.files.sheet.options import Context
from agent.files.sheet.roles.impostors.verdict import FAR, Sizes, Verdict, in_series
from agent.files.sheet.roles.roles import Station
from agent.files.sheet.values.amounts import clock_parts, own_minutes
from agent.files.sheet.values.dates import short_dates_by_order
from agent.files.sheet.values.moments import could_be_serial
from agent.files.sheet.vocabulary import BRACKETED_UNITS, STATION_OR_OTHER

_PADDED = re.compile(r"0\d+[1-9]\d*|0[1-9]\d+")
_VERY_FAR = 40
_DAWN, _DAY = 6 * 60, 24 * 60
_WEEK = 7 * _DAY


def by_own_numbers(
    station: Station, sizes: dict[Station, Sizes], table: Table, context: Context
) -> Verdict | None:
    column, own = station.likely, sizes[station]
    if column.estimate or column.unit in TIME_UNITS or sounds_like_station(column.name):
        return None
    cells = list(dict.fromkeys(column.filled(table.rows)))
    others = [np.median(each[each > 0]) for each in sizes.values() if each is not own and each.any()]
    if not (others and own.any()):
        return None
    usual = float(median_low(others))
    if any(own_minutes(cell) is not None for cell in cells[:50]):
        return _times_of_day(station, sizes, usual, table)
    is_in_series = in_series(station, sizes)
    return (
        _counting(own, usual, is_in_series=is_in_series)
        or _ranking(own, usual, is_in_series=is_in_series)
        or _too_large(own, usual, cells, context)
        or _padded(station, sizes, table)
        or _by_name(column, float(np.median(own)) / usual, is_in_series=is_in_series)
        or _unvarying(own, usual, is_in_series=is_in_series)
        or _of_another_size(own, usual)
    )


def _times_of_day(
    station: Station, sizes: dict[Station, Sizes], usual: float, table: Table
) -> Verdict | None:
    """Only this column is written as 10:30, and it would take far longer than the others."""

    def is_clock(each: Station) -> bool:
        cells = each.likely.filled(table.rows[:50])
        return all(isinstance(cell, timedelta) or clock_parts(cell) for cell in cells)

    own = sizes[station]
    is_long = np.median(own) >= max(_DAWN, FAR / 2 * usual) and own.min() < own.max() <= _DAY
    if is_long and is_clock(station) and sum(map(is_clock, sizes)) == 1:
        return Verdict("refuse", "could hold times of day")
    return None


def _counting(own: Sizes, usual: float, *, is_in_series: bool) -> Verdict | None:
    """Here and below, `usual` is a typical time at the other stations."""
    if len(own) < 3 or own[0] not in (0, 1) or (np.diff(own) != 1).any():
        return None
    if len(own) > 4:
        return Verdict("leave out", "counts the rows")
    is_doubtful = not is_in_series and (len(own) > 3 or usual > 10)
    return Verdict("refuse" if is_doubtful else "note", "counts the rows")


def _ranking(own: Sizes, usual: float, *, is_in_series: bool) -> Verdict | None:
    """Each of 1, 2, 3 ... or of 10, 20, 30 ... once, in any order."""
    step = own.min()
    if is_in_series or len(own) < 3 or step not in (1, 10) or (np.diff(np.sort(own)) != step).any():
        return None
    is_doubtful = len(own) > 5 or (step == 1 and usual >= FAR * len(own))
    return Verdict("refuse" if is_doubtful else "note", "numbers the blocks, like a rank")


def _padded(station: Station, stations: Collection[Station], table: Table) -> Verdict | None:
    """Some exports write every time as 0060, but one such column among plain ones holds codes."""

    def is_padded(each: Station) -> bool:
        return any(_PADDED.fullmatch(as_text(cell)) for cell in each.likely.filled(table.rows[:50]))

    if is_padded(station) and sum(map(is_padded, stations)) == 1:
        return Verdict("refuse", "holds numbers that start with 0, like codes")
    return None


def _too_large(own: Sizes, usual: float, cells: list[Cell], context: Context) -> Verdict | None:
    filled = own[own != 0]
    least, middle = filled.min(), np.median(filled)
    if least < FAR * usual:
        return None
    if least >= 1000 and all(
        could_be_serial(cell) or short_dates_by_order(cell, context.today) for cell in cells
    ):
        return Verdict("refuse", "could hold dates (if they are due dates, --map COLUMN=due reads them)")
    if len(own) < 2:
        return None
    is_code = (filled % 1 == 0).all() and least >= 100 and (filled % 10 != 0).any()
    if is_code and (filled.max() < 1.1 * least or len(cells) <= len(own) / 2):
        return Verdict(
            "leave out" if least >= 1000 else "refuse", "holds what look like hull numbers or codes"
        )
    is_whole_hours = (filled % 60 == 0).all() and middle <= _WEEK  # as paint takes to dry
    if middle >= _VERY_FAR * usual and least >= 1000 and not is_whole_hours:
        return Verdict("refuse", f"holds numbers over {_VERY_FAR} times those of the other stations")
    return None


def _by_name(column: Column, ratio: float, *, is_in_series: bool) -> Verdict | None:
    """`ratio` is its size against the other stations'. In a series, m2 is a machine and no area."""
    if unit_named(column.name) == "other" and column.word not in BRACKETED_UNITS and not is_in_series:
        return Verdict("refuse", "is headed by a unit that is not time")
    if column.word in STATION_OR_OTHER:
        return Verdict(
            "note" if 1 / 3 <= ratio <= 3 else "refuse", "has a name that may stand for a count or a code"
        )
    return None


def _unvarying(own: Sizes, usual: float, *, is_in_series: bool) -> Verdict | None:
    if usual >= 20 and len(own) > 1 and np.isin(own, (0, 1)).all() and not is_in_series:
        return Verdict(
            "refuse",
            "is 1 for every block, like a quantity" if own.all() else "holds only 0 and 1, like a mark",
        )
    if len(own) < 3 or (own != own[0]).any():
        return None
    is_plausible = is_in_series or usual / FAR < own[0] < usual * FAR or own[0] % 60 == 0
    return Verdict("note" if is_plausible else "refuse", f"is {own[0]:g} for every block")


def _of_another_size(own: Sizes, usual: float) -> Verdict | None:
    middle = np.median(own[own != 0])
    if middle >= FAR * usual or (middle * FAR * 2 <= usual and len(own) > 2):
        return Verdict("note", "holds numbers of quite another size than the other stations")
    return None
