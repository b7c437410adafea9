"""Columns of numbers that pass for stations by their names, but not by what they hold or where they stand."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agent.files.sheet.cells import Cell, GridRow, as_text
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table, listed
from agent.files.sheet.layout.units import TIME_UNITS, unit_named
from agent.files.sheet.options import MINUTES_PER_UNIT, Context
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.names import shape_of
from agent.files.sheet.roles.roles import Roles, Station
from agent.files.sheet.values.amounts import amount, own_minutes, spelt_parts
from agent.files.sheet.values.dates import short_dates_by_order
from agent.files.sheet.values.moments import could_be_serial
from agent.files.sheet.vocabulary import BRACKETED_UNITS, STATION_OR_OTHER, words_of

_Sizes = NDArray[np.float64]
_FAR, _VERY_FAR = 8, 40
"""How many times the other stations' times a column must be to look like a code, and to be no time at all."""


_WEEK = 7 * 24 * 60


class _Verdict(NamedTuple):
    """Sure enough to leave the column out, doubtful enough to refuse the sheet, or only worth a note."""

    weight: Literal["leave out", "refuse", "note"]
    why: str


def unmask_impostors(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    sizes = {station: _sizes(station.likely, table.rows) for station in roles.stations}
    # What is plainly no time goes first, since it would hide a sum of the true times.
    for test in (_by_own_numbers, _by_other_columns):
        for station in [station for station in roles.stations[::-1] if not station.likely.is_station]:
            verdict = test(station, sizes, table, context) if len(sizes) > 1 else None
            if verdict and _apply(verdict, station.likely, remarks):
                del sizes[station]
                roles.stations.remove(station)
    for station in [station for station in roles.stations if not station.likely.is_station]:
        verdict = _by_unit(station.likely, roles, table) or _by_place(station, roles)
        _check_missing_unit(station, sizes, table, context, remarks)
        if verdict and _apply(verdict, station.likely, remarks):
            roles.stations.remove(station)
    _refuse_unnamed_estimates({station: sizes[station] for station in roles.stations}, remarks)


def _apply(verdict: _Verdict, column: Column, remarks: Remarks) -> bool:
    """Whether the column is no longer a station."""
    if verdict.weight == "leave out":
        remarks.leave_out(str(column), f"it {verdict.why}")
    elif verdict.weight == "refuse":
        remarks.faults.append(
            f"{column}: {verdict.why}. Leave it out with {column.ignoring}, "
            f"or give {column.keeping} if it is a station"
        )
    else:
        remarks.note(
            f"{column} is read as a station, although it {verdict.why}. If it is none, give {column.ignoring}"
        )
    return verdict.weight != "note"


def _sizes(column: Column, rows: Sequence[GridRow]) -> _Sizes:
    """Roughly in minutes, and 0 where a cell is no number."""
    factor = MINUTES_PER_UNIT.get(column.unit or column.unit_above or "", 1.0)
    cells = column.cells(rows)
    sizes = {cell: own_minutes(cell) or (amount(cell) or 0) * factor for cell in set(cells)}
    return np.nan_to_num([sizes[cell] for cell in cells], posinf=0, neginf=0).clip(0, 1e15)


def _by_own_numbers(
    station: Station, sizes: dict[Station, _Sizes], table: Table, context: Context
) -> _Verdict | None:
    column, own = station.likely, sizes[station]
    cells = list(dict.fromkeys(column.filled(table.rows)))
    if column.estimate or column.unit in TIME_UNITS or sounds_like_station(column.name) or not own.any():
        return None
    if any(own_minutes(cell) is not None for cell in cells[:50]):
        return None
    typical = [
        np.median(other[other > 0])
        for each, other in sizes.items()
        if each is not station and other.max() > 0
    ]
    usual = float(np.sort(typical)[(len(typical) - 1) // 2]) if typical else 0.0
    if len(own) > 2 and own[0] in (0, 1) and (np.diff(own) == 1).all():
        return _Verdict(
            "leave out" if len(own) > 4 else "refuse" if usual > 10 or len(own) > 3 else "note",
            "counts the rows",
        )
    if usual and (verdict := _by_size(own, usual, cells, context)):
        return verdict
    shapes = [(shape_of(each.name), len(each.name)) for each in sizes]
    is_unit = unit_named(column.name) == "other" and column.word not in BRACKETED_UNITS
    if is_unit and shapes.count((shape_of(column.name), len(column.name))) == 1:
        return _Verdict("refuse", "is headed by a unit that is not time")
    if column.word in STATION_OR_OTHER:
        is_alike = usual / 3 <= np.median(own) <= usual * 3
        return _Verdict("note" if is_alike else "refuse", "has a name that may stand for a count or a code")
    if len(own) > 2 and (own == own[0]).all():
        return _Verdict("note", f"is {as_text(cells[0])} for every block")
    return None


def _by_size(own: _Sizes, usual: float, cells: list[Cell], context: Context) -> _Verdict | None:
    """`usual` is a typical time at the other stations."""
    filled = own[own != 0]
    is_far = filled.min() >= _FAR * usual
    if is_far and all(could_be_serial(cell) or short_dates_by_order(cell, context.today) for cell in cells):
        return _Verdict("refuse", "could hold dates (if they are due dates, --map COLUMN=due reads them)")
    is_code = (filled % 1 == 0).all() and filled.min() >= 100 and (filled % 10 != 0).any()
    is_clustered = filled.max() < 1.1 * filled.min() or len(cells) <= len(own) / 2
    if is_far and is_code and is_clustered and len(own) > 1:
        return _Verdict(
            "leave out" if filled.min() >= 1000 else "refuse", "holds what look like hull numbers or codes"
        )
    is_huge = np.median(filled) >= _VERY_FAR * usual and filled.min() >= 1000 and len(own) > 1
    if is_huge and ((filled % 60 != 0).any() or np.median(filled) > _WEEK):
        return _Verdict("refuse", f"holds numbers over {_VERY_FAR} times those of the other stations")
    if usual >= 20 and (filled == 1).all() and len(own) > 1:
        what = "is 1 for every block, like a quantity" if own.all() else "holds only 0 and 1, like a mark"
        return _Verdict("refuse", what)
    if np.median(filled) >= _FAR * usual or (np.median(filled) * _FAR * 2 <= usual and len(own) > 2):
        return _Verdict("note", "holds numbers of quite another size than the other stations")
    return None


def _by_other_columns(
    station: Station, sizes: dict[Station, _Sizes], table: Table, context: Context
) -> _Verdict | None:
    """A sum or an average of all the others, or the sum of some neighbours."""
    stations, own = list(sizes), sizes[station]
    place = stations.index(station)
    others = stations[:place] + stations[place + 1 :]
    evidence = len(np.unique(own[own != 0]))  # one row can be a sum by chance, and many cannot
    runs = [stations[start:place] for start in range(place - 1)]
    runs += [stations[place + 1 : end] for end in range(place + 3, len(stations) + 1)]
    for run in (others, *runs):
        parts = [sizes[each] for each in run if sizes[each].any()]
        if len(parts) < 2 or any((part == own).all() for part in parts):
            continue
        total = np.sum(parts, axis=0)
        if run is others and len(own) > 2 and np.allclose(own, np.cumsum(total)):
            return _Verdict("leave out", "is a running total of the other stations")
        scales = {1.0: "sum"} | (
            {1 / 60: "sum", 60.0: "sum", 1 / len(run): "average"} if run is others else {}
        )
        for scale, what in scales.items():
            if np.allclose(own, total * scale, rtol=1e-6, atol=0.006 if scale == 1 else 0.051):
                rows = len(np.unique(np.stack(parts), axis=1).T)
                is_sure = rows >= (3 if run is others and scale == 1 else 4) and evidence > 1
                whose = "the other stations" if run is others else listed([each.likely for each in run])
                if is_sure and not sounds_like_station(station.name):
                    return _Verdict("leave out", f"is the {what} of {whose}")
                return _Verdict("note", f"is the {what} of {whose}") if rows > 1 or run is others else None
    return None


def _by_unit(column: Column, roles: Roles, table: Table) -> _Verdict | None:
    """ "m" is minutes where all the times have it or are spelt as 1h 30m. Beside "min" it is metres."""
    if (column.unit or column.unit_above) != "m":
        return None
    others = [each for each in roles.time_columns if (each.unit or each.unit_above) != "m"]
    cells = [cell for each in others for cell in each.filled(table.rows[:50])]
    if not others or any(spelt_parts(cell) and own_minutes(cell) for cell in cells):
        return None
    if any(each.unit == "minutes" for each in others):
        return _Verdict("leave out", "is in metres")
    return _Verdict("refuse", "its unit, m, could be metres or minutes")


def _check_missing_unit(
    station: Station, sizes: dict[Station, _Sizes], table: Table, context: Context, remarks: Remarks
) -> None:
    """Beside "cutting (h)", a column with no unit is in minutes, unless its numbers are those of hours."""
    column, own = station.likely, sizes[station]
    hours = [each for each in sizes if (each.likely.unit or each.likely.unit_above) == "hours"]
    if not hours or column.unit or column.unit_above or table.unit or context.options.time_unit:
        return
    is_plain = all(own_minutes(cell) is None for cell in column.filled(table.rows[:50]))
    if is_plain and 0 < np.median(own) * _FAR < np.median([sizes[each] for each in hours]):
        doubt = f"{column} has no unit, and its numbers look like the hours of {hours[0].likely}"
        if (own % 1 != 0).any():
            remarks.faults.append(f"{doubt}. Give --time-unit hours or --time-unit minutes")
        else:
            remarks.note(f"{doubt}. It is read as minutes: see --time-unit")


def _by_place(station: Station, roles: Roles) -> _Verdict | None:
    column = station.likely
    if roles.operation:
        return None
    if roles.ids and column.index < roles.ids[0].index and not sounds_like_station(column.name):
        # A running number or hull number usually stands there.
        return _Verdict("refuse", "numbers left of the block ids")
    before = [
        each.index for other in roles.stations[: roles.stations.index(station)] for each in other.in_order
    ]
    between = [each for each in roles.fields.values() if before and max(before) < each.index < column.index]
    if between and not column.estimate and not sounds_like_station(column.name):
        # A weight or a price at the end of the row would pass for one more station.
        return _Verdict("refuse", f"{between[0]} parts it from the stations")
    return None


def _refuse_unnamed_estimates(sizes: dict[Station, _Sizes], remarks: Remarks) -> None:
    """Three columns of one name that rise in every row are estimates, under words that are not known here."""
    groups: dict[tuple[str, ...], list[Station]] = defaultdict(list)
    for station in sizes:
        if not station.likely.estimate and not station.likely.is_station:
            groups[words_of(re.sub(r"(?<=\D)(?=\d+$)", " ", station.name))[:-1]].append(station)
    triples = [group for stem, group in groups.items() if stem and len(group) == 3]
    rising = [
        (low, mid, high)
        for low, mid, high in triples
        if (np.diff([sizes[low], sizes[mid], sizes[high]], axis=0) >= 0).all()
    ]
    if rising and len(rising) == len(triples) and len(rising) * len(sizes[rising[0][0]]) >= 4:
        columns = [station.likely for station in rising[0]]
        everything = flag("keep", *(station.likely.handle for group in rising for station in group))
        remarks.faults.append(
            f"{listed(columns)} rise in every row, like three estimates of one time. If they are, end their "
            f"names in _low, _likely and _high. If they are stations, give {everything}"
        )
