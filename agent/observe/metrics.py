"""Prometheus metrics. Every series carries the line's name and exists from the start."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import product
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, Metric, ProcessCollector

from agent.calendar import Calendar
from agent.messages.outbound import DoubtKind, PlanMessage, Reason, StationState
from agent.observe.forecast_metrics import ForecastMetrics
from agent.observe.view import View
from agent.settings import Settings
from line_model import Triangle

_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 1.5, 2, 2.25, 3, 5, 10, 30, 60)
_MESSAGE_KINDS = ("order", "command", "event", "gateway", "other")
_OUTPUTS = ("next", "status", "replies", "plan", "state")
_OUTCOMES = ("accepted", "duplicate", "rejected", "ignored")


class _LineProcessCollector(ProcessCollector):
    def __init__(self, line: str, registry: CollectorRegistry) -> None:
        self._line = line
        super().__init__(namespace="panelline", registry=registry)

    def collect(self) -> Iterable[Metric]:
        for family in super().collect():
            family.samples = [sample._replace(labels={"line": self._line}) for sample in family.samples]
            yield family


class Metrics:
    """Counts what the engine tells it, and shows each new view as gauges."""

    def __init__(self, settings: Settings, now: Callable[[], float]) -> None:
        self.registry = CollectorRegistry()
        _LineProcessCollector(settings.line, self.registry)
        self._line, self._now = settings.line, now
        self._calendar: Calendar | None = None
        self._oldest_pending: float | None = None
        self._unpublished_triggers: list[float] = []
        numbers = [str(number) for number in range(1, len(settings.stations) + 1)]
        self._heard_at = dict.fromkeys(numbers, time.monotonic())
        self._add_counts()
        self._add_plan_gauges()
        self._add_line_gauges(numbers)
        self._forecasts = ForecastMetrics(self._gauges, numbers)
        self._blocked = self._gauges("output_blocked", "1 if the broker does not take it.", topic=_OUTPUTS)
        self._cut = self._gauges("output_cut", "1 if it was last cut to fit the broker.", topic=_OUTPUTS)
        self._add_age("station_silence", "Time since a station was heard", self._silence, station=numbers)
        self._add_age("oldest_pending_order_age", "Wait of the oldest pending change", self._pending_age)

    def _add_counts(self) -> None:
        self._solve_seconds = self._histogram("solve_seconds", "Search time behind a plan.")
        self._latency = self._histogram(
            "trigger_to_publish_seconds", "From the trigger to the stored plan going out."
        )
        self._evaluations = self._counter("evaluations", "Sequences evaluated for published plans.")
        self._fallbacks = self._counter("fallback_plans", "Simple plans published because the search failed.")
        self._overtaken = self._counter(
            "overtaken_searches", "Results dropped because the line had moved on."
        )
        self.suspect_times = self._counter("suspect_times", "Messages whose time could not be right.")
        self.connections = self._counter("broker_connections", "Connections made to the broker.")
        self.sequence_gaps = self._counter("sparkplug_sequence_gaps", "Gaps in an edge node's messages.")
        self.rebirth_requests = self._counter("sparkplug_rebirth_requests", "Rebirths asked of edge nodes.")
        self.writes = self._counter("sparkplug_writes", "Commands that wrote next, with the repeats.")
        self._reschedules = self._counters("reschedules", "Plans published.", reason=get_args(Reason))
        self._messages = self._counters(
            "messages", "Messages received.", kind=_MESSAGE_KINDS, outcome=_OUTCOMES
        )

    def _add_plan_gauges(self) -> None:
        self._version = self._gauge("plan_version", "Version of the plan in force.")
        self._front_size = self._gauge("front_size", "Plans on the front behind the plan in force.")
        self._makespan = self._gauge(
            "plan_makespan_seconds", "Expected makespan of the plan, from its origin."
        )
        self._aicd = self._gauge("plan_aicd", "The plan's agreement with due dates, from 0 to 1.")
        self._aiss = self._gauge("plan_aiss", "The plan's agreement with the original plan, from 0 to 1.")
        self._is_fallback = self._gauge("plan_is_fallback", "1 if the plan in force is a fallback.")
        # Before the first plan, 0 would read as a very bad one.
        for gauge in self._makespan, self._aicd, self._aiss:
            gauge.set(math.nan)

    def _add_line_gauges(self, numbers: Sequence[str]) -> None:
        self.connected = self._gauge("broker_connected", "1 while connected and subscribed.")
        self._waiting = self._gauge("waiting_blocks", "Blocks that have not entered the line.")
        self._built = self._gauge("built_blocks", "Blocks that have left the line since the store was made.")
        self._unknown = self._gauge("unknown_blocks", "Blocks on the line that no order names.")
        self._hold = self._gauge("hold", "1 while a reschedule is pending.")
        self._gap = self._gauge("possible_gap", "1 if messages may have been lost since the last sync.")
        self._doubts = self._gauges("doubts", "Open doubts about the line.", kind=get_args(DoubtKind))
        self._late = self._gauges("late_blocks", "Blocks forecast late.", urgent=("true", "false"))
        self._states = self._gauges(
            "station_state",
            "1 for the state that a station is in.",
            station=numbers,
            state=get_args(StationState),
        )
        self._clocks = self._gauges(
            "station_clock_suspect", "1 if a station's clock is wrong.", station=numbers
        )
        self._stale = self._gauges("station_stale", "1 if its Sparkplug values are stale.", station=numbers)
        self._working_time = self._gauge("working_time", "1 while the calendar says that the line works.")

    def _add_age(self, name: str, meaning: str, age: Callable[..., float], **labels: Sequence[str]) -> None:
        """Alerts need the working part of an age, or each Monday would begin with an alarm."""
        for values, gauge in self._gauges(f"{name}_seconds", f"{meaning}.", **labels).items():
            gauge.set_function(partial(age, *values))
        working = self._gauges(f"{name}_working_seconds", f"{meaning}, in working time.", **labels)
        for values, gauge in working.items():
            gauge.set_function(partial(self._working_part, age, *values))

    def count_message(self, kind: str, outcome: str) -> None:
        self._messages[kind, outcome].inc()

    def show_outputs(self, blocked: Iterable[str], cut: Iterable[str]) -> None:
        """Topics are below the line's root. The bare values count as `next`."""
        for gauges, topics in ((self._blocked, blocked), (self._cut, cut)):
            outputs = {topic.partition("/")[0] for topic in topics}
            for (output,), gauge in gauges.items():
                gauge.set(output in outputs)

    def heard(self, station: int) -> None:
        self._heard_at[str(station)] = time.monotonic()

    def plan_made(self, plan: PlanMessage, triggered_at: float) -> None:
        self._reschedules[(plan.reason,)].inc()
        self._fallbacks.inc(plan.fallback)
        self._evaluations.inc(plan.solve.evaluations)
        self._solve_seconds.observe(plan.solve.seconds)
        self._unpublished_triggers.append(triggered_at)

    def search_overtaken(self) -> None:
        self._overtaken.inc()

    def plans_published(self) -> None:
        while self._unpublished_triggers:
            self._latency.observe(time.monotonic() - self._unpublished_triggers.pop())

    def show(self, view: View) -> None:
        message, timebase = view.message, view.situation.timebase
        self._calendar = timebase.calendar
        self._oldest_pending = min((change.since for change in view.situation.pending), default=None)
        self._forecasts.show(message)
        self._version.set(message.version)
        self._waiting.set(len(message.waiting))
        self._built.set(message.built)
        self._unknown.set(sum(block.unknown for block in message.forecast))
        self._hold.set(message.hold)
        self._gap.set(message.possible_gap is not None)
        self._working_time.set(timebase.instant(0, starting=True) < timebase.origin + 1)
        for (kind,), gauge in self._doubts.items():
            gauge.set(sum(doubt.kind == kind for doubt in message.doubts))
        for urgent in (True, False):
            late = sum(block.late and block.urgent == urgent for block in message.forecast)
            self._late[(str(urgent).lower(),)].set(late)
        for (number, condition), gauge in self._states.items():
            gauge.set(message.stations[int(number) - 1].state == condition)
        for station in message.stations:
            self._clocks[(str(station.number),)].set(station.clock_suspect)
            self._stale[(str(station.number),)].set(station.stale)
        if plan := view.situation.plan:
            self._front_size.set(plan.solve.front_size)
            self._makespan.set(Triangle(*plan.makespan).expected * 60)
            self._aicd.set(plan.aicd)
            self._aiss.set(plan.aiss)
            self._is_fallback.set(plan.fallback)

    def _silence(self, number: str) -> float:
        return time.monotonic() - self._heard_at[number]

    def _pending_age(self) -> float:
        since = self._oldest_pending
        return 0.0 if since is None else max(0.0, self._now() - since)

    def _working_part(self, age: Callable[..., float], *labels: str) -> float:
        seconds, now = age(*labels), self._now()
        return self._calendar.seconds_between(now - seconds, now) if self._calendar else seconds

    def _histogram(self, name: str, meaning: str) -> Histogram:
        family = Histogram(name, meaning, ["line"], "panelline", buckets=_SECONDS, registry=self.registry)
        return family.labels(self._line)

    def _counter(self, name: str, meaning: str) -> Counter:
        return self._counters(name, meaning)[()]

    def _gauge(self, name: str, meaning: str) -> Gauge:
        return self._gauges(name, meaning)[()]

    def _counters(self, name: str, meaning: str, **labels: Iterable[str]) -> dict[Sequence[str], Counter]:
        family = Counter(name, meaning, ["line", *labels], "panelline", registry=self.registry)
        return {values: family.labels(self._line, *values) for values in product(*labels.values())}

    def _gauges(self, name: str, meaning: str, **labels: Iterable[str]) -> dict[Sequence[str], Gauge]:
        family = Gauge(name, meaning, ["line", *labels], "panelline", registry=self.registry)
        return {values: family.labels(self._line, *values) for values in product(*labels.values())}
