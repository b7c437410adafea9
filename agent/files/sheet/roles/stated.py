"""What the flags and the line's settings say about the columns. It goes before any judging."""

from agent.files.sheet.cells import as_text, quoted
from agent.files.sheet.layout.estimates import find_estimates
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import TIME_UNITS, split_unit, unit_named, without_time_word
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.vocabulary import (
    BRACKETED_UNITS,
    FIELDS,
    IDS,
    NOTES,
    OPERATIONS,
    OWN_FIELDS,
    RULES,
    TIMES,
    squeeze,
)

_LABELS_SEARCHED = 6
"""A flag may name a row by a cell in one of this many columns from the left."""


def apply_flags(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    options = context.options
    _name_columns(table, roles, context)

    def named(option: str, name: str) -> list[Column]:
        columns = table.named(name)
        if not columns and not _names_a_row(table, name):
            remarks.faults.append(f"--{option} {quoted(name)} names no column")
        return columns

    for column in [column for name in options.ignore for column in named("ignore", name)]:
        if column not in roles.settled:
            roles.settled.add(column)
            remarks.leave_out(str(column), "--ignore names it")
    for column in [column for name in options.keep for column in named("keep", name)]:
        column.is_station, column.name = True, column.name or f"station_{column.index + 1}"
        if column.unit not in (*TIME_UNITS, "days"):
            column.unit = column.unit_above = None
    for column, new in [(column, new) for old, new in options.map for column in named("map", old)]:
        remarks.note(f"{column} is read as {quoted(new)}, by {flag('map', f'{column.handle}={new}')}")
        _rename(column, new, context)


def _name_columns(table: Table, roles: Roles, context: Context) -> None:
    line = {squeeze(name): name for name in context.line_stations}
    # Where the columns are the stations, "Second" is the one after "First".
    names_stations = any(column.word in OPERATIONS for column in table.columns)
    no_units = {*TIMES, *(() if names_stations else BRACKETED_UNITS)}
    for column in table.columns:
        if not column.estimate and squeeze(column.title) in line and squeeze(column.title) not in OWN_FIELDS:
            if split_unit(line[squeeze(column.title)])[1] not in TIME_UNITS:
                column.name, column.unit = " ".join(column.title.split()), None
            column.is_station = True
        elif (
            not column.estimate
            and len(column.word) > 1
            and column.word not in no_units
            and unit_named(column.name) in TIME_UNITS
        ):
            column.unit = column.unit or unit_named(column.name)
    find_estimates(
        [column for column in table.columns if roles.is_free(column) and not column.estimate], table.rows
    )
    known = set(map(without_time_word, context.line_stations)) - OWN_FIELDS
    for column in table.columns:
        if without_time_word(column.name) in known and column.unit not in ("other", "m"):
            column.is_station = True


def _rename(column: Column, new: str, context: Context) -> None:
    column.name, unit, _ = split_unit(new)
    if squeeze(new) in map(squeeze, context.line_stations):
        column.name, unit = new, None
    column.unit = unit or (column.unit if column.unit in (*TIME_UNITS, "days") else None)
    column.unit_above = column.unit_above if column.unit_above in TIME_UNITS else None
    column.hidden = False
    is_known = column.word in map(squeeze, context.line_stations)
    column.is_station = is_known or column.word not in (*FIELDS, *RULES, *IDS, *NOTES, *OPERATIONS, *TIMES)


def _names_a_row(table: Table, name: str) -> bool:
    word = squeeze(name)
    return any(squeeze(as_text(cell)) == word for row in table.rows for cell in row.cells[:_LABELS_SEARCHED])
