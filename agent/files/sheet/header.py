"""Finding the header among titles and empty rows."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from agent.errors import InputError
from agent.files.sheet.cells import Cell, Row, as_text, quoted

CORNERS = ("low", "likely", "high")
_ID_NAMES = ("block", "block_id", "block_no", "id")


@dataclass(frozen=True)
class Table:
    titles: list[str]
    """One for each column that any row uses; "" where the header is empty."""
    id_index: int
    rows: list[Row]
    """The rows below the header that are not empty."""


def key(title: Cell) -> str:
    """A column name without its letter case, spacing and punctuation: "Due By" is due_by."""
    text = unicodedata.normalize("NFKC", as_text(title)).casefold()
    return re.sub(r"[\s_\-.:()\[\]]+", "_", text).strip("_")


def header_width(rows: Sequence[Row], id_column: str | None) -> int:
    """How many names the header has, or 0 if there is none."""
    return max((_width(row, id_column) for row in rows), default=0)


def find_table(rows: Sequence[Row], id_column: str | None) -> Table:
    """The header is the widest row that names the id column."""
    rows = [row for row in rows if row.filled]
    if not header_width(rows, id_column):
        raise InputError(_no_header(rows, id_column))
    top = max(range(len(rows)), key=lambda index: _width(rows[index], id_column))
    first, last = _header_span(rows, top)
    body = [row for row in rows[last + 1 :] if row.cells != rows[top].cells]  # printouts repeat the header
    if not body:
        raise InputError(f"no blocks below the header in row {rows[top].number}")
    columns = range(max(len(row.cells) for row in rows[first:]))
    titles = _joined(rows[first], rows[last], columns)
    id_index = _id_index(rows[top], id_column)
    assert id_index is not None
    return Table(titles, id_index, body)


def _id_index(row: Row, id_column: str | None) -> int | None:
    keys = [key(cell) if isinstance(cell, str) else "" for cell in row.cells]
    names = _ID_NAMES if id_column is None else (key(id_column),)
    return next((keys.index(name) for name in names if name in keys), None)


def _width(row: Row, id_column: str | None) -> int:
    names = len(set(row.filled))
    return names if names > 1 and _id_index(row, id_column) is not None else 0


def _header_span(rows: Sequence[Row], top: int) -> tuple[int, int]:
    """The header has two rows where station names stand above "low", "likely" and "high"."""
    if top + 1 < len(rows) and _names_corners(rows[top + 1]):
        return top, top + 1
    if top > 0 and _names_corners(rows[top]):
        return top - 1, top
    return top, top


def _names_corners(row: Row) -> bool:
    return set(CORNERS) <= set(map(key, row.cells))


def _joined(upper: Row, lower: Row, columns: range) -> list[str]:
    if upper is lower:
        return [as_text(upper[column]) for column in columns]
    titles, station = [], ""
    for column in columns:
        above, below = as_text(upper[column]), as_text(lower[column])
        station = above or station
        titles.append(f"{station} {below}" if key(below) in CORNERS else below or above)
    return titles


def _no_header(rows: Sequence[Row], id_column: str | None) -> str:
    if not rows:
        return "the sheet is empty"
    widest = max(rows[:20], key=lambda row: len(set(row.filled)))
    seen = ", ".join(map(quoted, widest.filled[:12]))
    return (
        f"no header row with a column {quoted(id_column or 'block')} and a station. "
        f"Row {widest.number} has {seen}. Name the column of block ids with --id-column"
    )
