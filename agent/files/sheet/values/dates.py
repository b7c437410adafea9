"""Dates as people type them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from agent.files.sheet.cells import Cell, as_text, narrow, quoted
from agent.files.sheet.options import DATE_ORDERS
from agent.files.sheet.remarks import CellError, DoubtError

_YEARS = range(1990, 2200)
_TIME_OF_DAY = re.compile(
    r"(?:T|,? )(?:(?P<before>오전|오후|上午|下午) ?)?(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:[.,]\d+)?)?)"
    r" ?(?P<after>[ap]m)? ?(?P<offset>Z|[+-]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_AFTERNOON = ("pm", "오후", "下午")
_THREE_NUMBERS = re.compile(r"(\d{1,4}) ?([-/.年년]) ?(\d\d?) ?[-/.月월] ?(\d{1,4}) ?[.日일]?")
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)")
_COMPACT_WITH_TIME = re.compile(r"^(20\d{6})[T ]?(\d\d)(\d\d)(\d\d)?$")
_WITH_MONTH_NAME = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%d%b%Y", "%d%b%y")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? | ?\([^\d()]{1,3}\)", re.IGNORECASE)
_ONLY_DIGITS = re.compile(r"(\d\d?(?=\d{6}$)|\d\d)(\d\d)(\d\d|20\d\d)")
_NO_DATE = re.compile(r"0{8}|00+([-/.])00\1(00)+|9999[-/.]?12[-/.]?31.*|(31[-/.]12|12[-/.]31)[-/.]9999")
_DIGIT_YEARS = range(2020, 2050)
_TWO_NUMBERS = re.compile(r"(\d\d?) ?([-/.月월]) ?(\d\d?) ?[.日일]?")

ByOrder = dict[str, date]
"""A cell's date under each order of day, month and year that gives one. It may carry a time of day."""


@lru_cache(maxsize=16_384)
def dates_by_order(cell: Cell) -> ByOrder:
    """For a date that is written in full."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, cell) if cell.year in _YEARS else {}
    return _with_time_of_day(cell, _days)


def means_no_date(cell: Cell) -> bool:
    """ERP systems fill an empty date with 00000000 or 9999-12-31."""
    return cell.year == date.max.year if isinstance(cell, date) else bool(_NO_DATE.fullmatch(as_text(cell)))


def short_dates_by_order(cell: Cell, today: date) -> ByOrder:
    """For 270105 and 05012027, and for 15.01 or 15 Jan, which take the year nearest to `today`."""
    return _with_time_of_day(cell, lambda text: _digit_days(text) or _yearless_days(text, today))


def _with_time_of_day(cell: Cell, read_days: Callable[[str], ByOrder]) -> ByOrder:
    text = _WEEKDAY.sub("", narrow(as_text(cell)))
    text = _COMPACT_WITH_TIME.sub(
        lambda found: f"{found[1]} {':'.join(filter(None, found.groups()[1:]))}", text
    )
    match = _TIME_OF_DAY.search(text)
    if not match:
        return read_days(text)
    try:
        clock = _time_of_day(match)
    except ValueError:
        return {}
    days = read_days(text[: match.start()])
    if clock is None:
        return days
    return {order: datetime.combine(day, clock) for order, day in days.items()}


def _time_of_day(match: re.Match[str]) -> time | None:
    """None for 24:00, which says what a bare date says."""
    hour, half = int(match["hour"]), (match["before"] or match["after"] or "").lower()
    if match[0][1:] in ("24:00", "24:00:00"):
        return None
    if half and hour <= 12:
        hour = hour % 12 + (12 if half in _AFTERNOON else 0)
    return time.fromisoformat(f"{hour:02}{match['rest']}{(match['offset'] or '').upper()}")


def _days(text: str) -> ByOrder:
    if match := _COMPACT.fullmatch(text):
        return _in_any_order(_day(*match.groups()))
    if match := _THREE_NUMBERS.fullmatch(text):
        return _numeric_days(*match.groups())
    for spelling in _WITH_MONTH_NAME if re.search(r"\d.*[A-Za-z]{3}|[A-Za-z]{3}.*\d", text) else ():
        with suppress(ValueError):
            return _in_any_order(datetime.strptime(re.sub(r"[-/., ]+", " ", text), spelling).date())
    return {}


def _digit_days(text: str) -> ByOrder:
    match = _ONLY_DIGITS.fullmatch(text)
    days = _numeric_days(match[1], "-", match[2], match[3]) if match else {}
    return {order: day for order, day in days.items() if day.year in _DIGIT_YEARS}


def _yearless_days(text: str, today: date) -> ByOrder:
    text = re.sub(r"^(\d\d)(\d\d)$", r"\1/\2", text)

    def in_year(year: int) -> ByOrder:
        if not (match := _TWO_NUMBERS.fullmatch(text)):
            return _days(f"{text} {year}") if re.search("[A-Za-z]", text) else {}
        if match[2] in "月월":
            return _in_any_order(_day(str(year), match[1], match[3]))
        days = _numeric_days(match[1], match[2], match[3], str(year))
        return days | ({"ymd": days["mdy"]} if "mdy" in days else {})

    years = [in_year(today.year + step) for step in (-1, 0, 1)]
    return {
        order: min(days, key=lambda day: abs(day - today))
        for order in DATE_ORDERS
        if (days := [year[order] for year in years if order in year])
    }


def _numeric_days(first: str, mark: str, second: str, third: str) -> ByOrder:
    if len(first) == 4 or mark in "年년":
        return _in_any_order(_day(first, second, third))
    days = {
        "dmy": _day(third, second, first),
        "mdy": _day(third, first, second),
        "ymd": _day(first, second, third),
    }
    return {order: day for order, day in days.items() if day}


def _day(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError):
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
        return found if found.year in _YEARS else None
    return None


def _in_any_order(day: date | None) -> ByOrder:
    return dict.fromkeys(DATE_ORDERS, day) if day else {}


class Dates:
    """Reads the dates of one sheet. A cell such as 31/01/2027 tells what 01/02/2027 means elsewhere in it."""

    def __init__(self, readings: Iterable[ByOrder], order: str | None) -> None:
        self._stated = order
        self._orders = {order} if order else set(DATE_ORDERS)
        if not order:
            self._orders.intersection_update(*filter(None, readings))

    def read(self, cell: Cell, by_order: ByOrder) -> datetime:
        """The instant, with no zone unless the cell has one. A date alone means the end of that day."""
        if not by_order:
            raise CellError(f"{quoted(cell)} is neither a number nor a date such as 2027-01-31 14:00")
        fitting = {day for order, day in by_order.items() if order in (self._orders or DATE_ORDERS)}
        if not fitting:
            raise CellError(f"{quoted(cell)} is no date with --date-order {self._stated}")
        if not self._orders and len(by_order) < len(DATE_ORDERS):
            raise CellError(f"{quoted(cell)}: the sheet mixes day-first and month-first dates. Use one order")
        if len(fitting) > 1:
            orders = {day: order for order, day in reversed(by_order.items()) if day in fitting}
            choices = " or ".join(
                f"{day:%d %B %Y} (--date-order {order})"
                for order, day in by_order.items()
                if orders.get(day) == order
            )
            raise DoubtError("--date-order", f"{quoted(cell)} could be {choices}")
        (day,) = fitting
        return day if isinstance(day, datetime) else datetime.combine(day + timedelta(days=1), time())
