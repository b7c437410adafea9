"""From the evidence and the priors to the conditions that forecasts and plans assume."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from agent.calendar import Calendar, Timebase
from agent.line.experience import Spell
from agent.planning.learning.evidence import Evidence
from agent.planning.learning.pace import Fit, fit_pace
from agent.planning.learning.rates import MEMORY, fit_rate, fit_size
from agent.planning.learning.urgent_orders import with_urgent_orders
from agent.planning.learning.work_times import samples_of
from line_model.risk.conditions import Conditions

_RECURRING = 3  # stops that nobody reported; fewer are taken for bad reports
_PRIOR_BREAKDOWNS_AT_A_STATION = 2
_URGENT_PRIOR_WEIGHT = 5.0  # one order more or less in the first weeks would otherwise swing every forecast


class Lessons(NamedTuple):
    """The conditions, and how much each part of them rests on."""

    conditions: Conditions
    samples: tuple[int, ...]
    """For each station."""
    minutes: float = 0.0
    breakdowns: int = 0
    urgent_orders: int = 0


class _Stop(NamedTuple):
    at: float
    station: int
    minutes: float | None


class _BusyTime:
    """Counts only the working minutes in which the line had work, so that an idle month teaches nothing."""

    def __init__(self, spells: Sequence[Spell], working: Callable[[float], float]) -> None:
        self._spells, self.working = spells, working
        self._before = list(accumulate((working(end) - working(start) for start, end in spells), initial=0.0))
        self.minutes = min(self._before[-1], MEMORY)

    def age(self, instant: float) -> float | None:
        """Busy minutes since the instant, or None if that is before all that is remembered."""
        index = bisect_right(self._spells, instant, key=lambda spell: spell.start) - 1
        if index < 0:
            return None
        start, end = self._spells[index]
        age = self._before[-1] - self._before[index] - (self.working(min(instant, end)) - self.working(start))
        return max(age, 0.0) if age <= MEMORY else None


def untaught(prior: Conditions) -> Lessons:
    return Lessons(prior, (0,) * len(prior.paces))


def learn(evidence: Evidence, prior: Conditions, calendar: Calendar | None) -> Lessons:
    """It depends on no clock, so a restart changes nothing. The prior must have a pace for each station."""
    if not evidence.spells:
        return untaught(prior)
    working = Timebase(evidence.spells[0].start, calendar).minutes
    breakdowns = [evidence.breakdowns(number) for number in range(1, len(prior.paces) + 1)]
    samples = samples_of(evidence.passages, breakdowns, calendar, evidence.buffers)
    fits = list(map(fit_pace, samples, prior.paces))
    busy = _BusyTime(evidence.spells, working)
    stops = [
        _Stop(start, station, None if end is None else working(end) - working(start))
        for station, periods in enumerate(breakdowns)
        for start, end, _ in periods
    ]
    conditions = replace(prior, paces=tuple(fit.pace for fit in fits))
    conditions, stop_count = _with_stops(conditions, [*stops, *_unreported_stops(fits)], busy)
    conditions, order_count = _with_urgent_orders(conditions, evidence, busy)
    return Lessons(conditions, tuple(fit.samples for fit in fits), busy.minutes, stop_count, order_count)


def _with_urgent_orders(prior: Conditions, evidence: Evidence, busy: _BusyTime) -> tuple[Conditions, int]:
    aged = [(age, order) for order in evidence.urgent_orders if (age := busy.age(order.at)) is not None]
    rate = fit_rate([age for age, _ in aged], busy.minutes, prior.urgent_rate, _URGENT_PRIOR_WEIGHT)
    recent = [order for age, order in aged if age <= rate.minutes]
    return with_urgent_orders(prior, rate, recent, evidence.backlogs, busy.working), len(recent)


def _unreported_stops(fits: Sequence[Fit]) -> list[_Stop]:
    """Overruns that keep coming are stops, on a line that sends no `down`. Those that overlap are one."""
    overruns = sorted(
        (each.stint, station, each.minutes - each.estimate * fit.pace.ratio)
        for station, fit in enumerate(fits)
        for each in fit.overruns
        if each.stint.is_reported
    )
    stops, until = [], float("-inf")
    for stint, station, minutes in overruns:
        if stint.start >= until and minutes > 0:
            stops.append(_Stop(stint.start, station, minutes))
            until = stint.end
    return stops if len(stops) >= _RECURRING else []


def _with_stops(prior: Conditions, stops: Iterable[_Stop], busy: _BusyTime) -> tuple[Conditions, int]:
    aged = [(age, stop) for stop in stops if (age := busy.age(stop.at)) is not None and stop.minutes != 0]
    rate = fit_rate([age for age, _ in aged], busy.minutes, prior.breakdown_rate)
    recent = [stop for age, stop in aged if age <= rate.minutes]
    lengths = [stop.minutes for stop in recent if stop.minutes is not None]
    mean, spread = fit_size(lengths, prior.repair_minutes, prior.repair_spread)
    counts = [
        _PRIOR_BREAKDOWNS_AT_A_STATION + sum(stop.station == station for stop in recent)
        for station in range(len(prior.paces))
    ]
    learned = replace(
        prior,
        breakdown_rate=rate.per_minute,
        breakdown_rate_error=rate.error,
        breakdown_shares=tuple(count / sum(counts) for count in counts),
        repair_minutes=mean,
        repair_spread=spread,
    )
    return learned, len(recent)
