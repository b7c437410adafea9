"""From a grid to a table: each column's name and unit, gathered from all the rows of its heading."""

from collections import Counter
from collections.abc import Sequence

from agent.errors import InputError
from agent.files.sheet.cells import Grid, GridRow, as_text, column_letters
from agent.files.sheet.layout.header import find_header
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import TIME_UNITS, split_unit, unit_named, unit_stated
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import ESTIMATE_LETTERS, ESTIMATES, NOTHING, squeeze


def table_in(grid: Grid, id_column: str | None) -> Table:
    span = find_header(grid.rows, id_column)
    above, header = grid.rows[: span.start], grid.rows[span.start : span.stop]
    repeats = {row.cells for row in header}  # printouts repeat the header
    body = [row for row in grid.rows[span.stop :] if row.cells not in repeats]
    if not body:
        raise InputError(f"no blocks below the header in row {header[0].number}")
    width = max(len(row.cells) for row in (*header, *body))
    layers = _layers(header, width)
    columns = [
        column_headed([layer[index] for layer in layers], index, f"column {column_letters(index)}")
        for index in range(width)
    ]
    for column in columns:
        column.hidden = column.index in grid.hidden_columns
    settle_letters(columns)
    titles = [row for row in above if all(amount(cell) is None for cell in row.cells)]
    if titles and titles[-1] is above[-1] and header and _spans_columns(titles[-1], header[0]):
        _take_units_from(titles.pop(), columns)
    numbers = [row for row in above if sum(amount(cell) is not None for cell in row.cells) > 1]
    stated = (unit_stated(" ".join(map(as_text, dict.fromkeys(row.filled)))) for row in reversed(titles))
    return Table(columns, body, next(filter(None, stated), None), numbers)


def _layers(header: Sequence[GridRow], width: int) -> list[list[str]]:
    """The header's texts. A heading reaches over the empty cells to its right that have headings below."""
    layers = [[as_text(row[index]) for index in range(width)] for row in header]
    for depth, layer in enumerate(layers[:-1]):
        below = layers[depth + 1]
        for index in range(1, width):
            starts_anew = any(upper[index] != upper[index - 1] for upper in layers[:depth])
            if not layer[index] and below[index] and below[index - 1] and not starts_anew:
                is_own = _is_estimate(below[index - 1]) and not _is_estimate(below[index])
                layer[index] = "" if is_own and not unit_named(below[index]) else layer[index - 1]
    return layers


def _is_estimate(text: str) -> bool:
    word = squeeze(text)
    return word in ESTIMATES or squeeze(split_unit(text)[0]) in ESTIMATES or _is_letter(word)


def _is_letter(word: str) -> bool:
    return len(word) == 1 and word in "".join(ESTIMATE_LETTERS)


def column_headed(texts: Sequence[str], index: int, place: str) -> Column:
    """`texts` are its heading's rows from the top. The lowest name counts, with what qualifies it below."""
    title, above, group = "", None, ""
    for text in (text for text in dict.fromkeys(texts) if text and text not in NOTHING):
        if title and unit_named(text):
            title = f"{title} {text}" if text[0] in "([（" else f"{title} ({text})"
        elif title and _is_estimate(text):
            title, group = f"{title} {text}", split_unit(title)[0]
        else:
            group = split_unit(title)[0]
            title, above = text, split_unit(title)[1] or unit_stated(title) or above
    name, unit, _ = split_unit(title)
    return Column(index, place, title, name, unit, above, group)


def settle_letters(columns: Sequence[Column]) -> None:
    """The last letter of weld_p and weld_s, or of station_g and station_h, is no unit."""
    titles = {squeeze(column.title) for column in columns}
    stems = Counter(title[:-1] for title in titles)
    all_have_units = all(column.unit for column in columns if column.unit or column.index > 0)
    units = Counter(column.unit for column in columns)
    for column in columns:
        spelling = split_unit(column.title)[2]
        if len(spelling) == 1 and spelling.isascii() and spelling.isalpha():
            is_lone_prefix = column.title.startswith(spelling + "_") and units[column.unit] < 2
            is_lone = column.unit in ("seconds", "days") and units[column.unit] < 2 and not all_have_units
            if is_lone or is_lone_prefix or stems[squeeze(column.title)[:-1]] > 1:
                column.name, column.unit = " ".join(column.title.split()), None


def _spans_columns(row: GridRow, header: GridRow) -> bool:
    """Whether it heads some of the columns, where a title starts at the table's left edge."""
    edge = next(index for index, cell in enumerate(header.cells) if cell != "")
    if len(row.filled) == 1 and unit_named(text := as_text(row.filled[0])) and unit_stated(text):
        return False  # "(unit: hours)" is for the whole table, wherever it stands
    return row[edge] == "" or sum(bool(split_unit(as_text(cell))[1]) for cell in set(row.filled)) > 1


def _take_units_from(row: GridRow, columns: Sequence[Column]) -> None:
    unit, is_alone = None, len(set(row.filled)) == 1
    for column in columns:
        if text := as_text(row[column.index]):
            unit = unit_named(text) or split_unit(text)[1] or unit_stated(text)
        elif is_alone and unit not in TIME_UNITS:
            unit = None
        column.unit_above = column.unit_above or unit
