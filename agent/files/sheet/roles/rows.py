"""Which rows are blocks. No row is left out without a remark."""

import re
from collections.abc import Collection, Sequence

from agent.errors import InputError
from agent.files.sheet.cells import GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import split_unit, unit_stated
from agent.files.sheet.options import SheetOptions
from agent.files.sheet.remarks import Remarks, places
from agent.files.sheet.roles.names import shape_of
from agent.files.sheet.roles.saved_plan import saved_rows
from agent.files.sheet.roles.totals import find_totals
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import CLOSED, NOTES, OPERATIONS, STATION_FACTS, STATUS, SUMS, squeeze


def judge_rows(table: Table, label: Column | None, options: SheetOptions, remarks: Remarks) -> bool:
    """Keep only the blocks in the table. Returns whether hidden rows were left out without a flag."""

    def leave_out(rows: Collection[GridRow], why: str, plural: str = "") -> None:
        if rows := dict.fromkeys(row for row in rows if row not in kept):
            remarks.leave_out(
                places(list(map(table.place, rows))), plural if len(rows) > 1 and plural else why
            )
            table.rows = [row for row in table.rows if row not in rows]

    kept = set(_named(table, label, options.keep))
    leave_out(_named(table, label, options.ignore), "--ignore names it", "--ignore names them")
    texts = _remarks_among(table, label)
    stated = (unit_stated(as_text(row.filled[0])) for row in texts)
    table.unit = table.unit or next(filter(None, stated), None)
    leave_out(texts, "it is a remark or a heading", "they are remarks or headings")
    leave_out(_station_facts(table, label), "it describes the stations", "they describe the stations")
    leave_out(_summed_operations(table), "it is a total", "they are totals")
    leave_out(
        find_totals(table, label, {*kept, *saved_rows(table)}, remarks), "it is a total", "they are totals"
    )
    hidden = [row for row in table.rows if row.hidden and row not in kept]
    struck = [row for row in table.rows if _is_struck(row, label)]
    if options.hidden_rows == "read":
        if aside := hidden + struck:
            remarks.note(f"hidden and struck rows are read: {places(list(map(table.place, aside)))}")
    else:
        way_in = ". To read such rows, give --hidden-rows read"
        leave_out(struck, f"it is struck through{way_in}", f"they are struck through{way_in}")
        hidden = [row for row in hidden if row not in struck]
        leave_out(hidden, f"it is hidden or filtered out{way_in}", f"they are hidden or filtered out{way_in}")
    if not table.rows:
        raise InputError("; ".join(["no blocks below the header", *map(str, remarks.left_out)]))
    _note_closed(table, remarks)
    return bool(hidden) and options.hidden_rows is None


def _named(table: Table, label: Column | None, names: Sequence[str]) -> list[GridRow]:
    words = {squeeze(name) for name in names if not table.named(name)}
    return [row for row in table.rows if label and words and squeeze(as_text(row[label.index])) in words]


def _station_facts(table: Table, label: Column | None) -> list[GridRow]:
    """Rows such as "Capacity" and "Load %", where the blocks' ids have digits."""
    if label is None or saved_rows(table):
        return []
    names = map(as_text, label.cells(table.rows))
    words = {row: name for row, name in zip(table.rows, names, strict=True) if not re.search(r"\d", name)}
    if len(words) == len(table.rows):
        return []
    return [row for row, name in words.items() if squeeze(split_unit(name)[0]) in STATION_FACTS]


def _summed_operations(table: Table) -> list[GridRow]:
    """With a row for each operation, a block's total has "Total" in place of a station."""
    columns = [column for column in table.columns if column.word in OPERATIONS]
    return [row for column in columns for row in table.rows if squeeze(as_text(row[column.index])) in SUMS]


def _is_struck(row: GridRow, label: Column | None) -> bool:
    return label.index in row.struck if label else len(row.struck) == len(row.filled)


def _remarks_among(table: Table, label: Column | None) -> list[GridRow]:
    """Rows of one or two texts, which do not look like the name of a block that lacks its times."""
    lone = [
        row
        for row in table.rows
        if len(set(row.cells[:8])) <= 3
        and len(set(row.filled)) <= 2
        and all(amount(cell) is None for cell in row.cells)
    ]
    if not lone or len(lone) == len(table.rows):
        return []
    others = set(table.rows).difference(lone)
    shapes = {shape_of(as_text(row[label.index])) for row in others} if label else set()

    def is_remark(row: GridRow) -> bool:
        name = as_text(row[label.index]) if label else ""
        is_prose = bool(set(name) & set(" :：*※")) or (len(name) > 3 and not name.isascii())
        is_dashes = all(set(as_text(cell)) <= set("-–—=") for cell in row.filled)
        return not name or is_dashes or squeeze(name) in NOTES or (is_prose and shape_of(name) not in shapes)

    return list(filter(is_remark, lone))


def _note_closed(table: Table, remarks: Remarks) -> None:
    for column in (column for column in table.columns if column.word in STATUS):
        if closed := [row for row in table.rows if squeeze(as_text(row[column.index])) in CLOSED]:
            remarks.note(
                f"{column} says {quoted(closed[0][column.index])} or the like in "
                f"{places(list(map(table.place, closed)))}, but every row is planned. Delete what is done"
            )
