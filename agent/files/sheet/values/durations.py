"""The times in one column, in minutes. The heading, the flags and the other cells say what a number means."""

import math
from collections.abc import Sequence
from statistics import median

from agent.files.sheet.cells import Cell, Quantity, narrow, quoted
from agent.files.sheet.layout.table import Column
from agent.files.sheet.options import MINUTES_PER_UNIT, SheetOptions
from agent.files.sheet.remarks import CellError, DoubtError, Remarks
from agent.files.sheet.values.amounts import amount, clock_parts, own_minutes, spelt_parts
from agent.files.sheet.values.numbers import Numbers
from agent.files.sheet.vocabulary import NOTHING
from agent.messages import limits

NO_DAYS = "a day has no fixed number of working minutes"
_DAY = 24 * 60
_LONGEST_SHIFT = 12  # hours


def colons_mean_seconds(cells: Sequence[Cell]) -> bool | None:
    """Whether 60:00 is minutes and seconds, in these columns that are headed as minutes. None if unclear."""
    leads = [clock[0] for cell in cells if (clock := clock_parts(cell)) and clock[2] is None]
    plain = [size for cell in cells if own_minutes(cell) is None and (size := amount(cell))]
    if not leads:
        return False
    if plain:
        return _nearest(max(median(leads), 0.5), median(plain), (1, 60)) == 1
    return True if median(leads) >= _LONGEST_SHIFT else None


def _nearest(number: float, typical: float, factors: Sequence[float]) -> float:
    """The factor that brings the number closest to the typical time."""
    return min(factors, key=lambda factor: abs(math.log(number * factor / typical)) if typical > 0 else 0)


class Durations:
    """Reads one column. `unit` is what its heading, a flag or a title states, if any does."""

    def __init__(
        self,
        column: Column,
        cells: Sequence[Cell],
        unit: str | None,
        numbers: Numbers,
        options: SheetOptions,
        remarks: Remarks,
        *,
        colons_are_seconds: bool | None = False,
    ) -> None:
        self._column, self._numbers, self._options, self._remarks = column, numbers, options, remarks
        distinct = list(dict.fromkeys(cells))
        shown = {cell.unit for cell in distinct if isinstance(cell, Quantity)} & MINUTES_PER_UNIT.keys()
        self._unit = unit or (shown.pop() if len(shown) == 1 else None)
        self._colons_are_seconds = unit == "m:ss" or column.unit == "seconds" or colons_are_seconds
        if options.colon_times:
            self._colons_are_seconds = options.colon_times == "m:ss"
        self._is_stated = bool(unit or options.colon_times)
        self._own = {cell: minutes for cell in distinct if (minutes := own_minutes(cell)) is not None}
        self._typical = median(self._own.values()) if self._own else 0.0
        self._has_plain = self._own and any(cell not in self._own and amount(cell) for cell in distinct)
        self._known: dict[tuple[Cell, str | None], float] = {}

    @property
    def unit(self) -> str | None:
        """In words, for the account. None if nothing gives one."""
        plain = self._unit if self._unit in MINUTES_PER_UNIT else self._unit and "minutes"
        if not self._own:
            return plain
        written = self._written_unit()
        return f"{written}, and bare numbers in {plain or 'minutes'}" if self._has_plain else written

    @property
    def has_only_numbers(self) -> bool:
        return not self._own

    def _written_unit(self) -> str:
        if units := {unit for cell in self._own for _, unit in spelt_parts(cell)}:
            return min(units) if len(units) == 1 and units <= MINUTES_PER_UNIT.keys() else "as each cell says"
        is_text = any(isinstance(cell, str) for cell in self._own)
        return "minutes:seconds" if self._colons_are_seconds and is_text else "hours:minutes"

    def station_time(self, cell: Cell, row_unit: str | None = None) -> float:
        if (minutes := self._known.get((cell, row_unit))) is None:
            minutes = self._known[cell, row_unit] = self._station_time(cell, row_unit)
        return minutes

    def station_times(self, cells: Sequence[Cell]) -> list[float]:
        minutes = {cell: self.station_time(cell) for cell in dict.fromkeys(cells)}
        return list(map(minutes.__getitem__, cells))

    def _station_time(self, cell: Cell, row_unit: str | None) -> float:
        if cell == "" and not self._options.empty_is_zero:
            raise CellError(
                "the time is missing. Write 0 if the block needs no work there",
                "If all of them are 0, give --empty-is-zero",
            )
        if cell == "":
            return 0.0
        if isinstance(cell, str) and narrow(cell).casefold() in NOTHING:
            self._remarks.note(f"{quoted(cell)} is read as a time of 0")
            return 0.0
        minutes = self.minutes(cell, row_unit)
        if not 0 <= minutes <= limits.STATION_MINUTES:
            raise CellError(f"{quoted(cell)} is not a time from 0 to {limits.STATION_MINUTES:,} minutes")
        return minutes

    def minutes(self, cell: Cell, row_unit: str | None = None) -> float:
        if not isinstance(cell, float) and (parts := spelt_parts(cell)):
            minutes = sum(self._numbers.read(number) * _minutes_in(unit, cell) for number, unit in parts)
        elif own_minutes(cell) is not None:
            minutes = self._clock(cell)
        elif row_unit:
            minutes = self._numbers.read(cell) * _minutes_in(row_unit, cell)
        else:
            minutes = self._plain(cell, self._numbers.read(cell))
        return round(minutes, 9)  # so that 4.1 hours are 246 minutes and not 245.99999999999997

    def _clock(self, cell: Cell) -> float:
        """Excel takes a typed 90:00 for 90 hours, so whole minutes in h:mm:ss may be m:ss as well."""
        clock, minutes = clock_parts(cell), own_minutes(cell) or 0.0
        are_seconds = self._colons_are_seconds
        if clock is None or clock[2] is not None:
            could_be = self._typical >= _DAY and minutes % 1 == 0
            is_unclear = self._column.unit == "minutes" and not self._options.colon_times
            are_seconds = could_be and (None if is_unclear else are_seconds)
        if are_seconds is None:
            raise DoubtError(
                "--colon-times",
                f"{quoted(cell)} is {minutes:g} minutes with --colon-times h:mm and {minutes / 60:.3g} with "
                "--colon-times m:ss. Give one of the two",
            )
        if not are_seconds and self._typical >= _DAY and not self._is_stated:
            self._remarks.note("times such as 60:00 are read as hours and minutes: see --colon-times")
        return minutes / 60 if are_seconds else minutes

    def _plain(self, cell: Cell, number: float) -> float:
        """Among times such as 1:30, a bare number may be hours, or the part of a day that Excel keeps."""
        is_stated = self._unit in MINUTES_PER_UNIT
        factor = MINUTES_PER_UNIT.get(self._unit or "", 1.0)
        if not (self._typical and 0 < number < math.inf) or self._colons_are_seconds:
            return number * factor
        likeliest = _nearest(number, self._typical, (factor, _DAY) if is_stated else (1, 60, _DAY))
        if likeliest == _DAY and number < 2 and abs(number * _DAY - round(number * _DAY)) < 1e-3:
            minutes = round(number * _DAY)
            if not (is_stated and round(number, 2) == number):
                self._remarks.note(
                    f"{self._column}: {quoted(cell)} is read as {minutes // 60}:{minutes % 60:02}, "
                    "a time that has lost its format"
                )
                return minutes
        if likeliest != factor and not is_stated:
            doubt = f"{quoted(cell)} has no unit, and the times around it suggest hours"
            if number < 1 or any(map(spelt_parts, self._own)):
                raise DoubtError("--time-unit", f"{doubt}. Give --time-unit hours or --time-unit minutes")
            self._remarks.note(f"{self._column}: {doubt}. It is read as minutes: see --time-unit")
        return number * factor


def _minutes_in(unit: str, cell: Cell) -> float:
    if unit == "days":
        raise CellError(f"{quoted(cell)}: {NO_DAYS}. Give it in hours or minutes")
    if unit not in (*MINUTES_PER_UNIT, "m"):
        raise CellError(f"{quoted(cell)} is not a time")
    return MINUTES_PER_UNIT.get(unit, 1.0)
