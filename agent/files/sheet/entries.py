"""From rows of cells to blocks, with every fault of the sheet in one report."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import pairwise
from typing import TypeVar

from agent.files.sheet.cells import Cell, CellError, DoubtError, Row, as_text, quoted, refuse_if_any
from agent.files.sheet.columns import DUE_FIELDS, MOMENT_FIELDS, Column, Layout, Station, lay_out
from agent.files.sheet.header import CORNERS, find_table
from agent.files.sheet.options import SheetOptions
from agent.files.sheet.totals import ends_with_sums, is_labelled_total
from agent.files.sheet.values import Times, read_id, read_ids, read_pin, read_urgent
from agent.files.work import Due, Entry, Moment, Work
from line_model import Block, Triangle

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Context:
    options: SheetOptions
    zone: tzinfo
    line_stations: Sequence[str]
    whole: bool


def read_sheet(rows: Sequence[Row], context: Context, separator: str | None = None) -> Work:
    """`separator` is a CSV file's, which says something about its decimal mark."""
    table = find_table(rows, context.options.id_column)
    layout = lay_out(table, context.options.ignore, context.line_stations)
    totals = [row for row in table.rows if is_labelled_total(row, table.id_index)]
    body = [row for row in table.rows if row not in totals]
    reader = _RowReader(layout, body, context, separator)
    entries = tuple(filter(None, map(reader.entry, body)))
    faults = layout.faults + reader.faults
    if not body:
        faults.append("no blocks below the header")
    if not faults and ends_with_sums(entries):
        faults.append(f"row {body[-1].number} holds the sums of the rows above. Delete it, or name it Total")
    refuse_if_any(faults)
    notes = layout.notes + [f"row {row.number} is not read: it is a total" for row in totals]
    return Work(entries, tuple(station.name for station in layout.stations), notes=tuple(notes))


class _RowReader:
    def __init__(self, layout: Layout, rows: list[Row], context: Context, separator: str | None) -> None:
        def cells(columns: Iterable[Column | None]) -> list[Cell]:
            return [row[column.index] for column in columns if column for row in rows]

        self.faults: list[str] = []
        self._layout = layout
        self._context = context
        self._time_columns = [column for station in layout.stations for column in station.columns.values()]
        moments = cells(map(layout.fields.get, MOMENT_FIELDS))
        self._times = Times(cells(self._time_columns), moments, context.options, context.zone, separator)
        self._ids = set(map(as_text, cells([layout.id])))
        self._urgent_marks = set(cells([layout.fields.get("urgent")]))
        self._row_of: dict[str, int] = {}
        self._flags_asked_for: set[str] = set()
        self._bad_cells = 0

    def entry(self, row: Row) -> Entry | None:
        """None if the row has a fault."""
        if len(self._time_columns) > 1 and not any(
            self._is_time(row, column) for column in self._time_columns
        ):
            self.faults.append(
                f"row {row.number} ({quoted(row.filled[0])}) has no station times. "
                "Fill them in, or delete the row if it holds units or a remark"
            )
            return None
        bad_before = self._bad_cells
        block = Block(
            id=self._read(row, self._layout.id, lambda cell: self._new_id(cell, row)) or "",
            times=tuple(filter(None, [self._triangle(row, station) for station in self._layout.stations])),
            urgent=bool(self._field(row, "urgent", lambda cell: read_urgent(cell, self._urgent_marks))),
            after=self._field(row, "after", self._after) or (),
            pin=self._field(row, "pin", read_pin),
        )
        entry = Entry(block, self._due(row), self._moment(row, "release"))
        return entry if self._bad_cells == bad_before else None

    @staticmethod
    def _is_time(row: Row, column: Column) -> bool:
        return any(map(str.isdigit, as_text(row[column.index])))

    def _fault(self, row: Row, column: Column, cause: object, *, report: bool = True) -> None:
        self._bad_cells += 1
        if report:
            self.faults.append(f"row {row.number}, {column}: {cause}")

    def _read(self, row: Row, column: Column, read: Callable[[Cell], _Value]) -> _Value | None:
        try:
            return read(row[column.index])
        except DoubtError as doubt:
            self._fault(row, column, doubt, report=doubt.flag not in self._flags_asked_for)
            self._flags_asked_for.add(doubt.flag)
        except CellError as error:
            self._fault(row, column, error)
        return None

    def _field(self, row: Row, name: str, read: Callable[[Cell], _Value]) -> _Value | None:
        column = self._layout.fields.get(name)
        return self._read(row, column, read) if column else None

    def _new_id(self, cell: Cell, row: Row) -> str:
        block_id = read_id(cell)
        if (first := self._row_of.setdefault(block_id, row.number)) != row.number:
            raise CellError(f"block {quoted(block_id)} is already in row {first}")
        return block_id

    def _after(self, cell: Cell) -> tuple[str, ...]:
        ids = read_ids(cell, self._ids)
        if self._context.whole and (unknown := [name for name in ids if name not in self._ids]):
            raise CellError(f"the sheet has no block {', '.join(map(quoted, unknown))}")
        return ids

    def _duration(self, row: Row, column: Column) -> float | None:
        return self._read(row, column, lambda cell: self._times.duration(cell, column))

    def _moment(self, row: Row, name: str) -> Moment | None:
        return self._field(row, name, lambda cell: self._times.moment(cell, self._layout.fields[name]))

    def _triangle(self, row: Row, station: Station) -> Triangle | None:
        columns = [station.columns[corner] for corner in ("", *CORNERS) if corner in station.columns]
        if (
            "" not in station.columns
            and len(columns) == 3
            and row[columns[0].index] == row[columns[2].index] == ""
        ):
            columns = columns[1:2]  # only the likely time is known
        times = [time for column in columns if (time := self._duration(row, column)) is not None]
        if len(times) == len(columns) == 1:
            down, up = self._context.options.spread or (0, 0)
            return Triangle(round(times[0] * (1 - down), 9), times[0], round(times[0] * (1 + up), 9))
        if not len(times) == len(columns) == 3:
            return None
        if times != sorted(times):
            typed = ", ".join(as_text(row[column.index]) for column in columns)
            self._fault(row, columns[1], f"low, likely and high must rise, but are {typed}")
        return Triangle(*times)

    def _due(self, row: Row) -> Due | None:
        bad_before = self._bad_cells
        corners = [self._moment(row, name) for name in DUE_FIELDS]
        given = {name: corner for name, corner in zip(DUE_FIELDS, corners, strict=True) if corner is not None}
        if not given or self._bad_cells > bad_before:
            return None
        for (name, corner), (later_name, later) in pairwise(given.items()):
            if cause := _disorder(corner, later):
                self._fault(row, self._layout.fields[later_name], f"{cause} {self._layout.fields[name]}")
        # A side with one date is a sharp edge.
        early: list[Moment | None] = [given[name] for name in DUE_FIELDS[:2] if name in given] or [None]
        late = [given[name] for name in DUE_FIELDS[2:] if name in given]
        if not late:
            self._fault(row, self._layout.fields[next(iter(given))], "needs a due_by or due_latest as well")
            return None
        return early[0], early[-1], late[0], late[-1]


def _disorder(first: Moment, second: Moment) -> str | None:
    if isinstance(first, datetime) and isinstance(second, datetime):
        return "is earlier than" if second.timestamp() < first.timestamp() else None
    if isinstance(first, datetime) or isinstance(second, datetime):
        return "must be of the same kind, date or number, as"
    return "is earlier than" if second < first else None
