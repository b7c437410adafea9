"""Scales and tick marks for the charts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from agent.report.schedule import YardDates

_HOUR_STEPS = (0.25, 0.5, 1, 2, 3, 6, 12)
_DATE_ROOM = 78  # pixels


class Tick(NamedTuple):
    at: float
    label: str


@dataclass(frozen=True)
class Scale:
    """Maps the values from `first` to `last` onto the pixels from `start` to `end`."""

    first: float
    last: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.first) / (self.last - self.first) if self.last > self.first else 0.5
        return round(self.start + share * (self.end - self.start), 1)

    def clamped(self, value: float) -> float:
        return self(min(max(value, self.first), self.last))

    def ticks(self, room: float = 80) -> list[Tick]:
        """Round numbers, at least `room` pixels apart."""
        if self.last - self.first < 1e-6:
            return [Tick(self(self.first), f"{self.first:,g}")]
        least = (self.last - self.first) * room / abs(self.end - self.start)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        decimals = max(0, -math.floor(math.log10(step)))
        multiples = range(math.ceil(self.first / step), math.floor(self.last / step) + 1)
        return [Tick(self(multiple * step), f"{multiple * step:,.{decimals}f}") for multiple in multiples]

    def time_ticks(self, clock: YardDates | None) -> list[Tick]:
        """Ticks for a scale of working minutes: dates if there is a clock."""
        if clock is None or self.last <= self.first:
            return self.ticks()
        hours = (self.last - self.first) / 60 * _DATE_ROOM / abs(self.end - self.start)
        step = next((step for step in _HOUR_STEPS if step >= hours), 24 * math.ceil(hours / 24))
        ticks: list[Tick] = []
        named_day = None
        for minutes, date in self._dates(clock, timedelta(hours=step)).items():
            is_new_day = date.date() != named_day
            tick = Tick(self(minutes), f"{date:%a %d %b}" if is_new_day else f"{date:%H:%M}")
            if ticks and tick.at - ticks[-1].at < _DATE_ROOM - 1:
                if not is_new_day or ":" not in ticks[-1].label:
                    continue
                ticks.pop()  # the day matters more than the hour before it
            if is_new_day and named_day is None and date.time() != _day_start(clock, date).time():
                tick = Tick(tick.at, f"{date:%d %b %H:%M}")
            ticks.append(tick)
            named_day = date.date()
        return ticks

    def _dates(self, clock: YardDates, step: timedelta) -> dict[float, datetime]:
        """Round times by their working minute. A pause has no width, and is named after its end."""
        every = _every(step, clock.date(self.first), clock.date(self.last))
        minutes = (clock.timebase.minutes(date.timestamp()) for date in every)
        return {at: clock.date(at, starting=True) for at in minutes if self.first <= at <= self.last}


def _midnight(date: datetime) -> datetime:
    return date.replace(hour=0, minute=0)


def _day_start(clock: YardDates, date: datetime) -> datetime:
    return clock.date(clock.timebase.minutes(_midnight(date).timestamp()), starting=True)


def _every(step: timedelta, first: datetime, last: datetime) -> Iterator[datetime]:
    date = _midnight(first)
    while date <= last:
        yield date
        date += step
