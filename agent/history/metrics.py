"""The figures of the last day, week and month as metrics.

They are gauges, since a later report can revise the past, and a counter could not take that back.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import get_args

from prometheus_client import CollectorRegistry, Gauge

from agent.history.facts import Result, Via
from agent.history.figures.model import Review
from agent.settings import Settings

PERIODS = ("24h", "7d", "30d")
_STATES = ("working", "blocked", "idle", "down", "unknown")


class HistoryMetrics:
    """Every series exists from the start, and is NaN until the journal has been read."""

    def __init__(self, settings: Settings) -> None:
        self.registry, self._line = CollectorRegistry(), settings.line
        numbers = [str(number) for number in range(1, len(settings.stations) + 1)]
        self._built = self._gauges("built_blocks", "Blocks built in the period.", result=get_args(Result))
        self._on_time = self._gauges("on_time_ratio", "Share of them that was on time.")
        self._behind = self._gauges(
            "behind_plan_seconds", "Median of completion less first planned completion."
        )
        self._times = self._gauges(
            "station_time_seconds", "Working time in each state.", station=numbers, state=_STATES
        )
        self._bottleneck = self._gauges("bottleneck", "1 for the busiest station.", station=numbers)
        self._ratios = self._gauges(
            "time_ratio", "A station's real times over its estimates.", station=numbers
        )
        self._changes = self._gauges("changes", "Orders, commands and plans.", via=get_args(Via))
        meaning = "1 while the history's metrics follow the journal."
        self.current = Gauge(
            "history_current", meaning, ["line"], "panelline", registry=self.registry
        ).labels(self._line)

    def show(self, period: str, review: Review) -> None:
        totals, behind = review.totals, review.totals.behind_plan_minutes
        for result in get_args(Result):
            self._built[period, result].set(getattr(totals, result))
        self._on_time[(period,)].set(math.nan if totals.on_time_share is None else totals.on_time_share)
        self._behind[(period,)].set(math.nan if behind is None else behind * 60)
        for station in review.stations:
            number = str(station.number)
            for state in _STATES:
                self._times[period, number, state].set(getattr(station, f"{state}_minutes") * 60)
            is_bottleneck = review.bottleneck is not None and review.bottleneck.number == station.number
            self._bottleneck[period, number].set(is_bottleneck)
            self._ratios[period, number].set(math.nan if station.time_ratio is None else station.time_ratio)
        for via, count in review.changes_by_way.items():
            self._changes[period, via].set(count)

    def _gauges(self, name: str, meaning: str, **labels: Sequence[str]) -> dict[Sequence[str], Gauge]:
        family = Gauge(
            f"history_{name}", meaning, ["line", "period", *labels], "panelline", registry=self.registry
        )
        gauges: dict[Sequence[str], Gauge] = {
            values: family.labels(self._line, *values) for values in product(PERIODS, *labels.values())
        }
        for gauge in gauges.values():
            gauge.set(math.nan)
        return gauges
