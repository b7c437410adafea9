"""From the rows of a table to blocks."""

from collections.abc import Callable, Mapping
from datetime import datetime, tzinfo
from itertools import pairwise
from typing import TypeVar

from agent.files.sheet.cells import Cell, GridRow, as_text, quoted
from agent.files.sheet.layout.table import Table
from agent.files.sheet.options import MINUTES_PER_UNIT, Context
from agent.files.sheet.remarks import CellError, Remarks
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.values.fields import read_ids, read_mark, read_pin, read_zone
from agent.files.sheet.values.moments import Moments
from agent.files.sheet.values.numbers import Numbers
from agent.files.sheet.values.station_times import StationTimes
from agent.files.sheet.vocabulary import DUE_FIELDS, MOMENT_FIELDS, NOTHING
from agent.files.work import Due, Moment, WorkItem
from line_model import Block

_Value = TypeVar("_Value")


class RowReader:
    """Reads each row as a block, and enters what fails in the remarks."""

    def __init__(
        self,
        table: Table,
        roles: Roles,
        ids: Mapping[GridRow, str],
        separator: str | None,
        context: Context,
        remarks: Remarks,
    ) -> None:
        self._table, self._roles, self._ids, self._whole = table, roles, ids, context.whole
        self._remarks, self._known_ids = remarks, set(ids.values())
        self._time_columns = roles.time_columns
        options = context.options
        moments = {roles.fields[name]: self._cells(name) for name in MOMENT_FIELDS if name in roles.fields}
        filled = [*(column.filled(table.rows) for column in self._time_columns), *moments.values()]
        numbers = Numbers(set().union(*filled), options.decimal, separator)
        self.times = StationTimes(table, roles, numbers, options, remarks)
        unit = options.time_unit or (table.unit if table.unit in MINUTES_PER_UNIT else None)
        self._moments = Moments(moments, unit, self._least_work(), numbers, context, remarks)
        self._due_fields = [name for name in DUE_FIELDS if name in roles.fields]
        self._marks = {name: set(self._cells(name)) for name in ("urgent", "rework")}

    def item(self, row: GridRow) -> WorkItem | None:
        """None if the row has a fault."""
        if len(self._time_columns) > 1 and not any(_is_time(row[each.index]) for each in self._time_columns):
            place = self._table.place(row)
            cause = "has no station times. Fill them in, or delete the row if it holds units or a remark"
            self._remarks.fail(place, f"{place} ({quoted(row.filled[0])})", CellError(cause))
            return None
        failures = self._remarks.failures
        block = Block(
            id=self._ids.get(row, ""),
            times=self.times.read(row),
            urgent=self._mark(row, "urgent"),
            after=self._field(row, "after", self._after) or (),
            pin=self._field(row, "pin", read_pin),
        )
        zone = self._field(row, "zone", read_zone)
        notes = "; ".join(as_text(cell) for each in self._roles.notes if (cell := row[each.index]) != "")
        item = WorkItem(
            block, self._due(row, zone), self._moment(row, "release", zone), notes, self._mark(row, "rework")
        )
        return item if block.id and self._remarks.failures == failures else None

    def _cells(self, name: str) -> list[Cell]:
        column = self._roles.fields.get(name)
        return column.filled(self._table.rows) if column else []

    def _least_work(self) -> float:
        likely = [station.likely.index for station in self._roles.stations]
        return min(sum(amount(row[index]) or 0 for index in likely) for row in self._table.rows[:500])

    def _fail(self, row: GridRow, name: str, error: CellError) -> None:
        place, column = self._table.place(row), self._roles.fields[name]
        way_out = f"To do without it, give {column.ignoring}"
        self._remarks.fail(place, f"{place}, {column}:", error, way_out)

    def _field(self, row: GridRow, name: str, read: Callable[[Cell], _Value]) -> _Value | None:
        column = self._roles.fields.get(name)
        if column is None or (cell := row[column.index]) == "":
            return None
        try:
            return read(cell)
        except CellError as error:
            self._fail(row, name, error)
            return None

    def _mark(self, row: GridRow, name: str) -> bool:
        return bool(self._field(row, name, lambda cell: read_mark(cell, self._marks[name])))

    def _after(self, cell: Cell) -> tuple[str, ...]:
        ids = read_ids(cell, self._known_ids)
        if self._whole and (unknown := [name for name in ids if name not in self._known_ids]):
            raise CellError(f"the sheet has no block {', '.join(map(quoted, unknown))}")
        return ids

    def _moment(self, row: GridRow, name: str, zone: tzinfo | None) -> Moment | None:
        return self._field(row, name, lambda cell: self._moments.read(cell, self._roles.fields[name], zone))

    def _due(self, row: GridRow, zone: tzinfo | None) -> Due | None:
        failures = self._remarks.failures
        given = {
            name: corner for name in self._due_fields if (corner := self._moment(row, name, zone)) is not None
        }
        if not given or self._remarks.failures > failures:
            return None
        for (name, corner), (later_name, later) in pairwise(given.items()):
            if cause := disorder(corner, later):
                self._fail(row, later_name, CellError(f"{cause} {self._roles.fields[name]}"))
        # A side with one date is a sharp edge.
        early: list[Moment | None] = [given[name] for name in DUE_FIELDS[:2] if name in given] or [None]
        late = [given[name] for name in DUE_FIELDS[2:] if name in given]
        if not late:
            self._fail(row, next(iter(given)), CellError("needs a due_by or due_latest as well"))
            return None
        return early[0], early[-1], late[0], late[-1]


def _is_time(cell: Cell) -> bool:
    return isinstance(cell, float) or cell in NOTHING or any(map(str.isdigit, as_text(cell)))


def disorder(first: Moment, second: Moment) -> str | None:
    """Why the second cannot follow the first, if it cannot."""
    if isinstance(first, datetime) and isinstance(second, datetime):
        return "is earlier than" if second.timestamp() < first.timestamp() else None
    if isinstance(first, datetime) or isinstance(second, datetime):
        return "must be of the same kind, date or number, as"
    return "is earlier than" if second < first else None
