"""Numbers as people type them, with either decimal mark."""

import re
from collections.abc import Iterable
from datetime import timedelta

from agent.files.sheet.cells import Cell, CellError, DoubtError, narrow, quoted
from agent.files.sheet.options import DECIMAL_MARKS

_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def values_by_mark(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that can spell it: two for 1,234 and none for a word."""
    if not isinstance(cell, str):
        return dict.fromkeys(_SPELLINGS, cell) if isinstance(cell, float) else {}
    text = narrow(cell)
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


def clock_minutes(cell: Cell) -> float | None:
    """The minutes in a duration written as 1:30 or 1:30:00."""
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    if isinstance(cell, str) and (match := _CLOCK.fullmatch(narrow(cell))):
        return int(match[1]) * 60 + int(match[2]) + int(match[3] or 0) / 60
    return None


class Numbers:
    """Reads the numbers of one sheet. Cells such as 2,5 tell what 1,250 means elsewhere in it."""

    def __init__(self, cells: Iterable[Cell], decimal: str | None, separator: str | None) -> None:
        self._stated = DECIMAL_MARKS[decimal] if decimal else None
        shown = {mark for cell in cells if len(values := values_by_mark(cell)) == 1 for mark in values}
        self._shown = next(iter(shown)) if len(shown) == 1 else None
        # Programs that write a decimal comma separate with something else.
        self._expects_point = separator == "," and not shown

    def read(self, cell: Cell) -> float:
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
