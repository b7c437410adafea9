"""Numbers as people type them, with either decimal mark."""

import re
from collections.abc import Iterable
from functools import lru_cache

from agent.files.sheet.cells import Cell, Quantity, narrow, quoted
from agent.files.sheet.options import DECIMAL_MARKS
from agent.files.sheet.remarks import CellError, DoubtError


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_SIMPLE = re.compile(r"[0-9]+(?:([.,])[0-9]{1,2})?")  # most cells, and quick to read
_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


@lru_cache(maxsize=65_536)
def values_by_mark(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that can spell it: two for 1,234 and none for a word."""
    if isinstance(cell, Quantity):
        cell = cell.value
    if not isinstance(cell, str):
        return dict.fromkeys(_SPELLINGS, cell) if isinstance(cell, float) else {}
    if simple := _SIMPLE.fullmatch(cell):
        return dict.fromkeys(simple[1] or _SPELLINGS, float(cell.replace(",", ".")))
    text = narrow(cell)
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


class Numbers:
    """Reads the numbers of one sheet. Cells such as 2,5 tell what 1,250 means elsewhere in it."""

    def __init__(self, cells: Iterable[Cell], decimal: str | None, separator: str | None) -> None:
        self._stated = DECIMAL_MARKS[decimal] if decimal else None
        shown = {
            mark
            for cell in cells
            if isinstance(cell, str) and len(values := values_by_mark(cell)) == 1
            for mark in values
        }
        self._shown = next(iter(shown)) if len(shown) == 1 else None
        # Programs that write a decimal comma separate with something else.
        self._expects_point = separator == "," and not shown

    def read(self, cell: Cell) -> float:
        if isinstance(cell, float):
            return cell
        values = values_by_mark(cell)
        if not values:
            raise CellError(f"{quoted(cell)} is not a number")
        if self._stated and self._stated not in values:
            raise CellError(f"{quoted(cell)} does not have the decimal mark that --decimal states")
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if mark := self._stated or self._shown:
            return values[mark]
        if self._expects_point and "," not in narrow(str(cell)):
            return values["."]
        raise DoubtError(
            "--decimal",
            f"{quoted(cell)} is {values['.']:g} with --decimal point and {values[',']:g} with "
            "--decimal comma. Give one of the two",
        )
