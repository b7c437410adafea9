"""Rows of sums and averages, which must not be built as blocks."""

from collections import Counter
from collections.abc import Collection, Sequence

from agent.files.sheet.cells import GridRow, as_text, quoted
from agent.files.sheet.layout.table import Column, Table
from agent.files.sheet.layout.units import split_unit, without_time_word
from agent.files.sheet.remarks import Remarks, flag
from agent.files.sheet.roles.names import look_of
from agent.files.sheet.roles.row_sums import ROWS_COMPARED, RowSums
from agent.files.sheet.values.amounts import amount
from agent.files.sheet.vocabulary import AVERAGES, STATISTICS, SUMS, squeeze, words_of

_TOTALS = SUMS | AVERAGES
_UNSPACED = tuple(word for word in _TOTALS if not word.isascii() and len(word) > 1)


def find_totals(
    table: Table, label: Column | None, kept: Collection[GridRow], remarks: Remarks
) -> list[GridRow]:
    """The rows that are totals by their label, or by their numbers where they have no block's name.

    One that has the numbers of a total and a name of its own is entered in the remarks.
    """
    names = [as_text(row[label.index]) if label else "" for row in table.rows]
    looks, figures = _Looks(names), RowSums(table, label)
    totals: list[GridRow] = []
    suspects: dict[GridRow, tuple[str, int]] = {}
    for place, (row, name) in enumerate(zip(table.rows, names, strict=True)):
        says, is_nameless = _label_says(name or _other_label(row)), bool(label and not name)
        is_odd = looks.is_odd(name)
        if row in kept or not (says or is_nameless or is_odd or place >= len(names) - ROWS_COMPARED):
            continue
        count = figures.rows_summed(place, averages=bool(says) or is_nameless)
        is_at_foot = place >= len(names) - 3
        is_statistic = says == "statistic" and (bool(totals) or (is_at_foot and figures.is_statistic(place)))
        if says == "total" or is_statistic or (count and (says or is_nameless)):
            totals.append(row)
            figures.mark_total(place)
        elif count and (is_odd or (count > 2 and len(name) != 1 and not _has_digit(name))):
            suspects[row] = name, count
            if count > 1:
                figures.mark_total(place)
        elif count > 1:
            remarks.note(f"{table.place(row)} is read as a block, although it is the sum of {count} rows")
        elif is_odd and name and not _has_digit(name) and looks.have_digits:
            remarks.note(f"{table.place(row)} is read as a block, although {quoted(name)} is an unusual id")
    return sorted(totals + _settle(suspects, table, remarks), key=lambda row: row.number)


def _settle(suspects: dict[GridRow, tuple[str, int]], table: Table, remarks: Remarks) -> list[GridRow]:
    """One row can be a sum by chance. Several with odd names are subtotals."""
    sums = [row for row, (_, count) in suspects.items() if count > 1]
    kinds = {look_of(suspects[row][0]) for row in sums}
    names = {row: name for row, (name, _) in suspects.items() if look_of(name) in kinds}
    if len(sums) > 2:
        return list(names)
    if sums:
        ways = (
            f"{flag('ignore', *names.values())} leaves it out, and {flag('keep', *names.values())} reads it"
        )
        remarks.faults.append(
            f"{table.place(sums[0])} holds the sums of {suspects[sums[0]][1]} rows beside it. "
            + (ways if names[sums[0]] else "Delete it, or give the blocks ids")
        )
    return []


def _has_digit(name: str) -> bool:
    return any(map(str.isdigit, name))


class _Looks:
    """How the ids of a table look, to tell a label such as H2471 among A1, A2 and A3."""

    def __init__(self, names: Sequence[str]) -> None:
        self._looks = Counter(map(look_of, names))
        self._half = len(names) / 2
        self.have_digits = len(names) > 3 and sum(not _has_digit(name) for name in names) <= 2

    def is_odd(self, name: str) -> bool:
        shape, length = look_of(name)
        return sum(self._looks[shape, length + step] for step in (-1, 0, 1)) < self._half


def _other_label(row: GridRow) -> str:
    """With no id, the label may be in any column of text."""
    texts = [cell for cell in row.cells if isinstance(cell, str) and cell and amount(cell) is None]
    return next((text for text in texts if _label_says(text)), "")


def _label_says(label: str) -> str | None:
    """Either "total", or "statistic" for Max and its like, or "maybe" for an id such as SUM-1."""
    words = words_of(label)
    if not words:
        return None
    if squeeze(label) in _TOTALS or without_time_word(split_unit(label)[0]) in _TOTALS:
        return "total"
    if squeeze(label) in STATISTICS:
        return "statistic"
    if words[-1].endswith(_UNSPACED) or words[0].startswith(_UNSPACED):
        return "total"
    if words[:2] == ("sub", "total"):
        words = ("subtotal", *words[2:])
    if words[0] in _TOTALS or words[-1] in _TOTALS:
        is_apart = squeeze(label.split()[-1]) in _TOTALS or (
            " " in label and words[0] in ("subtotal", "total")
        )
        return "total" if is_apart and (words[-1] in _TOTALS or not words[-1].isdecimal()) else "maybe"
    return None
