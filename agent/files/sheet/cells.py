"""Cells, rows and grids, as every kind of file gives them."""

import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple


class Quantity(NamedTuple):
    """A number that its format shows with a unit, such as 1.5 shown as "1.5 h"."""

    value: float
    unit: str


Cell = str | float | Quantity | date | timedelta
"""Trimmed text ("" when empty), or what a workbook holds as a number, date, date and time, or duration."""

_QUOTED_LENGTH = 40
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


@dataclass(frozen=True, slots=True, eq=False)
class GridRow:
    number: int
    """Counted from 1, as a spreadsheet shows it."""
    cells: tuple[Cell, ...]
    hidden: bool = False
    struck: frozenset[int] = frozenset()
    """The columns in which its text is struck through."""

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Grid:
    """A worksheet, a CSV file or one instance of a benchmark. It holds only the rows that are not empty."""

    source: str
    """What kind of file it is from, in words."""
    rows: list[GridRow]
    name: str = ""
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    separator: str | None = None
    """A CSV file's, which says something about its decimal mark."""
    only_times: bool = False
    """Its format allows nothing but ids and station times, so there is nothing to judge."""


def trim(text: str) -> str:
    """Drop what cannot be seen, and join accents to their letters, which macOS keeps apart."""
    if text.isascii() and "\0" not in text:
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def narrow(text: str) -> str:
    """Replace the full-width forms of East Asian keyboards, and every kind of space, by plain ones."""
    return " ".join(text.translate(_FULL_WIDTH).split())


def as_text(cell: Cell) -> str:
    if isinstance(cell, Quantity):
        cell = cell.value
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def quoted(cell: Cell) -> str:
    """The cell for a message: short, and with control characters escaped."""
    text = as_text(cell)
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "…")


def column_letters(index: int) -> str:
    """0 is A, 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
