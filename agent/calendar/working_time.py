"""The working periods that the calendar's rules give, as instants."""

from bisect import bisect_left, bisect_right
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
        return self.before[index] + min(instant, self.ends[index]) - self.starts[index] if index >= 0 else 0.0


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
            if _ROUNDING < target < table.before[-1] - _ROUNDING:
                break
            reach = table.last - origin if target > _ROUNDING else table.first - origin
            if abs(reach) >= _HORIZON:
                edge = origin + (_HORIZON if reach > 0 else -_HORIZON)
                return edge + seconds - self.seconds_between(origin, edge)
            table = self._covering(min(origin, origin + 2 * reach), max(origin, origin + 2 * reach))
        if starting:
            index = bisect_right(table.before, target + _ROUNDING) - 1
        else:
            index = bisect_left(table.before, target - _ROUNDING) - 1
        instant = min(
            max(table.starts[index] + target - table.before[index], table.starts[index]), table.ends[index]
        )
        return max(instant, origin) if seconds >= 0 else instant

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
