"""Taking a column as a station's time, or as one of its three estimates."""

from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import without_time_word
from agent.files.sheet.options import SheetOptions
from agent.files.sheet.remarks import CellError, Remarks
from agent.files.sheet.roles.roles import Station
from agent.files.sheet.values.durations import NO_DAYS


def check_unit(column: Column, table: Table, options: SheetOptions, remarks: Remarks) -> None:
    """These faults are often in every column, so they are entered to be said once."""
    unit = column.unit or (None if options.time_unit else column.unit_above or table.unit)
    if unit == "days":
        cause = f"{NO_DAYS}. Give the column in hours or minutes, or leave it out with --ignore"
    elif unit == "man-hours" and not options.time_unit:
        cause = (
            "man-hours are not the time that a station takes. If they are the same here, give "
            "--time-unit hours, or else leave the column out with --ignore"
        )
    else:
        column.unit = None if unit == "man-hours" else column.unit
        return
    remarks.fail(column.place, f"{column}:", CellError(cause))


def add_station(column: Column, stations: list[Station], remarks: Remarks) -> str | None:
    """Returns the fault, if there is one."""
    station = next((each for each in stations if _is_same(each, column)), None)
    if station is None:
        station = Station(column.name or ("time" if column.title else f"station_{len(stations) + 1}"))
        stations.append(station)
    other = station.columns.setdefault(column.estimate, column)
    if other is column:
        return None
    if (column.unit == "m") == (other.unit == "m"):
        return f"repeats {other}"
    metres, times = (column, other) if column.unit == "m" else (other, column)
    station.columns[column.estimate] = times
    remarks.leave_out(str(metres), "its unit is not time")
    return None


def _is_same(station: Station, column: Column) -> bool:
    first = station.in_order[0]
    if column.estimate and first.estimate:
        return without_time_word(first.name) == without_time_word(column.name)
    return bool(column.word) and first.word == column.word
