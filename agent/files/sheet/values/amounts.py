"""Times that carry their own unit, such as 1:30 and 1h 30m, and a first look at any cell's size."""

import re
from datetime import timedelta
from functools import lru_cache

from agent.files.sheet.cells import Cell, Quantity, as_text, narrow
from agent.files.sheet.layout.units import unit_named
from agent.files.sheet.options import MINUTES_PER_UNIT
from agent.files.sheet.values.numbers import values_by_mark

_CLOCK = re.compile(r"(?:(\d{1,2}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?))?")
_THREE = re.compile(r"[(\[]? ?([\d.,:]+?) ?([/;~|]|, ) ?([\d.,:]+?) ?\2 ?([\d.,:]+) ?[)\]]?")
_PART = re.compile(r"(\d[\d.,]*) ?([^\d\s.,:]*)\.?(?:,? (?:and )?)?")
_PARTS = re.compile(r"(?:\d[\d.,]*+ ?[^\d\s.,:]*+\.?(?:,? (?:and )?)?){1,4}")
_PRIMES = str.maketrans({"'": "min", "′": "min", '"': "s", "″": "s"})
_NEXT_SMALLER = {"hours": "minutes", "minutes": "seconds"}
_FAILED_NUMBER = re.compile(
    r"""[~≈<>]?\s*\d[\d.,]*\s*[^\W\d]{0,7}  # 3x, ~40
    | \d+\ ?[^\W\d]{1,7}\.?\ \d+\ ?[^\W\d]{1,7}\.?  # 1 ч 30 мин
    | \#[A-Z].* | \#\d+\ in\ a\ cell.*        # a spreadsheet's error, or ours
    | \d[\d.,]*([-–~/\ ]+\d[\d.,]*){1,2}     # 2-4""",
    re.VERBOSE,
)


def clock_parts(cell: Cell) -> tuple[int, int, float | None] | None:
    """The figures of 1:30 or 1:30:00. Programs write 26 hours as "1 day, 2:00:00"."""
    match = _CLOCK.fullmatch(narrow(cell)) if isinstance(cell, str) and not cell.isdecimal() else None
    if not match:
        return None
    return int(match[1] or 0) * 24 + int(match[2]), int(match[3]), float(match[4]) if match[4] else None


@lru_cache(maxsize=65_536)
def three_estimates(cell: Cell) -> list[Cell]:
    """The parts of 170/190/215 or (170, 190, 215), and none for any other cell."""
    match = _THREE.fullmatch(narrow(cell)) if isinstance(cell, str) else None
    parts: list[Cell] = [match[1], match[3], match[4]] if match else []
    sizes = [size for part in parts if (size := amount(part)) is not None]
    return parts if len(sizes) == 3 and sizes == sorted(sizes) else []


@lru_cache(maxsize=65_536)
def spelt_parts(cell: Cell) -> tuple[tuple[Cell, str], ...]:
    """The numbers and units of "1h 30m", "1시간 30분", "1h30", "PT1H30M" or "85 t"."""
    if isinstance(cell, Quantity):
        return ((cell.value, cell.unit),)
    if values_by_mark(cell):
        return ()
    text = narrow(cell).removeprefix("PT").translate(_PRIMES) if isinstance(cell, str) else ""
    if not _PARTS.fullmatch(text):
        return ()
    parts: list[tuple[Cell, str]] = []
    for number, word in _PART.findall(text):
        smaller = _NEXT_SMALLER.get(parts[-1][1]) if parts else None
        unit = unit_named(word) if word else smaller
        if unit is None or not values_by_mark(number):
            return ()
        parts.append((number, "minutes" if unit == "m" and parts else unit))
    return tuple(parts)


@lru_cache(maxsize=65_536)
def own_minutes(cell: Cell) -> float | None:
    """Roughly the minutes in a cell that says its own unit."""
    if isinstance(cell, float) or (isinstance(cell, str) and values_by_mark(cell)):
        return None
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    if clock := clock_parts(cell):
        return clock[0] * 60 + clock[1] + (clock[2] or 0) / 60
    parts = spelt_parts(cell)
    if parts and all(unit in MINUTES_PER_UNIT or unit == "m" for _, unit in parts):
        return sum((amount(number) or 0) * MINUTES_PER_UNIT.get(unit, 1) for number, unit in parts)
    return None


@lru_cache(maxsize=65_536)
def amount(cell: Cell) -> float | None:
    """The cell's size, good enough to judge columns and rows by. None if it is no number and no time."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, str) and cell[:1].isalpha() and not cell.startswith("PT"):
        return None
    if values := values_by_mark(cell):
        return next(iter(values.values()))
    return amount(parts[1]) if (parts := three_estimates(cell)) else own_minutes(cell)


def is_meant_as_number(cell: Cell) -> bool:
    """Also true for 3x, 2-4 and #REF!, so that a station with only such cells is not taken for text."""
    if amount(cell) is not None or spelt_parts(cell):
        return True
    return bool(_FAILED_NUMBER.fullmatch(narrow(as_text(cell))))
