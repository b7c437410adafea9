"""Cells as CSV and xlsx both give them, and the faults found in them."""

import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta

from agent.errors import InputError

Cell = str | float | date | timedelta
"""Trimmed text ("" when empty), or what a workbook holds as a number, date, date and time, or duration."""

_LISTED_FAULTS = 100
_QUOTED_LENGTH = 40
_INVISIBLE = dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\u2060\ufeff"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class CellError(ValueError):
    """Why one cell cannot be read. The caller adds the place."""


class DoubtError(CellError):
    """A cell with two readings. One flag settles all its like, so only the first is reported."""

    def __init__(self, flag: str, text: str) -> None:
        super().__init__(text)
        self.flag = flag


@dataclass(frozen=True)
class Row:
    number: int
    """Counted from 1, as a spreadsheet shows it."""
    cells: tuple[Cell, ...]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


def trim(text: str) -> str:
    """Drop what cannot be seen, and join accents to their letters, which macOS keeps apart."""
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def narrow(text: str) -> str:
    """Replace the full-width forms of East Asian keyboards, and every kind of space, by plain ones."""
    return " ".join(text.translate(_FULL_WIDTH).split())


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def quoted(cell: Cell) -> str:
    """The cell for a message: short, and with control characters escaped."""
    text = as_text(cell)
    return repr(text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "…")


def column_letters(index: int) -> str:
    """0 is A, 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def refuse_if_any(faults: list[str]) -> None:
    """Raise all faults together, so that one round of mending is enough."""
    if len(faults) == 1:
        raise InputError(faults[0])
    if faults:
        lines = faults[:_LISTED_FAULTS]
        if len(faults) > len(lines):
            lines.append(f"and {len(faults) - len(lines)} more")
        raise InputError("\n  ".join([f"{len(faults)} faults", *lines]))
