"""Tables as an xlsx workbook that is ready to read and to print."""

import io
import re
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from agent.files.tables import Rows, Value

_DATE_FORMAT = "yyyy-mm-dd hh:mm"
_WIDEST_COLUMN = 110
# What XML cannot hold is spelt as in _xFFFF_, and so is the first _ of any text that looks like that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def xlsx_bytes(sheets: Mapping[str, Rows], text_columns: Collection[str] = ()) -> bytes:
    """What is later typed under the headers in `text_columns` stays text too, so that 007 keeps its zeros."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(rows, start=1):
            for column_number, value in enumerate(row, start=1):
                _put(sheet.cell(row_number, column_number), value)
        _dress(sheet, rows, text_columns)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _put(cell: Any, value: Value) -> None:
    if isinstance(value, str):
        cell.value = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        cell.data_type = "s"  # openpyxl takes a leading = for a formula
        cell.number_format = "@"
    elif isinstance(value, datetime):
        cell.value = value.replace(tzinfo=None)
        cell.number_format = _DATE_FORMAT
    else:
        cell.value = value


def _dress(sheet: Any, rows: Rows, text_columns: Collection[str]) -> None:
    for index, header in enumerate(sheet[1]):
        header.font = Font(bold=True, color="FFFFFF")
        header.fill = PatternFill("solid", fgColor="1F3A5F")
        header.alignment = Alignment(vertical="center")
        column = sheet.column_dimensions[get_column_letter(index + 1)]
        column.width = min(_WIDEST_COLUMN, 3 + max(_length(row[index]) for row in rows if index < len(row)))
        if header.value in text_columns:
            column.number_format = "@"
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"


def _length(value: Value) -> int:
    return len(_DATE_FORMAT) if isinstance(value, datetime) else len(str(value or ""))
