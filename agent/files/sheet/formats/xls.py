"""Grids from a workbook in Excel's old xls format."""

import io
from datetime import datetime
from typing import Any

import xlrd

from agent.files.sheet.cells import Cell, Grid, trim
from agent.files.sheet.formats.worksheet import Worksheet, number_reader

_EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))


def xls_grids(data: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_worksheet(book, sheet).grid("xls") for sheet in book.sheets()]


def _worksheet(book: Any, source: Any) -> Worksheet:
    sheet = Worksheet(source.name, bool(source.visibility))
    sheet.hidden_rows = {
        row for row, info in source.rowinfo_map.items() if info.hidden and not info.outline_level
    }
    sheet.hidden_columns = {column for column, info in source.colinfo_map.items() if info.hidden}
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            style = book.xf_list[cell.xf_index]
            struck = bool(book.font_list[style.font_index].struck_out)
            sheet.put(row, column, _value(book, cell, style), struck=struck)
    for top, bottom, left, right in source.merged_cells:
        sheet.merge(range(top, bottom), range(left, right))
    return sheet


def _value(book: Any, cell: Any, style: Any) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        # The date formats that are built into East Asian versions of Excel are not spelt out in the file.
        unspelt = "yyyy-mm-dd" if cell.ctype == xlrd.XL_CELL_DATE else ""
        spelling = getattr(book.format_map.get(style.format_key), "format_str", None) or unspelt
        return number_reader(spelling, _EPOCHS[book.datemode])(float(cell.value))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return trim(cell.value)
