"""Columns whose unit is in doubt beside those of the other stations."""

import numpy as np

from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.roles.impostors.verdict import FAR, Sizes, Verdict
from agent.files.sheet.roles.roles import Roles, Station
from agent.files.sheet.values.amounts import own_minutes, spelt_parts


def by_unit(column: Column, roles: Roles, table: Table) -> Verdict | None:
    """The unit m is minutes where all the times have it or are spelt as 1h 30m. Beside "min" it is metres."""
    if (column.unit or column.unit_above) != "m":
        return None
    others = [each for each in roles.time_columns if (each.unit or each.unit_above) != "m"]
    cells = [cell for each in others for cell in each.filled(table.rows[:50])]
    if not others or any(spelt_parts(cell) and own_minutes(cell) for cell in cells):
        return None
    if any(each.unit == "minutes" for each in others):
        return Verdict("leave out", "is in metres")
    return Verdict("refuse", "its unit, m, could be metres or minutes")


def check_missing_unit(
    station: Station, sizes: dict[Station, Sizes], table: Table, context: Context, remarks: Remarks
) -> None:
    """Beside "cutting (h)", a column with no unit is in minutes, unless its numbers are those of hours."""
    column, own = station.likely, sizes[station]
    hours = [each for each in sizes if (each.likely.unit or each.likely.unit_above) == "hours"]
    if not hours or column.unit or column.unit_above or table.unit or context.options.time_unit:
        return
    is_plain = all(own_minutes(cell) is None for cell in column.filled(table.rows[:50]))
    if is_plain and 0 < np.median(own) * FAR < np.median([sizes[each] for each in hours]):
        doubt = f"{column} has no unit, and its numbers look like the hours of {hours[0].likely}"
        if (own % 1 != 0).any():
            remarks.faults.append(f"{doubt}. Give --time-unit hours or --time-unit minutes")
        else:
            remarks.note(f"{doubt}. It is read as minutes: see --time-unit")
