"""Rows of cells from an Excel workbook, as the planner sees them on screen."""

import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_datetime

from agent.errors import InputError
from agent.files.sheet.cells import Cell, Row, quoted, trim
from agent.files.sheet.header import header_width
from agent.files.sheet.options import SheetOptions

_Grid = dict[tuple[int, int], Cell]


def xlsx_rows(data: bytes, options: SheetOptions) -> list[Row]:
    """The rows of the worksheet that holds the blocks."""
    values, formulas = _open(data, computed=True), _open(data, computed=False)
    sheets = {sheet.title: _rows(_grid(sheet, formulas[sheet.title])) for sheet in values.worksheets}
    if options.sheet is not None:
        return _named(sheets, options.sheet)
    visible = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
    tables = [title for title in visible if header_width(sheets[title], options.id_column)]
    if len(tables) > 1:
        raise InputError(f"the sheets {', '.join(map(quoted, tables))} all hold blocks. Choose with --sheet")
    return sheets[tables[0]] if tables else max((sheets[title] for title in visible), key=len, default=[])


def _open(data: bytes, *, computed: bool) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
            return openpyxl.load_workbook(io.BytesIO(data), data_only=computed, keep_links=False)
    except Exception as error:  # a damaged workbook fails in the zip, XML or openpyxl layer, in any way
        raise InputError(f"not a readable xlsx workbook ({error}). Save it again as xlsx or CSV") from None


def _named(sheets: dict[str, list[Row]], name: str) -> list[Row]:
    for title, rows in sheets.items():
        if trim(title).casefold() == trim(name).casefold():
            return rows
    raise InputError(f"--sheet {quoted(name)} is not one of {', '.join(map(quoted, sheets))}")


def _grid(sheet: Any, with_formulas: Any) -> _Grid:
    # The public iterators fill in the whole rectangle, and one stray format makes that a million rows.
    grid = {place: _cell(cell, with_formulas._cells.get(place)) for place, cell in sheet._cells.items()}
    for area in sheet.merged_cells.ranges:
        grid.update(dict.fromkeys(area.cells, grid.get((area.min_row, area.min_col), "")))
    return {place: cell for place, cell in grid.items() if cell != ""}


def _rows(grid: _Grid) -> list[Row]:
    by_row: dict[int, list[Cell]] = {}
    for (row, column), cell in sorted(grid.items()):
        cells = by_row.setdefault(row, [])
        cells += [""] * (column - 1 - len(cells))
        cells.append(cell)
    return [Row(number, tuple(cells)) for number, cells in by_row.items()]


def _cell(cell: Any, source: Any) -> Cell:
    value = cell.value
    if value is None:
        never_computed = source is not None and source.data_type == "f" and cell.data_type == "n"
        return "#FORMULA without a saved result" if never_computed else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _number(value, cell.number_format)
    if isinstance(value, datetime):
        shows_only_the_day = is_datetime(cell.number_format.lower()) == "date"
        return value.date() if shows_only_the_day and value.time() == time() else value
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    return value if isinstance(value, date | timedelta) else trim(str(value))


def _number(value: float, number_format: str) -> Cell:
    """The number, or its digits where the format pads them: a 7 shown as 007 is the id 007."""
    if re.fullmatch("00+", number_format) and value % 1 == 0:
        return f"{int(value):0{len(number_format)}}"
    return float(value) if abs(value) < 1e15 else str(value)
