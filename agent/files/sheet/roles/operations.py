"""Recognising a table that has a row for each operation, and the columns that make it one."""

from collections.abc import Sequence
from itertools import combinations

from agent.files.sheet.cells import as_text
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import without_time_word
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import Remarks
from agent.files.sheet.roles.identity import (
    counts_rows,
    fill_down,
    holds_text,
    id_named,
    is_unique,
    qualified,
)
from agent.files.sheet.roles.names import what_name_says
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import (
    FIELDS,
    HULLS,
    IDS,
    NOTES,
    OPERATION_NUMBERS,
    OPERATIONS,
    PARTS,
    RULES,
    STATUS,
    TIMES,
    UNITS,
    squeeze,
)


def find_operations(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    """Set `roles.operation` and its ids, if each block has several rows with one time in each."""
    options = context.options
    if options.rows in ("blocks", "stations") or table.runs_across:
        return
    named = _station_columns(table, roles, context)
    if named and (options.rows or _has_one_time(table, roles, named, context.line_stations)):
        blocks = [roles.ids] if options.id_column else [[each] for each in id_named(table, roles)]
        repeating = [ids for ids in blocks or [roles.ids] if ids and not is_unique(ids, table.rows)]
        if repeating or (roles.ids and (options.rows or _is_headed_as_operations(table, named[0]))):
            _settle(table, roles, (repeating or [roles.ids])[0], named, is_stated=bool(options.id_column))
    if not roles.operation and (pair := _crossed_columns(table, roles, is_stated=bool(options.id_column))):
        _settle(table, roles, [pair[0]], [pair[1]], is_stated=True)
    if roles.operation:
        _drop_ignored(table, roles, context, remarks)
    if options.rows and not roles.operation:
        remarks.faults.append(
            "--rows operations needs a column of block ids and one that names the stations. "
            "Name them with --id-column and --map COLUMN=station"
        )


def _station_columns(table: Table, roles: Roles, context: Context) -> list[Column]:
    """The columns that could name each row's station, the likeliest first."""
    line = set(map(without_time_word, context.line_stations))

    def names(column: Column) -> set[str]:
        return set(map(as_text, column.filled(table.rows[:500])))

    def is_candidate(column: Column) -> bool:
        if column.word in OPERATIONS or column.word in OPERATION_NUMBERS - {"seq", "sequence"}:
            return bool(names(column)) and not column.unit
        if column.word in NOTES or not holds_text(column, table.rows):
            return False
        return sum(sounds_like_station(name, context.line_stations) for name in names(column)) > 1

    def rank(column: Column) -> tuple[bool, bool, int, int]:
        return (
            not set(map(without_time_word, names(column))) <= line,
            not holds_text(column, table.rows),
            OPERATIONS.index(column.word) if column.word in OPERATIONS else len(OPERATIONS),
            len(names(column)),
        )

    return sorted(filter(is_candidate, filter(roles.is_free, table.columns)), key=rank)


def _says_time(column: Column) -> bool:
    return column.word in TIMES or (len(column.word) > 1 and column.word in UNITS) or not column.word


def _has_one_time(table: Table, roles: Roles, named: Sequence[Column], line: Sequence[str]) -> bool:
    """A table with a column for each station may have a column of machines too."""
    numeric = {
        column.word: column
        for column in table.columns
        if roles.is_free(column) and column not in named and column.word not in (*FIELDS, *OPERATION_NUMBERS)
        if column.word not in RULES and not what_name_says(column) and column.unit != "other"
        if any(amount(cell) is not None for cell in column.filled(table.rows[:50]))
    }
    stations = [column for column in numeric.values() if sounds_like_station(column.name, line)]
    values = set(map(as_text, named[0].filled(table.rows[:500])))
    is_headed_so = named[0].word in OPERATIONS and any(map(sounds_like_station, values)) and len(values) > 1
    return len(numeric) == 1 or any(map(_says_time, numeric.values())) or (is_headed_so and len(stations) < 2)


def _is_headed_as_operations(table: Table, station: Column) -> bool:
    """For a table in which no block has two rows."""
    has_time = any(column.title and _says_time(column) for column in table.columns)
    return has_time and holds_text(station, table.rows) and len(set(station.filled(table.rows))) > 1


def _crossed_columns(table: Table, roles: Roles, *, is_stated: bool) -> tuple[Column, Column] | None:
    """Under unknown headings: two columns that hold each pair of their values once, beside one of times."""
    rows = table.rows
    if len(roles.ids) != 1 or (
        is_unique(roles.ids, rows) and (is_stated or not counts_rows(roles.ids[0], rows))
    ):
        return None
    columns = [each for each in table.columns if each not in roles.settled and each.filled(rows[:50])]
    columns = [each for each in columns if each.word not in (*FIELDS, *NOTES, *HULLS, *PARTS, *STATUS)]
    columns = [each for each in columns if RULES.get(each.word, "kind") == "kind"]
    labels = [each for each in columns if holds_text(each, rows) or each.word in (*IDS, *OPERATION_NUMBERS)]
    times = {each.word: each for each in columns if each not in labels and not what_name_says(each)}
    if len(times) != 1 or any(sounds_like_station(each.name) or each.is_station for each in times.values()):
        return None
    counts = {column: len(set(column.filled(rows))) for column in labels}
    for block, station in combinations([column for column in labels if 1 < counts[column] < len(rows)], 2):
        is_full = counts[block] * counts[station] <= 1.25 * len(rows)
        if is_full and is_unique([block, station], rows) and (not is_stated or [block] == roles.ids):
            return block, station
    return None


def _settle(table: Table, roles: Roles, ids: list[Column], named: list[Column], *, is_stated: bool) -> None:
    choices = [ids] if is_stated else list(qualified(ids, table, roles))
    fill_down(table, choices[min(1, len(choices) - 1)])
    fitting = [
        (columns, station)
        for columns in choices
        for station in named
        if is_unique([*columns, station], table.rows)
    ]
    roles.ids = fitting[0][0] if fitting else ids
    # Parallel machines have names of their own, so the column with the fewest names is the line's stations.
    texts = [each for columns, each in fitting if columns == roles.ids and holds_text(each, table.rows)]
    fewest = min(texts, key=lambda column: len(set(column.filled(table.rows))), default=None)
    roles.operation = fewest or named[0]
    numbers = [each for each in table.columns if each.word in OPERATION_NUMBERS and roles.is_free(each)]
    roles.operation_number = next(
        (
            each
            for each in numbers
            if not holds_text(each, table.rows) and is_unique([*roles.ids, each], table.rows)
        ),
        None,
    )


def _drop_ignored(table: Table, roles: Roles, context: Context, remarks: Remarks) -> None:
    assert roles.operation
    for name in context.options.ignore:
        kept = [row for row in table.rows if squeeze(as_text(row[roles.operation.index])) != squeeze(name)]
        if 0 < len(kept) < len(table.rows):
            remarks.leave_out(f"rows of {name!r}", "--ignore names it")
            table.rows = kept
