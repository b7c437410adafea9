"""Giving each column its role. No column is left out without a fault or a remark."""

import re
from collections.abc import Sequence

from agent.files.sheet.cells import Cell, as_text, quoted
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table, listed
from agent.files.sheet.layout.units import TIME_UNITS, unit_named
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.identity import counts_rows
from agent.files.sheet.roles.names import companion_of, is_headed_start, near_miss, what_name_says
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.roles.station_columns import add_station, check_unit
from agent.files.sheet.values.amounts import amount, is_meant_as_number, spelt_parts, three_estimates
from agent.files.sheet.values.dates import dates_by_order
from agent.files.sheet.values.durations import NO_DAYS
from agent.files.sheet.values.numbers import values_by_mark
from agent.files.sheet.vocabulary import (
    CORNERS,
    DATE_HINTS,
    FIELDS,
    NOTES,
    NOTHING,
    OPERATION_NUMBERS,
    OPERATIONS,
    OWN_FIELDS,
    STATION_OR_DATE,
    words_of,
)

_LONGEST_TIME = 600
"""A larger number under "start" could be a time of day, as 830 is."""
_SAMPLE = 400
"""So many different cells are enough to tell what a column holds."""


class ColumnJudge:
    """Sorts the columns that are still free into fields, notes, stations and those that are left out."""

    def __init__(self, table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
        self._table, self._roles, self._context, self._remarks = table, roles, context, remarks
        self._has_header = any(column.title for column in table.columns)

    def judge(self) -> None:
        free = [column for column in self._table.columns if self._roles.is_free(column)]
        self._take_start_as_station(free)
        # The project's own word for a field goes before any other.
        for column in sorted(free, key=lambda column: column.word not in OWN_FIELDS):
            cells = list(dict.fromkeys(column.filled(self._table.rows)))[:_SAMPLE]
            if fault := self._assign(column, cells):
                self._remarks.faults.append(f"{column}: {fault}")
        for station in self._roles.stations:
            if set(station.columns) not in ({""}, set(CORNERS)):
                self._remarks.faults.append(
                    f"station {quoted(station.name)} needs one column, or three ending in _low, _likely "
                    f"and _high. It has {', '.join(map(str, station.columns.values()))}"
                )

    def _take_start_as_station(self, free: list[Column]) -> None:
        """Stations may be named start, middle and end. A block's start is 0 or rises down the sheet."""
        if self._roles.operation or any(sounds_like_station(column.name) for column in free):
            return
        for column in filter(is_headed_start, free[:1]):
            numbers = [values_by_mark(cell) and amount(cell) for cell in column.filled(self._table.rows)]
            sizes = [size for size in numbers if isinstance(size, float) and 0 < size < _LONGEST_TIME]
            if len(sizes) == len(numbers) and sizes != sorted(sizes) and not column.hidden:
                column.is_station = True
                self._remarks.note(f"{column} is read as a station. If it is none, give {column.ignoring}")

    def _leave_out(self, column: Column, why: str) -> None:
        self._remarks.leave_out(str(column), why)

    def _assign(self, column: Column, cells: list[Cell]) -> str | None:
        """Enter the column in the roles or the remarks, or say why it has no place there."""
        if (
            column.word
            and not column.estimate
            and any(column.word == other.word for other in self._roles.ids)
        ):
            return f"repeats {listed(self._roles.ids)}"
        if column.is_station:
            return self._add_station(column)
        if (field := FIELDS.get(column.word)) and not column.estimate and _fits(field, cells):
            return self._add_field(column, field, cells)
        words = words_of(column.name)
        if column.word in NOTES or (len(words) == 2 and words[0] in NOTES and words[1].isdecimal()):
            self._roles.notes.append(column)
        elif why := self._why_no_station(column, cells):
            self._leave_out(column, why)
        elif column.estimate:
            return self._add_station(column)
        elif (meant := near_miss(column)) == "urgent" and _are_ranks(cells):
            way = f". {flag('order-by', column.handle)} sorts by it" if amount(cells[0]) is not None else ""
            self._leave_out(column, f"it ranks the blocks, but marks none as urgent{way}")
        elif meant:
            mapping = flag("map", f"{column.handle}={'due' if ' ' in meant else meant}")
            return f"did you mean {meant}? Say so with {mapping}, or leave it out with {column.ignoring}"
        elif cells or column.title:
            return self._assign_by_content(column, cells)
        return None

    def _add_field(self, column: Column, field: str, cells: list[Cell]) -> str | None:
        if column.word in STATION_OR_DATE and cells and not any(map(dates_by_order, cells)):
            return (
                f"could be a station or a due date. Give {column.keeping} or "
                f"{flag('map', f'{column.handle}=due')}"
            )
        if column.unit == "days":
            return f"{NO_DAYS}. Give the column in hours or minutes"
        other = self._roles.fields.setdefault(field, column)
        if other is not column and other.word in OWN_FIELDS and column.word not in OWN_FIELDS:
            self._leave_out(column, f"{other} gives the {field}")
        elif other is not column:
            return f"means the same as {other}. Leave one out, as with {column.ignoring}"
        elif column.hidden:
            self._remarks.note(f"{column} is read, although it is hidden")
        return None

    def _why_no_station(self, column: Column, cells: list[Cell]) -> str | None:
        if not cells:
            return None
        units = [parts[-1][1] if (parts := spelt_parts(cell)) else None for cell in cells]
        if set(units) == {"m"} and not column.unit:
            column.unit = "m"
        if meaning := what_name_says(column):
            return f"its name says that it is {meaning}" + self._hint(column, meaning, cells)
        if (column.unit or column.unit_above) == "other" or units.count("other") > len(units) / 2:
            return "its unit is not time"
        if not self._roles.operation and unit_named(column.name) == "man-hours":
            return "it holds man-hours, and names no station"
        if self._roles.operation and column.word in (*OPERATIONS, *OPERATION_NUMBERS):
            return f"{self._roles.operation} names the stations"
        if other := companion_of(column, self._table.columns):
            return f"it only goes with {other}"
        siblings = [other for other in self._table.columns if other.estimate and other.word == column.word]
        if all(other.hidden for other in siblings or [column]):
            return "it is hidden"
        return None

    def _hint(self, column: Column, meaning: str, cells: list[Cell]) -> str:
        if (
            meaning == "a hull number"
            and len(self._roles.ids) == 1
            and len(cells) > 1
            and not self._table.runs_across
        ):
            both = flag("id-column", column.handle, self._roles.ids[0].handle)
            return f". To make it part of the ids, give {both}"
        return ""

    def _assign_by_content(self, column: Column, cells: list[Cell]) -> str | None:
        is_process = sounds_like_station(column.name)
        filled = [cell for cell in column.filled(self._table.rows[:_SAMPLE]) if cell not in NOTHING] or cells
        numbers = sum(
            is_meant_as_number(cell) or (is_process and _tells_of_a_number(cell)) for cell in filled
        )
        are_estimates = all(map(three_estimates, cells)) and (
            is_process or not all(map(dates_by_order, cells))
        )
        says_date = numbers and any(word.endswith(tuple(DATE_HINTS)) for word in words_of(column.name))
        if says_date or (any(map(dates_by_order, cells)) and not are_estimates):
            return (
                f"holds dates. If they are due dates or releases, say so as with "
                f"{flag('map', f'{column.handle}=due')}, or leave it out with {column.ignoring}"
            )
        if not numbers and not any(map(is_meant_as_number, cells)):
            self._leave_out(column, f"it {'holds no times' if cells else 'is empty'}")
        elif self._stands_before_ids(column) and counts_rows(column, self._table.rows):
            self._leave_out(column, "it counts the rows")
        elif not column.title and self._has_header:
            return (
                "holds numbers but has no name. Check for unquoted decimal commas, name it, "
                f"or leave it out with {column.ignoring}"
            )
        elif numbers < len(filled) / 2:
            return f"mixes text and numbers. If it is no station, leave it out with {column.ignoring}"
        else:
            return self._add_station(column)
        return None

    def _stands_before_ids(self, column: Column) -> bool:
        return any(column.index < each.index for each in self._roles.ids[:1])

    def _add_station(self, column: Column) -> str | None:
        check_unit(column, self._table, self._context.options, self._remarks)
        return add_station(column, self._roles.stations, self._remarks)


def _are_ranks(cells: Sequence[Cell]) -> bool:
    """A priority of 1, 2 or 3, or of A, B or C, does not say which ranks are urgent."""
    if cells and all(re.fullmatch(r"[A-E]|P\d", as_text(cell)) for cell in cells):
        return True
    sizes = list(map(amount, cells))
    return None not in sizes and any(size not in (0, 1) for size in sizes)


def _tells_of_a_number(cell: Cell) -> bool:
    """As in "approx. 90 min", and not as in "WPS-12"."""
    return bool(re.search(r"^[(\[~≈ ]*\d|\s\d[\d.,]*\s?[^\W\d]", as_text(cell)))


def _fits(field: str, cells: Sequence[Cell]) -> bool:
    """A column named "unit" may hold anything, and one named "rework" may be a station."""
    if field == "rework":
        return all(amount(cell) in (None, 0, 1) for cell in cells)
    units = (*TIME_UNITS, "days", "m")
    return field != "unit" or (bool(cells) and all(unit_named(as_text(cell)) in units for cell in cells))
