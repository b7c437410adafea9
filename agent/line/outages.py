"""Which stations are down, from reports that may come late, twice or not at all."""

from collections.abc import Iterable
from typing import NamedTuple

from agent.line.entries import OutageReported
from agent.line.passage import step_of
from agent.line.tracking import Tracker

REPORTS_KEPT = 32


class Outages(NamedTuple):
    """The periods that a station was down since it last worked, and its newest report if it still is."""

    periods: list[tuple[float, float | None]]
    current: OutageReported | None


def with_report(reports: Iterable[OutageReported], report: OutageReported) -> list[OutageReported]:
    return sorted([*reports, report], key=lambda each: each.at)[-REPORTS_KEPT:]


def outages_at(station: int, reports: list[OutageReported], tracker: Tracker) -> Outages:
    if not reports:
        return Outages([], None)
    worked_at = _last_worked(station, tracker)
    periods: list[tuple[float, float | None]] = []
    current = None
    for report in reports:
        if report.at < worked_at:
            continue
        if report.down and current is None:
            periods.append((report.at, None))
        elif not report.down and current is not None:
            periods[-1] = (periods[-1][0], report.at)
        current = report if report.down else None
    return Outages(periods, current)


def _last_worked(station: int, tracker: Tracker) -> float:
    """A station was up when it finished a block, or after it took one that it has since passed on."""
    still_there = [position.passage for position in tracker.positions() if position.station <= station]
    times = [float("-inf")]
    for passage in tracker.passages[-tracker.stations - 2 :]:
        mark = passage.time_of(step_of(station, "finished"))
        if mark is None and not any(passage is other for other in still_there):
            mark = passage.time_of(step_of(station, "entered"))
        if mark is not None:
            times.append(mark)
    return max(times)
