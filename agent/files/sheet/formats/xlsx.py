"""Grids from an xlsx workbook, as the planner sees it on screen."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_ISO8601

from agent.files.sheet.cells import Cell, Grid, trim
from agent.files.sheet.formats.worksheet import NEVER_COMPUTED, Worksheet, number_reader

_Style = tuple[Callable[[float], Cell], bool]
"""What a number means, and whether the text is struck through."""
_LAST_COLUMN = 16_384
_CHUNK = 32 * 1024


def xlsx_grids(data: bytes) -> list[Grid]:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not use
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    return [_SheetReader(sheet).read().grid("xlsx") for sheet in book.worksheets]


class _SheetReader:
    """Walks a worksheet's cells once, with openpyxl's strings and styles.

    openpyxl's fast reader does not tell what is hidden or merged. Its full one is several times slower, and
    must read the file twice to find a formula that has no result.
    """

    def __init__(self, sheet: Any) -> None:
        self._source = sheet
        self._sheet = Worksheet(sheet.title, sheet.sheet_state != "visible")
        self._style = cache(self._look_up_style)
        self._is_filtered = False
        self._folded: set[int] = set()

    def read(self) -> Worksheet:
        row = -1
        with self._source._get_source() as xml:
            for element in _rows_then_layout(xml):
                namespace, _, name = element.tag.rpartition("}")
                if name == "row":
                    row = int(float(element.get("r", row + 2))) - 1
                    self._read_row(row, element, namespace + "}")
                else:
                    self._read_layout(name, element)
        if self._is_filtered:  # otherwise they are only folded away under their subtotal
            self._sheet.hidden_rows |= self._folded
        return self._sheet

    def _read_layout(self, name: str, element: Element) -> None:
        if name == "col" and _is_hidden(element, "width"):
            last = min(int(element.attrib["max"]), _LAST_COLUMN)
            self._sheet.hidden_columns.update(range(int(element.attrib["min"]) - 1, last))
        elif name == "mergeCell":
            left, top, right, bottom = range_boundaries(element.attrib["ref"])
            if left and top and right and bottom:
                self._sheet.merge(range(top - 1, bottom), range(left - 1, right))
        elif name == "filterColumn":
            self._is_filtered = True

    def _read_row(self, row: int, element: Element, namespace: str) -> None:
        if _is_hidden(element, "ht"):
            (self._sheet.hidden_rows if element.get("outlineLevel", "0") == "0" else self._folded).add(row)
        column, value_tag, cells = -1, namespace + "v", {}
        for cell in element:
            place = cell.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) - 1 if place else column + 1
            read_number, struck = self._style(cell.get("s"))
            kind, text = cell.get("t", "n"), cell.findtext(value_tag)
            value = read_number(float(text)) if text and kind == "n" else self._other(cell, text, namespace)
            if struck:
                self._sheet.put(row, column, value, struck=True)
            if value != "":
                cells[column] = value
        if cells:
            self._sheet.cells[row] = cells

    def _other(self, cell: Element, text: str | None, namespace: str) -> Cell:
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            runs = [
                part for string in cell for part in string if part.tag != namespace + "rPh"
            ]  # no furigana
            return trim(_unescaped("".join(text for run in runs for text in run.itertext())))
        if not text:
            return NEVER_COMPUTED if kind == "n" and cell.find(namespace + "f") is not None else ""
        if kind == "s":
            return trim(_unescaped(str(self._source._shared_strings[int(text)])))
        if kind == "b":
            return "TRUE" if text in ("1", "true") else "FALSE"
        if kind == "d":
            return str(from_ISO8601(text))
        return trim(text)

    def _look_up_style(self, number: str | None) -> _Style:
        sample = ReadOnlyCell(self._source, 1, 1, None, style_id=int(number or 0))
        return number_reader(sample.number_format or "", self._source.parent.epoch), bool(sample.font.strike)


def _rows_then_layout(xml: IO[bytes]) -> Iterator[Element]:
    """Each row as soon as it is parsed, and then the other elements. `iterparse` would stop at every cell."""
    builder = TreeBuilder()
    holder, parser = builder.start("holder", {}), XMLParser(target=builder)
    while chunk := xml.read(_CHUNK):
        parser.feed(chunk)
        if (rows := holder.find("*/{*}sheetData")) is not None:
            yield from rows[:-1]
            del rows[:-1]
    parser.close()
    yield from holder.iter()


def _unescaped(text: str) -> str:
    """The format spells as _x000D_ what XML cannot hold. Half of a surrogate pair is no text, so it stays."""
    return (
        re.sub("_x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)
        if "_x" in text
        else text
    )


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0
