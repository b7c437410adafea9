"""One cell's meaning: an id, a time, a date, a yes or a no."""

import re
from collections.abc import Collection
from datetime import tzinfo

from agent.files.problem_json import FURTHEST_MINUTES
from agent.files.sheet.cells import Cell, CellError, DoubtError, as_text, narrow, quoted
from agent.files.sheet.columns import Column
from agent.files.sheet.dates import Dates, dates_by_order
from agent.files.sheet.numbers import Numbers, clock_minutes, values_by_mark
from agent.files.sheet.options import MINUTES_PER_UNIT, SheetOptions
from agent.files.work import Moment
from agent.messages import limits
from agent.messages.fields import parse_id

_YES = {
    "yes",
    "y",
    "true",
    "1",
    "1.0",
    "urgent",
    "ja",
    "wahr",
    "oui",
    "vrai",
    "是",
    "紧急",
    "예",
    "긴급",
    "✓",
    "✔",
    "√",
    "○",
}
_NO = {
    "",
    "no",
    "n",
    "false",
    "0",
    "0.0",
    "-",
    "normal",
    "nein",
    "falsch",
    "non",
    "faux",
    "否",
    "아니오",
    "아니요",
}
_SERIAL_DAYS = (43_831, 54_789)  # 2020 to 2049, as a spreadsheet counts days


def read_id(cell: Cell) -> str:
    if not isinstance(cell, str | float):
        raise CellError(
            f"the id has turned into the date or time {cell}. Format the column as text and retype it"
        )
    if cell == "":
        raise CellError("the block id is missing")
    if isinstance(cell, str) and re.fullmatch(r"#(REF!|N/A|VALUE!|NAME\?|DIV/0!|FORMULA .*)", cell):
        raise CellError(f"{quoted(cell)} is a spreadsheet error, not an id")
    try:
        return parse_id(as_text(cell))
    except ValueError as error:
        raise CellError(f"{quoted(cell)}: {error}") from None


def read_ids(cell: Cell, known: Collection[str]) -> tuple[str, ...]:
    """Ids separated by commas or semicolons, or by spaces where that gives blocks of the sheet."""
    if cell == "":
        return ()
    if not isinstance(cell, str) or cell in known:
        return (read_id(cell),)
    ids = []
    for part in filter(None, map(str.strip, re.split(r"[,;|\n，；、]", cell))):
        words = part.split()
        ids += words if part not in known and all(word in known for word in words) else [part]
    return tuple(dict.fromkeys(map(read_id, ids)))


def read_urgent(cell: Cell, column: Collection[Cell]) -> bool:
    word = narrow(as_text(cell)).casefold()
    if word in ("x", "o"):
        # A cross ticks a box in the West, but beside circles, as in Korea and Japan, it says no.
        return word == "o" or not {"o", "O", "○"} & set(column)
    if word not in _YES | _NO:
        raise CellError(f"{quoted(cell)} is neither yes nor no")
    return word in _YES


def read_pin(cell: Cell) -> int | None:
    if cell == "":
        return None
    match = re.fullmatch(r"([1-9]\d{0,5})([.,]0)?", narrow(as_text(cell)))
    if not match:
        raise CellError(f"{quoted(cell)} is not a position from 1 up")
    return int(match[1])


class Times:
    """Reads the durations and moments of one sheet, whose cells explain each other."""

    def __init__(
        self,
        durations: list[Cell],
        moments: list[Cell],
        options: SheetOptions,
        zone: tzinfo,
        separator: str | None,
    ) -> None:
        self._numbers = Numbers([*durations, *moments], options.decimal, separator)
        self._dates = Dates(moments, options.date_order)
        self._unit = MINUTES_PER_UNIT[options.time_unit or "minutes"]
        self._zone = zone
        self._doubts_serials = options.time_unit is None and all(
            _could_be_serial(cell) or dates_by_order(cell) for cell in moments if cell != ""
        )

    def duration(self, cell: Cell, column: Column) -> float:
        """Minutes."""
        if cell == "":
            raise CellError("the time is missing. Write 0 if the block needs no work there")
        minutes = self._minutes(cell, column)
        if not 0 <= minutes <= limits.STATION_MINUTES:
            raise CellError(f"{quoted(cell)} is not a time from 0 to {limits.STATION_MINUTES:,} minutes")
        return minutes

    def moment(self, cell: Cell, column: Column) -> Moment | None:
        if cell in ("", "-"):
            return None
        if dates_by_order(cell) or not values_by_mark(cell):
            instant = self._dates.read(cell)
            return instant if instant.tzinfo else instant.replace(tzinfo=self._zone)
        if self._doubts_serials and column.unit is None:
            raise DoubtError(
                "--time-unit",
                f"{quoted(cell)} could be minutes, or a date that has lost its format. "
                "Format it as a date, or confirm with --time-unit minutes",
            )
        minutes = self._minutes(cell, column)
        if not abs(minutes) <= FURTHEST_MINUTES:
            raise CellError(f"{quoted(cell)} is too far off for a number of minutes")
        return minutes

    def _minutes(self, cell: Cell, column: Column) -> float:
        minutes = clock_minutes(cell)
        if minutes is None:
            minutes = self._numbers.read(cell) * (column.unit or self._unit)
        return round(minutes, 9)  # so that 4.1 hours are 246 minutes and not 245.99999999999997


def _could_be_serial(cell: Cell) -> bool:
    return any(_SERIAL_DAYS[0] <= value < _SERIAL_DAYS[1] for value in values_by_mark(cell).values())
