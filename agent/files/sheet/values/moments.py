"""Due dates and releases: dates, or minutes from the origin. Some dates look just like numbers."""

import re
from collections.abc import Mapping, Sequence
from datetime import tzinfo

from agent.files.problem_json import FURTHEST_MINUTES
from agent.files.sheet.cells import Cell, as_text, quoted
from agent.files.sheet.layout.table import Column
from agent.files.sheet.options import Context
from agent.files.sheet.remarks import CellError, DoubtError, Remarks
from agent.files.sheet.values.amounts import amount, spelt_parts
from agent.files.sheet.values.dates import ByOrder, Dates, dates_by_order, means_no_date, short_dates_by_order
from agent.files.sheet.values.durations import Durations
from agent.files.sheet.values.numbers import Numbers, values_by_mark
from agent.files.sheet.vocabulary import NOTHING
from agent.files.work import Moment

_SERIAL_DAYS = (43_831, 54_789)  # 2020 to 2049, as a spreadsheet counts days
_YEAR_AND_PERIOD = re.compile(r"20[2-4]\d\.?(0[1-9]|[1-4]\d|5[0-3])")
_DAY_DOT_MONTH = re.compile(r"\d\d?\.\d\d\.?|\d\d?\.\d\.")


def could_be_serial(cell: Cell) -> bool:
    return any(_SERIAL_DAYS[0] <= value < _SERIAL_DAYS[1] for value in values_by_mark(cell).values())


class Moments:
    """Reads the due dates and releases of one sheet, whose cells explain each other.

    `unit` is the whole sheet's, if it has one, and `least_work` the minutes that its quickest block takes.
    """

    def __init__(
        self,
        cells: Mapping[Column, Sequence[Cell]],
        unit: str | None,
        least_work: float,
        numbers: Numbers,
        context: Context,
        remarks: Remarks,
    ) -> None:
        self._context, self._remarks, self._unit, self._least_work = context, remarks, unit, least_work
        distinct = {
            column: [
                cell for cell in dict.fromkeys(filled) if cell not in NOTHING and not means_no_date(cell)
            ]
            for column, filled in cells.items()
        }
        self._readings = {column: self._dates_in(column, filled) for column, filled in distinct.items()}
        self._dates = Dates(
            (reading for column in self._readings.values() for reading in column.values()),
            context.options.date_order,
        )
        self._spans = {
            column: Durations(column, (), column.unit or unit, numbers, context.options, remarks)
            for column in cells
        }
        self._periods = {
            column
            for column, filled in distinct.items()
            if all(_YEAR_AND_PERIOD.fullmatch(as_text(cell)) for cell in filled)
        }
        self._doubts_serials = all(
            could_be_serial(cell) or cell in self._readings[column]
            for column, filled in distinct.items()
            for cell in filled
        )

    def read(self, cell: Cell, column: Column, zone: tzinfo | None) -> Moment | None:
        if cell == "" or cell in NOTHING:
            return None
        if means_no_date(cell):
            self._remarks.note(f"{column}: {quoted(cell)} is read as no date")
            return None
        by_order = self._readings[column].get(cell, {})
        if by_order or not (values_by_mark(cell) or spelt_parts(cell)):
            instant = self._dates.read(cell, by_order)
            return instant if instant.tzinfo else instant.replace(tzinfo=zone or self._context.zone)
        if self._doubts_serials and not self._is_confirmed(column):
            raise DoubtError(
                "--time-unit",
                f"{quoted(cell)} could be minutes, or a date that has lost its format. "
                "Format it as a date, or confirm with --time-unit minutes",
            )
        if column in self._periods and not self._is_confirmed(column):
            raise DoubtError(
                "--time-unit",
                f"{quoted(cell)} could be minutes, or a month or week of a year. "
                "Write a date, or confirm with --time-unit minutes",
            )
        minutes = self._spans[column].minutes(cell)
        if not abs(minutes) <= FURTHEST_MINUTES:
            raise CellError(f"{quoted(cell)} is too far off for a number of minutes")
        return minutes

    def _is_confirmed(self, column: Column) -> bool:
        """Whether its large numbers are said to be no dates. As hours, they would be years away."""
        return column.unit is not None or self._context.options.time_unit in ("seconds", "minutes")

    def _dates_in(self, column: Column, cells: list[Cell]) -> dict[Cell, ByOrder]:
        full = {cell: reading for cell in cells if (reading := dates_by_order(cell))}
        others = [cell for cell in cells if cell not in full]
        short = {cell: found for cell in others if (found := short_dates_by_order(cell, self._context.today))}
        numbers = [cell for cell in others if values_by_mark(cell)]
        if numbers and not (
            all(cell in short for cell in numbers) and self._are_dates(column, numbers, full)
        ):
            short = {cell: reading for cell, reading in short.items() if not values_by_mark(cell)}
        if short:
            cell, reading = next(iter(short.items()))
            stated = self._context.options.date_order
            days = {day for order, day in reading.items() if stated in (None, order)}
            example = f" ({days.pop():%d %B %Y})" if len(days) == 1 else ""
            self._remarks.note(f"{column} is read as dates, such as {quoted(cell)}{example}")
        return full | short

    def _are_dates(self, column: Column, numbers: list[Cell], full: dict[Cell, ByOrder]) -> bool:
        """For numbers that could all be dates: 270105, 05012027, 0105 or 15.01."""
        if self._is_confirmed(column):
            return False
        texts = list(map(as_text, numbers))
        if all(len(text) >= 6 and text.isdecimal() for text in texts):
            return True
        if all(len(text) == 4 and text.isdecimal() for text in texts):
            return any(text.startswith("0") for text in texts)
        if not all(map(_DAY_DOT_MONTH.fullmatch, texts)):
            return False
        is_too_soon = self._unit is None and max(amount(cell) or 0 for cell in numbers) < self._least_work
        if is_too_soon or full or len(numbers) > 2:
            return True
        self._remarks.note(f"{column} is read as numbers. If {quoted(numbers[0])} is a date, add its year")
        return False
