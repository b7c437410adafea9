"""The station times of each row, as triangles."""

from collections.abc import Sequence
from functools import cache
from operator import le

from agent.files.account import some_of
from agent.files.sheet.cells import Cell, GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import TIME_UNITS, unit_named
from agent.files.sheet.options import SheetOptions
from agent.files.sheet.remarks import CellError, Remarks
from agent.files.sheet.roles.roles import Roles, Station
from agent.files.sheet.values.amounts import three_estimates
from agent.files.sheet.values.durations import Durations, colons_mean_seconds
from agent.files.sheet.values.numbers import Numbers
from line_model import Triangle


class StationTimes:
    def __init__(
        self, table: Table, roles: Roles, numbers: Numbers, options: SheetOptions, remarks: Remarks
    ) -> None:
        self._table, self._remarks, self._spread = table, remarks, options.spread or (0, 0)
        self._stations = [station.in_order for station in roles.stations]
        self._unit_column = roles.fields.get("unit")
        cells = {column: column.filled(table.rows) for column in roles.time_columns}
        in_minutes = [cell for column in cells if _stated_unit(column) == "minutes" for cell in cells[column]]
        colons_are_seconds = colons_mean_seconds(list(dict.fromkeys(in_minutes)))
        self._durations = {
            column: Durations(
                column,
                filled,
                column.unit or options.time_unit or _stated_unit(column) or table.unit,
                numbers,
                options,
                remarks,
                colons_are_seconds=_stated_unit(column) == "minutes" and colons_are_seconds,
            )
            for column, filled in cells.items()
        }
        # Columns that are read alike share one reader, and so what it has worked out.
        alike = {each.unit: each for each in self._durations.values() if each.has_only_numbers}
        self._durations = {
            column: alike[each.unit] if each.has_only_numbers else each
            for column, each in self._durations.items()
        }
        overruled = {column.unit_above or table.unit for column in cells} - {None, options.time_unit}
        if options.time_unit and overruled:
            remarks.note(f"--time-unit {options.time_unit} overrules the sheet's {overruled.pop()}")
        self._regular = {} if self._unit_column else self._read_by_column()

    def unit_of(self, station: Station) -> str | None:
        """In words. None if nothing gives one, so that minutes were taken."""
        if self._unit_column:
            return f"as {self._unit_column} says"
        units = {self._durations[column].unit for column in station.columns.values()}
        return some_of(sorted(filter(None, units))) or None

    def read(self, row: GridRow) -> tuple[Triangle, ...]:
        """A station whose cells fail is missing from the result, and is entered in the remarks."""
        if triangles := self._regular.get(row):
            return triangles
        unit = unit_named(as_text(row[self._unit_column.index])) if self._unit_column else None
        return tuple(filter(None, [self._triangle(row, columns, unit) for columns in self._stations]))

    def _read_by_column(self) -> dict[GridRow, tuple[Triangle, ...]]:
        """All rows at once, which is far quicker. It gives up if any cell needs a closer look."""
        stations = []
        for columns in self._stations:
            try:
                times = [
                    self._durations[each].station_times(each.cells(self._table.rows)) for each in columns
                ]
            except CellError:
                return {}
            if len(times) == 1:
                stations.append(list(map(cache(self._widened), times[0])))
            elif len(times) == 3 and all(map(le, *times[:2])) and all(map(le, *times[1:])):
                stations.append(list(map(Triangle, *times)))
            else:
                return {}
        return dict(zip(self._table.rows, zip(*stations, strict=True), strict=False))

    def _widened(self, time: float) -> Triangle:
        down, up = self._spread
        return Triangle(round(time * (1 - down), 9), time, round(time * (1 + up), 9))

    def _triangle(self, row: GridRow, columns: Sequence[Column], unit: str | None) -> Triangle | None:
        cells = [row[column.index] for column in columns]
        if len(cells) == 3 and cells[0] == cells[2] == "":
            columns, cells = columns[1:2], cells[1:2]  # only the likely time is known
        elif len(cells) == 1 and isinstance(cells[0], str) and (parts := three_estimates(cells[0])):
            columns, cells = [columns[0]] * 3, parts
        times = []
        for column, cell in zip(columns, cells, strict=True):
            try:
                times.append(self._durations[column].station_time(cell, None if column.unit else unit))
            except CellError as error:
                self._fail(row, column, error)
        if len(times) == len(cells) == 1:
            return self._widened(times[0])
        if not len(times) == len(cells) == 3:
            return None
        if not times[0] <= times[1] <= times[2]:
            self._fail(row, columns[1], CellError(f"low, likely and high must rise, but are {_typed(cells)}"))
        return Triangle(*times)

    def _fail(self, row: GridRow, column: Column, error: CellError) -> None:
        place = self._table.place(row)
        way_out = "" if column.estimate else f"If it is no station, leave it out with {column.ignoring}"
        self._remarks.fail(place, f"{place}, {column}:", error, way_out)


def _stated_unit(column: Column) -> str | None:
    return column.unit or (column.unit_above if column.unit_above in TIME_UNITS else None)


def _typed(cells: Sequence[Cell]) -> str:
    return ", ".join(text if (text := as_text(cell)).isprintable() else quoted(cell) for cell in cells)
