"""Each row's block id, from one column, from several, or by counting."""

from collections import Counter
from collections.abc import Sequence

from agent.files.sheet.cells import GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table, listed
from agent.files.sheet.remarks import CellError, Remarks, flag
from agent.files.sheet.roles.identity import is_unique
from agent.files.sheet.roles.names import what_name_says
from agent.files.sheet.roles.roles import Roles
from agent.files.sheet.values.fields import read_id
from agent.files.sheet.vocabulary import HULLS, PARTS


def read_block_ids(
    table: Table, roles: Roles, remarks: Remarks, *, number_repeats: bool
) -> dict[GridRow, str]:
    """A row whose id fails is missing from the result. With a row for each operation, ids may repeat."""
    if not roles.ids:
        return {row: str(number) for number, row in enumerate(table.rows, start=1)}
    ids: dict[GridRow, str] = {}
    for row in table.rows:
        try:
            ids[row] = _joined(row, roles.ids)
        except CellError as error:
            remarks.fail(table.place(row), f"{table.place(row)}, {listed(roles.ids)}:", error)
    if roles.operation or len(set(ids.values())) == len(ids):
        return ids
    return _numbered(ids, remarks) if number_repeats else _without_repeats(ids, table, roles, remarks)


def _joined(row: GridRow, columns: Sequence[Column]) -> str:
    """A hull or a side may be missing, where the block's own name may not."""
    parts = [
        read_id(row[column.index])
        for column in columns
        if row[column.index] != "" or len(columns) == 1 or column.word not in HULLS | PARTS
    ]
    return parts[0] if len(parts) == 1 else read_id("-".join(parts))


def _numbered(ids: dict[GridRow, str], remarks: Remarks) -> dict[GridRow, str]:
    taken, seen, renamed = set(ids.values()), Counter[str](), {}
    for row, block_id in ids.items():
        seen[block_id] += 1
        if seen[block_id] > 1:
            while f"{block_id}#{seen[block_id]}" in taken:
                seen[block_id] += 1
            renamed[row] = f"{block_id}#{seen[block_id]}"
    remarks.note(
        f"repeated ids are numbered ({len(renamed):,} in all), as in {next(iter(renamed.values()))!r}"
    )
    return ids | renamed


def _without_repeats(
    ids: dict[GridRow, str], table: Table, roles: Roles, remarks: Remarks
) -> dict[GridRow, str]:
    way_out = "If each row is a block of its own, give --number-repeats"
    unique = [column for column in table.columns if column.title and is_unique([column], table.rows)]
    if names := [column for column in unique if _could_name_blocks(column, table.rows, roles)]:
        way_out += f", or take the ids from {names[0]} with {flag('id-column', names[0].handle)}"
    first: dict[str, GridRow] = {}
    for row, block_id in ids.items():
        if first.setdefault(block_id, row) is not row:
            error = CellError(
                f"block {quoted(block_id)} is already in {table.place(first[block_id])}", way_out, always=True
            )
            remarks.fail(table.place(row), f"{table.place(row)}, {listed(roles.ids)}:", error)
    return {row: block_id for block_id, row in first.items()}


def _could_name_blocks(column: Column, rows: Sequence[GridRow], roles: Roles) -> bool:
    if column in (*roles.time_columns, *roles.fields.values(), *roles.notes):
        return False
    if what_name_says(column) not in (None, "a number or code"):
        return False
    return not any("." in as_text(cell) for cell in column.filled(rows[:20]))
