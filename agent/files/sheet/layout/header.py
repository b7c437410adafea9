"""Finding the header among titles and empty rows."""

import re
from collections.abc import Collection, Sequence

from agent.errors import InputError
from agent.files.sheet.cells import GridRow, as_text, quoted
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.units import unit_named
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import (
    ESTIMATE_LETTERS,
    ESTIMATES,
    IDS,
    NOTHING,
    OPERATIONS,
    PLAIN_IDS,
    squeeze,
    words_of,
)

HEADER_DEPTH = 300
"""How many rows are searched for the header."""


def header_width(rows: Sequence[GridRow], id_column: str | None, ids: Collection[str] = IDS) -> int:
    """How many names the widest row has that names the id column, or 0 if there is none."""
    return max((_width(row, id_column, ids) for row in rows[:HEADER_DEPTH]), default=0)


def has_times(rows: Sequence[GridRow]) -> bool:
    return any(_numbers(row) and len(row.filled) > 1 for row in rows[:HEADER_DEPTH])


def find_header(rows: Sequence[GridRow], id_column: str | None) -> range:
    """Which of the rows are the header. It is empty if the numbers start with no heading above them."""
    if not rows:
        raise InputError("the sheet is empty")
    rows = rows[:HEADER_DEPTH]
    top = _row_naming_ids(rows, id_column)
    if top is None:
        top = next((place for place, row in enumerate(rows[:9]) if _heads_blocks(row)), None)
    if top is None:
        body = _first_row_of_numbers(rows)
        while (
            body > 1
            and _numbers(rows[body - 1])
            and not _numbers_columns(rows[body - 1], rows[body : body + 4])
        ):
            body -= 1  # a first row with gaps
        top = body - 1
        while top > 0 and (_names_estimates(rows[top]) or _names_units(rows[top])):
            top -= 1
        if top < 0 or len(set(rows[top].filled)) < min(2, len(rows[body].filled)) * (top == body - 1):
            return range(body, body)
    first = top - 1 if top > 0 and _stands_over(rows[top - 1], rows[top]) else top
    last = top
    while last + 1 < len(rows) and last < top + 2 and _continues(rows[last + 1], rows[top]):
        last += 1
    return range(first, last + 1)


def _row_naming_ids(rows: Sequence[GridRow], id_column: str | None) -> int | None:
    """The widest such row. A line of details above the table, such as "Order, 4711", is much narrower."""
    usual = sorted(len(row.filled) for row in rows)[len(rows) // 2]
    for ids in (PLAIN_IDS, IDS):
        widths = [_width(row, id_column, ids) for row in rows]
        top = widths.index(max(widths))
        is_detail = _numbers(rows[top]) and any(
            not _numbers(row) and len(set(row.filled)) > widths[top] for row in rows[top + 1 : top + 9]
        )
        is_data = ids is IDS and _numbers(rows[top]) and any(len(row.filled) >= usual for row in rows[:top])
        if widths[top] and not is_data and not is_detail and (ids is PLAIN_IDS or widths[top] > usual / 2):
            return top
    return None


def _heads_blocks(row: GridRow) -> bool:
    """As in "station, A1, A2, A3"."""
    corner, *names = map(as_text, row.filled)
    return squeeze(corner) in OPERATIONS and len(names) > 1 and all(re.search(r"\d", name) for name in names)


def _first_row_of_numbers(rows: Sequence[GridRow]) -> int:
    usual = sorted(len(row.filled) for row in rows)[len(rows) // 2]
    for place, row in enumerate(rows):
        if _numbers(row) and len(row.filled) > usual / 2:
            has_header = place > 0 and len(set(rows[place - 1].filled)) >= max(2, len(row.filled) - 1)
            is_heading = not has_header and _numbers_columns(row, rows[place + 1 : place + 5])
            if is_heading or not any(_is_all_words(later, row) for later in rows[place + 1 : place + 5]):
                return place + is_heading
    widest = max(rows[:20], key=lambda row: len(set(row.filled)))
    seen = ", ".join(map(quoted, widest.filled[:12]))
    raise InputError(f"no row holds station times. Row {widest.number} has {seen}")


def _is_all_words(row: GridRow, earlier: GridRow) -> bool:
    return not _numbers(row) and len(set(row.filled)) > len(earlier.filled)


def _numbers_columns(row: GridRow, below: Sequence[GridRow]) -> bool:
    """Whether it is a header of numbered stations or jobs, as in "machine, 1, 2, 3" or ", 101, 205"."""
    corner, numbers = as_text(row[0]), [amount(cell) for cell in row.cells[1:]]
    if amount(corner) is not None or len(numbers) < 2 or not any(map(_numbers, below)):
        return False
    labels = [as_text(each[0]) for each in below]
    is_corner = squeeze(corner) in OPERATIONS or (labels[0] and not corner)
    is_corner = is_corner or (any(word in IDS for word in words_of(corner)) and "/" in corner)
    is_above_stations = not sounds_like_station(corner) and all(map(sounds_like_station, labels[:2]))
    return bool(is_corner) or is_above_stations or numbers == list(range(1, len(numbers) + 1))


def _numbers(row: GridRow) -> int:
    return sum(amount(cell) is not None for cell in row.cells)


def _width(row: GridRow, id_column: str | None, ids: Collection[str]) -> int:
    names = ids if id_column is None else [squeeze(id_column), *map(squeeze, id_column.split(","))]
    if any(isinstance(cell, str) and cell and squeeze(cell) in names for cell in row.cells):
        return width if (width := len(set(row.filled))) > 1 else 0
    return 0


def _names_estimates(row: GridRow) -> bool:
    words = [squeeze(as_text(cell)) for cell in row.filled]
    spelt = "".join(word if len(word) == 1 else " " for word in words)
    return len({ESTIMATES[word] for word in words if word in ESTIMATES}) > 1 or any(
        letters in spelt for letters in ESTIMATE_LETTERS
    )


def _names_units(row: GridRow) -> bool:
    units = sum(bool(unit_named(as_text(cell))) for cell in row.filled)
    return not _numbers(row) and units >= len(row.filled) / 2


def _stands_over(row: GridRow, top: GridRow) -> bool:
    """Whether it is the header's first row: names above estimates, or one that shares a merged heading."""
    shares = any(cell != "" and cell == row[place] for place, cell in enumerate(top.cells))
    return not _numbers(row) and (_names_estimates(top) or (shares and len(set(row.filled)) > 1))


def _continues(row: GridRow, top: GridRow) -> bool:
    """Whether it is a further row of the header: estimates, units, or the names below a common heading."""
    if _numbers(row) or row.cells == top.cells or (row.filled[1:] and NOTHING.issuperset(row.filled[1:])):
        return False
    start = next(place for place, cell in enumerate(top.cells) if cell != "")
    fills_gaps = any(
        cell != "" and place > start and top[place] in ("", top[place - 1])
        for place, cell in enumerate(row.cells)
    )
    return _names_estimates(row) or _names_units(row) or (fills_gaps and row[start] in ("", top[start]))
