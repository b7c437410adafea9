"""The working periods that the calendar's rules give, as instants."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import accumulate
from typing import NamedTuple

from agent.calendar.rules import CalendarSettings

_YEAR = 366 * 86_400.0
# Further than this from an origin every minute counts as worked, which bounds the table for any input.
_HORIZON = 30 * _YEAR
_ROUNDING = 1e-4  # seconds; without it a rounding error at a shift's end would cost a whole night


class _Table(NamedTuple):
    """The working periods between two instants, with the seconds worked before each."""

    first: float
    last: float
    starts: list[float]
    ends: list[float]
    before: list[float]

    def worked(self, instant: float) -> float:
        index = bisect_right(self.starts, instant) - 1
        if index < 0:
            return 0.0
        end = self.ends[index]
        return self.before[index] + (instant if instant < end else end) - self.starts[index]

    def reaches(self, worked: float) -> bool:
        return _ROUNDING < worked < self.before[-1] - _ROUNDING

    def instant(self, worked: float, starting: bool) -> float:
        """The inverse of `worked`, for a figure that the table reaches."""
        before = self.before
        index = (
            bisect_right(before, worked + _ROUNDING) if starting else bisect_left(before, worked - _ROUNDING)
        )
        start, end = self.starts[index - 1], self.ends[index - 1]
        instant = start + worked - before[index - 1]
        return start if instant < start else end if instant > end else instant


class Calendar:
    """When the line works. It may be shared between threads."""

    def __init__(self, rules: CalendarSettings, zone: tzinfo) -> None:
        self._rules = rules
        self._zone = zone
        self._table = _Table(0.0, -1.0, [], [], [0.0])

    def seconds_between(self, origin: float, instant: float) -> float:
        near = min(max(instant, origin - _HORIZON), origin + _HORIZON)
        table = self._covering(min(origin, near), max(origin, near))
        return table.worked(near) - table.worked(origin) + (instant - near)

    def after(self, origin: float, seconds: float, *, starting: bool) -> float:
        """The instant after so much work. Across a pause, work ends before it and starts after it."""
        table = self._covering(origin, origin)
        while True:
            target = table.worked(origin) + seconds
            if table.reaches(target):
                break
            reach = table.last - origin if target > _ROUNDING else table.first - origin
            if abs(reach) >= _HORIZON:
                edge = origin + (_HORIZON if reach > 0 else -_HORIZON)
                return edge + seconds - self.seconds_between(origin, edge)
            table = self._covering(min(origin, origin + 2 * reach), max(origin, origin + 2 * reach))
        instant = table.instant(target, starting)
        return max(instant, origin) if seconds >= 0 else instant

    def seconds_to_each(self, origin: float, instants: Sequence[float]) -> list[float]:
        """`seconds_between` for many instants, with one look for the table that covers them."""
        first, last = min([origin, *instants]), max([origin, *instants])
        if first < origin - _HORIZON or last > origin + _HORIZON:
            return [self.seconds_between(origin, instant) for instant in instants]
        worked = self._covering(first, last).worked
        already = worked(origin)
        return [worked(instant) - already for instant in instants]

    def after_each(self, origin: float, amounts: Sequence[float], *, starting: bool) -> list[float]:
        """`after` for many amounts of work, likewise."""
        most = max(amounts, default=0.0)
        table = self._covering(origin, min(self.after(origin, most, starting=starting), origin + _HORIZON))
        already, instant_of = table.worked(origin), table.instant
        if min(amounts, default=0.0) < 0 or not (table.reaches(already) and table.reaches(already + most)):
            return [self.after(origin, seconds, starting=starting) for seconds in amounts]
        instants = [instant_of(already + seconds, starting) for seconds in amounts]
        return [instant if instant > origin else origin for instant in instants]

    def pauses(self, first: float, last: float) -> list[tuple[float, float]]:
        """The periods between two instants in which the line does not work."""
        last = min(last, first + _HORIZON)
        table = self._covering(first, last)
        gaps = zip([table.first, *table.ends], [*table.starts, table.last], strict=True)
        return [(max(start, first), min(end, last)) for start, end in gaps if start < last and end > first]

    def _covering(self, first: float, last: float) -> _Table:
        table = self._table
        if table.first < first and last < table.last:
            return table
        if table.first - _YEAR < last and first < table.last + _YEAR:
            first, last = min(first, table.first), max(last, table.last)
        table = self._table = self._tabulate(first - _YEAR / 4, last + _YEAR / 4)
        return table

    def _tabulate(self, first: float, last: float) -> _Table:
        starts: list[float] = []
        ends: list[float] = []
        first_day = date(1970, 1, 1) + timedelta(seconds=first, days=-3)
        for offset in range(int((last - first) / 86_400) + 6):
            for start, end in sorted(self._periods(first_day + timedelta(days=offset))):
                if ends and start <= ends[-1]:
                    ends[-1] = max(ends[-1], end)
                elif end > start:
                    starts.append(start)
                    ends.append(end)
        lengths = (end - start for start, end in zip(starts, ends, strict=True))
        return _Table(first, last, starts, ends, list(accumulate(lengths, initial=0.0)))

    def _periods(self, day: date) -> list[tuple[float, float]]:
        midnight = datetime.combine(day, time(), self._zone)
        return [
            (
                _first_showing(midnight + timedelta(minutes=start)),
                _first_showing(midnight + timedelta(minutes=end)),
            )
            for start, end in self._rules.working_spans(day)
        ]


def _first_showing(clock: datetime) -> float:
    """When the wall clock first shows this time or later, which covers the hour that spring skips."""
    while clock.timestamp() > clock.replace(fold=1).timestamp():
        clock += timedelta(minutes=1)
    return clock.timestamp()
