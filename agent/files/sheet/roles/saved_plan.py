"""A plan that this program saved, and that a planner may have reordered since."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

from agent.files.sheet.cells import Cell, GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.values.dates import dates_by_order
from agent.files.sheet.vocabulary import CORNERS, MOMENT_FIELDS
from agent.files.tables import without_guard

_MARKS = {"block", "completion", "completion_low", "completion_high"}
_RESULTS = (_MARKS - {"block"}) | {"position", "late_minutes", "due_agreement", "on_time_chance"}


def is_saved_plan(table: Table) -> bool:
    return {column.title for column in table.columns} >= _MARKS


def settle_saved_plan(table: Table, roles: Roles, remarks: Remarks) -> None:
    """Its stations may have any name, and are in minutes. What the plan worked out is no input."""
    table.rows = [replace(row, cells=tuple(map(_as_typed, row.cells))) for row in table.rows]
    titles = {column: without_guard(column.title) for column in table.columns}
    stations = {title.removesuffix("_start") for title in titles.values() if title.endswith("_start")}
    seen, is_in_minutes = (
        set(),
        "time_zone" not in titles.values()
        and not any(dates_by_order(cell) for cell in _column(table, "completion").filled(table.rows[:9])),
    )
    for column, title in titles.items():
        name, _, ending = title.rpartition("_")
        if (title in _RESULTS and title not in seen) or ending == "start":
            roles.settled.add(column)
        elif name in stations and ending in CORNERS:
            column.name, column.estimate, column.unit, column.is_station = name, ending, "minutes", True
        elif title in MOMENT_FIELDS and is_in_minutes:
            column.unit = "minutes"
        seen.add(title)
    remarks.leave_out("columns of starts, completions and lateness", "they are the saved plan's results")


def saved_rows(table: Table) -> list[GridRow]:
    """The rows that were saved as blocks, whatever their ids and numbers look like."""
    if not is_saved_plan(table):
        return []
    marks = [column for column in table.columns if column.title in ("position", *_MARKS)]
    return [row for row in table.rows if all(row[column.index] != "" for column in marks)]


def _column(table: Table, title: str) -> Column:
    return next(column for column in table.columns if column.title == title)


def _as_typed(cell: Cell) -> Cell:
    return without_guard(cell) if isinstance(cell, str) else cell


def put_in_order(table: Table, roles: Roles, order_by: str | None, remarks: Remarks) -> None:
    """The rows' order is the blocks' order, unless a flag or a renumbered plan says otherwise."""
    if order_by is None:
        column = _renumbered_positions(table, remarks) if is_saved_plan(table) else None
    elif columns := table.named(order_by):
        column = columns[0]
    else:
        column = None
        if order_by != "rows":
            remarks.faults.append(f"--order-by {quoted(order_by)} names no column")
    if column:
        table.rows = _sorted(table.rows, column, later_first=is_saved_plan(table))
        remarks.note(f"the blocks are in the order of {column}")
        if (
            amount(table.rows[0][column.index]) is not None
            and not column.is_station
            and roles.is_free(column)
        ):
            roles.settled.add(column)


def _renumbered_positions(table: Table, remarks: Remarks) -> Column | None:
    """A planner either moves rows or types new positions. The saved completions tell which."""
    if not any(column.title == "position" for column in table.columns):
        return None
    position, completion = _column(table, "position"), _column(table, "completion")
    rows = saved_rows(table)
    if _rises(rows, position, strictly=True):
        return None
    if _rises_on_each_line(_sorted(rows, position, later_first=True), completion, table):
        remarks.note(f"rows have been moved, so their order counts and not {position}")
        return None
    if not _rises_on_each_line(rows, completion, table):
        remarks.faults.append(
            f"rows have been moved and {position} has been changed too. "
            "Say which counts, with --order-by rows or --order-by position"
        )
    return position


def _sorted(rows: list[GridRow], column: Column, *, later_first: bool) -> list[GridRow]:
    """In a renumbered plan, two rows share a number because one of them is meant to pass the other."""
    return sorted(rows[::-1] if later_first else rows, key=lambda row: _rank(row[column.index]))


def _rises(rows: list[GridRow], column: Column, *, strictly: bool = False) -> bool:
    ranks = [_rank(row[column.index]) for row in rows]
    return all(first < second or (first == second and not strictly) for first, second in pairwise(ranks))


def _rises_on_each_line(rows: list[GridRow], column: Column, table: Table) -> bool:
    lines: dict[tuple[Cell, ...], list[GridRow]] = {}
    for row in rows:
        lines.setdefault(tuple(row[each.index] for each in table.columns if each.title == "line"), []).append(
            row
        )
    return all(_rises(each, column) for each in lines.values())


def _rank(cell: Cell) -> tuple[int, float, str]:
    """Numbers go by size and dates by time, then text, and empty cells last."""
    day: date | None = next(iter(dates_by_order(cell).values()), None)
    if (size := amount(cell)) is not None:
        return 0, size, ""
    return 1 if cell != "" else 2, 0, day.isoformat() if day else as_text(cell)
