"""Which columns name the blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from agent.errors import InputError
from agent.files.account import some_of
from agent.files.sheet.cells import Cell, GridRow, as_text, quoted
from agent.files.sheet.layout.processes import sounds_like_station
from agent.files.sheet.layout.table import Column, Table, listed
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.names import shape_of, what_name_says
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.values.dates import dates_by_order
from agent.files.sheet.vocabulary import (
    FIELDS,
    HULLS,
    IDS,
    NOTES,
    OPERATIONS,
    PARTS,
    PLAIN_IDS,
    RULES,
    STATUS,
)


def is_unique(columns: Sequence[Column], rows: Sequence[GridRow]) -> bool:
    keys = set(zip(*(map(as_text, column.cells(rows)) for column in columns), strict=True))
    return len(keys) == len(rows) and ("",) * len(columns) not in keys


def holds_text(column: Column, rows: Sequence[GridRow]) -> bool:
    cells = column.filled(rows[:200])
    words = sum(isinstance(cell, str) and amount(cell) is None and not dates_by_order(cell) for cell in cells)
    return words > len(cells) / 2


def counts_rows(column: Column, rows: Sequence[GridRow]) -> bool:
    """Whether it rises by 1 or by 10 from each row to the next."""
    sizes = [size for cell in column.filled(rows) if (size := amount(cell)) is not None]
    return len(sizes) > 2 and {later - earlier for earlier, later in pairwise(sizes)} in ({1}, {10})


def stated_ids(table: Table, id_column: str) -> list[Column]:
    """The columns that --id-column names."""
    if columns := table.named(id_column)[:1]:
        return columns
    if id_column.casefold() == "none":
        return []
    for name in id_column.split(","):
        if not (found := table.named(name.strip())):
            titles = some_of([quoted(column.title) for column in table.columns if column.title], most=12)
            raise InputError(f"--id-column {quoted(name)} names no column. The header has {titles}")
        columns.append(found[0])
    return columns


def id_named(table: Table, roles: Roles) -> list[Column]:
    """The columns with a heading for ids, the most telling first."""
    columns = [each for each in table.columns if each.word in IDS and each not in roles.settled]
    return sorted((each for each in columns if not each.is_station), key=lambda each: IDS.index(each.word))


def likeliest_ids(table: Table, roles: Roles, remarks: Remarks) -> list[Column]:
    """By its heading, or else the first column that holds names. Empty if nothing does."""
    named = [column for column in id_named(table, roles) if column.filled(table.rows[:200])]
    if plain := [column for column in id_named(table, roles) if column.word in PLAIN_IDS]:
        return plain[:1]
    if texts := [column for column in named if holds_text(column, table.rows)]:
        return texts[:1]
    free = [column for column in table.columns if roles.is_free(column) and column.filled(table.rows[:200])]
    leading = takewhile(lambda column: not (column.is_station or sounds_like_station(column.name)), free)
    taken = (
        *FIELDS,
        *NOTES,
        *OPERATIONS,
        *PARTS,
        *STATUS,
        *(word for word in RULES if RULES[word] != "kind"),
    )
    texts = [column for column in leading if column.word not in taken and holds_text(column, table.rows)]
    texts.sort(key=lambda column: column.word in HULLS)
    distinct = [column for column in texts if _mostly_differ(column, table.rows)]
    if named or distinct:
        return (named or distinct)[:1]
    repeating = [column for column in texts if not what_name_says(column) and column is free[0]]
    return (
        repeating
        or _numbers_as_ids(free, table.rows, remarks)
        or [each for each in texts if not what_name_says(each)][:1]
    )


def _mostly_differ(column: Column, rows: Sequence[GridRow]) -> bool:
    return len(set(column.filled(rows))) > 0.8 * len(column.filled(rows))


def _numbers_as_ids(free: list[Column], rows: Sequence[GridRow], remarks: Remarks) -> list[Column]:
    """Whole numbers in the first column, each once, may be ids or the times of the first station."""
    if len(free) < 2:
        return []
    first, second = free[:2]
    sizes = [size for cell in first.filled(rows) if (size := amount(cell)) is not None]
    if len(set(sizes)) < len(sizes) or not sizes or not all(size.is_integer() for size in sizes):
        return []
    counts_up = counts_rows(first, rows) and sizes[1] == sizes[0] + 1
    is_padded = any(as_text(cell)[:1] == "0" and len(as_text(cell)) > 1 for cell in first.filled(rows))
    if first.is_station or first.unit or first.estimate or first.word in FIELDS:
        return []
    if what_name_says(first):
        return [first] if what_name_says(first) == "a number or code" else []
    if first.title and (sounds_like_station(first.name) or _are_siblings(first, second)):
        return []
    if counts_up or is_padded or (not first.title and second.title):
        return [first]
    if first.title:
        remarks.faults.append(
            f"{first} could hold ids or times. Give {flag('id-column', first.handle)} if they are ids, "
            f"or {first.keeping} if it is a station"
        )
        return [first]
    return []


def _are_siblings(first: Column, second: Column) -> bool:
    """Headings such as M1 and M2, or a and b."""
    is_series = len(first.word) == len(second.word) == 1 or any(map(str.isdigit, first.word))
    return is_series and shape_of(first.word) == shape_of(second.word)


def qualified(ids: Sequence[Column], table: Table, roles: Roles) -> Iterator[list[Column]]:
    """The id alone, then with its hull, then with its side as well."""
    hulls = [column for column in table.columns if column.word in HULLS and column not in roles.settled]
    parts = [column for column in table.columns if column.word in PARTS and column not in roles.settled]
    hulls = [column for column in hulls if column not in ids and column.filled(table.rows)][:1]
    yield list(ids)
    yield [*hulls, *ids]
    yield [*hulls, *ids, *(column for column in parts if column not in ids)]


def fill_down(table: Table, columns: Sequence[Column]) -> None:
    """Reports print a name once, and leave it out of the rows below that share it."""
    for column in columns:
        above: Cell = ""
        for place, row in enumerate(table.rows):
            if row[column.index] == "":
                cells = [
                    above if index == column.index else row[index] for index in range(len(table.columns))
                ]
                table.rows[place] = replace(row, cells=tuple(cells))
            above = table.rows[place][column.index]


def tell_blocks_apart(table: Table, roles: Roles, remarks: Remarks, *, number_repeats: bool) -> None:
    """Where a name repeats, add the columns that make it unique, or turn to a column that is."""
    (name,) = roles.ids
    rows = [row for row in table.rows if row[name.index] != ""]
    _, with_hull, widest = qualified(roles.ids, table, roles)
    if is_unique(roles.ids, rows):
        return
    fill_down(table, with_hull[:-1])
    rows = [row for row in table.rows if row[name.index] != ""]
    others = [column for column in id_named(table, roles) if column is not name] + [
        column
        for column in table.columns
        if roles.is_free(column) and what_name_says(column) == "a number or code" and holds_text(column, rows)
    ]
    choices = [with_hull, widest]
    if not number_repeats:
        choices += [[other] for other in others] + [[*widest, other] for other in others]
    roles.ids = next((columns for columns in choices if is_unique(columns, rows)), widest)
    if roles.ids != [name]:
        example = "-".join(as_text(rows[0][column.index]) for column in roles.ids).strip("-")
        remarks.note(
            f"names repeat in {name}, so the ids come from {listed(roles.ids)}, as in {quoted(example)}"
        )
    if name not in roles.ids:
        roles.settled.add(name)
