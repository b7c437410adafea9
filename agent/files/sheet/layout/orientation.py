"""Sheets that run across: a row for each station, and a column for each block."""

import re

from agent.files.sheet.cells import GridRow, as_text
from agent.files.sheet.layout.headings import column_headed, settle_letters
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import TIME_UNITS, split_unit
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import (
    ESTIMATES,
    FIELDS,
    IDS,
    OPERATIONS,
    TIMES,
    UNITS,
    squeeze,
)

_MOST_ROWS = 400
_NUMBERED_STATION = re.compile(r"(m|s|st|op|ws|mc)\d+")


def upright(table: Table, context: Context, remarks: Remarks) -> Table:
    """The table with a row for each block or operation."""
    stated = context.options.rows
    columns = [column for column in table.columns if column.title or column.filled(table.rows[:_MOST_ROWS])]
    if stated == "stations" or (stated is None and _runs_across(columns, table.rows, context, remarks)):
        return _turned(table, columns)
    return table


def _runs_across(columns: list[Column], rows: list[GridRow], context: Context, remarks: Remarks) -> bool:
    corner, *others = columns
    if not others or len(rows) > _MOST_ROWS:
        return False
    labels = [split_unit(as_text(cell))[0] for cell in corner.filled(rows)]
    titles = [column.name for column in others]
    if not labels or any(squeeze(title) in (*IDS, *TIMES, *UNITS) and len(title) > 1 for title in titles):
        return False

    def stations_among(names: list[str]) -> float:
        return sum(sounds_like_station(name, context.line_stations) for name in names) / len(names)

    if stations_among(titles):
        return False
    numbered = sum(bool(re.search(r"\d", title)) for title in titles) > len(titles) / 2
    is_known = set(map(squeeze, context.line_stations)) >= set(map(squeeze, labels))
    has_fields = any(squeeze(title) in FIELDS for title in titles)
    if corner.word in OPERATIONS or is_known:
        return not has_fields
    if numbered and not has_fields and not all(_NUMBERED_STATION.fullmatch(squeeze(each)) for each in titles):
        if stations_among([label for label in labels if squeeze(label) not in FIELDS] or labels) >= 1 / 3:
            return True
        if all(re.fullmatch(r"m\d+", squeeze(label)) for label in labels) and titles[0][:1] in "Jj":
            return True
        if all(re.fullmatch(r"\D{3,}", label) for label in labels) and len(labels) > 1:
            remarks.note("each row is read as a block. If the rows are stations, give --rows stations")
    return False


def _turned(table: Table, columns: list[Column]) -> Table:
    """Columns that only qualify the station, with its estimate or its unit, become part of its heading."""
    labels = [columns[0]]
    for column in columns[1:3]:
        words = [squeeze(as_text(cell)) for cell in column.filled(table.rows)]
        if words and all(word in ESTIMATES or word in UNITS for word in words):
            labels.append(column)
    turned, name = [Column(0, "the header", "block", "block")], ""
    for index, row in enumerate(table.rows, start=1):
        texts = [as_text(row[label.index]) for label in labels]
        name = texts[0] or (name if any(texts) else "")
        heading = f"station_{name}" if amount(name) is not None else name
        turned.append(column_headed([heading, *texts[1:]], index, f"row {row.number}"))
        turned[-1].hidden = row.hidden
    settle_letters(turned)
    rows = [
        GridRow(
            column.index + 1,
            (column.title, *(row[column.index] for row in table.rows)),
            column.hidden,
            frozenset(place for place, row in enumerate(table.rows, 1) if column.index in row.struck),
        )
        for column in columns
        if column not in labels
    ]
    units = (
        each for column in columns for each in (column.unit_above, columns[0].unit) if each in TIME_UNITS
    )
    return Table(turned, rows, next(units, table.unit), runs_across=True)
