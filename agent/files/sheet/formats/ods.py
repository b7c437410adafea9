"""Grids from an OpenDocument spreadsheet.

Calamine reads the values. It does not tell how they are shown, so that is taken from the document itself:
what is hidden, struck through or merged, and the text that each cell displays.
"""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from xml.etree.ElementTree import Element, fromstring

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from agent.files.sheet.cells import Cell, Grid, Quantity, trim
from agent.files.sheet.formats.worksheet import NEVER_COMPUTED, Worksheet, check_size
from agent.files.sheet.layout.units import unit_named

_TABLE, _STYLE, _TEXT, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "style", "text", "office")
)


_DOWN, _ACROSS = _TABLE + "number-rows-spanned", _TABLE + "number-columns-spanned"
_OWN_STYLE = _TABLE + "style-name"
_PLAIN = re.compile(r"[1-9][\d.,]*")


_Shown = tuple[int, int, Element, str | None]
"""A cell's row, column, element and style."""


def ods_grids(data: bytes, content: bytes) -> list[Grid]:
    """`content` is the archive's content.xml."""
    document = fromstring(content)
    struck_styles = {
        style.get(_STYLE + "name")
        for style in document.iter(_STYLE + "style")
        if any(part.get(_STYLE + "text-line-through-style", "none") != "none" for part in style)
    }
    sheets = []
    for table in document.iterfind(f"*/*/{_TABLE}table"):
        sheet = Worksheet(table.get(_TABLE + "name", ""), hidden=False)
        sheets.append((sheet, list(_shown_cells(table, sheet))))  # this bounds the size, so it goes first
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for (sheet, cells), about in zip(sheets, book.sheets_metadata, strict=True):
        sheet.hidden = about.visible != SheetVisibleEnum.Visible
        values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        for row, column, element, style in cells:
            value = values[row][column] if row < len(values) and column < len(values[row]) else ""
            sheet.put(row, column, _cell(value, element), struck=style in struck_styles)
            if _ACROSS in element.attrib or _DOWN in element.attrib:
                down, across = int(element.get(_DOWN, 1)), int(element.get(_ACROSS, 1))
                sheet.merge(range(row, row + down), range(column, column + across))
    return [sheet.grid("ods") for sheet, _ in sheets]


def _runs(elements: Iterator[Element], what: str) -> Iterator[tuple[range, Element]]:
    """Equal neighbours are stored once, with a count."""
    start, count = 0, f"{_TABLE}number-{what}-repeated"
    for element in elements:
        run = range(start, start + int(element.get(count, 1)))
        yield run, element
        start = run.stop


def _shown_cells(table: Element, sheet: Worksheet) -> Iterator[_Shown]:
    """The cells that are not empty. What is hidden is entered in `sheet` on the way."""
    column_styles: dict[int, str | None] = {}
    for columns, element in _runs(table.iter(_TABLE + "table-column"), "columns"):
        check_size(columns.stop)
        column_styles.update(dict.fromkeys(columns, element.get(_TABLE + "default-cell-style-name")))
        if element.get(_TABLE + "visibility", "visible") != "visible":
            sheet.hidden_columns.update(columns)
    folded = set(table.iterfind(f".//{_TABLE}table-row-group/{_TABLE}table-row"))
    width = 0
    for rows, line in _runs(table.iter(_TABLE + "table-row"), "rows"):
        visibility, has_cells = line.get(_TABLE + "visibility", "visible"), False
        for columns, element in _runs(iter(line), "columns"):
            if len(element) or element.get(_OFFICE + "value-type") or element.get(_TABLE + "formula"):
                if columns.stop > width or not has_cells:
                    width, has_cells = max(width, columns.stop), True
                    check_size(rows.stop * width)
                if visibility == "filter" or (visibility == "collapse" and line not in folded):
                    sheet.hidden_rows.update(rows)
                for column in columns:
                    style = element.get(_OWN_STYLE) or column_styles.get(column)
                    for row in rows:
                        yield row, column, element, style


def _cell(value: object, element: Element) -> Cell:
    if isinstance(value, float) and len(element) == 1 and _PLAIN.fullmatch(element[0].text or ""):
        return value
    shown = trim("\n".join("".join(line.itertext()) for line in element.findall(_TEXT + "p")))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if re.fullmatch(r"0\d+", shown):
            return shown
        unit = None if shown.isdecimal() else unit_named(re.sub(r"^[\d\s.,'-]+|[\d\s.,'-]+$", "", shown))
        return Quantity(float(value), unit) if unit else float(value)
    if element.get(_OFFICE + "value-type") == "time":
        return _duration(element.get(_OFFICE + "time-value", "")) or shown
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return moment if ":" in shown or moment.time() != time() else moment.date()
    never_computed = element.get(_TABLE + "formula") and not element.get(_OFFICE + "value-type")
    return trim(str(value)) or shown or (NEVER_COMPUTED if never_computed and not len(element) else "")


def _duration(text: str) -> timedelta | None:
    """As in PT26H30M00S, which calamine takes for a time of day."""
    match = re.fullmatch(r"PT(\d{1,6})H(\d+)M([\d.]+)S", text)
    return match and timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
