"""Which stations are down, from reports that may come late, twice or not at all."""

from collections.abc import Iterable
from typing import NamedTuple

from agent.line.entries import OutageReported
from agent.line.tracking import Tracker, step_of

REPORTS_KEPT = 256


class Outages(NamedTuple):
    """The periods that a station was down since it last worked.

    If it still is, `current` is the report from which its present repair estimate counts.
    """

    periods: list[tuple[float, float | None]]
    current: OutageReported | None


def with_report(reports: Iterable[OutageReported], report: OutageReported) -> list[OutageReported]:
    """Of a run of `down` or of `up`, only the first, the last and the one with the newest estimate matter."""
    kept: list[OutageReported] = []
    run: list[OutageReported] = []
    for each in (*sorted([*reports, report], key=lambda each: each.at), None):
        if run and (each is None or each.down != run[0].down):
            kept += dict.fromkeys((run[0], _newest_estimate(run), run[-1]))
            run = []
        run += [each] if each else []
    return kept[-REPORTS_KEPT:]


def outages_at(station: int, reports: list[OutageReported], tracker: Tracker) -> Outages:
    if not reports:
        return Outages([], None)
    worked_at = _last_worked(station, tracker)
    periods: list[tuple[float, float | None]] = []
    run: list[OutageReported] = []
    for report in reports:
        if report.at < worked_at:
            continue
        if report.down and not run:
            periods.append((report.at, None))
        elif not report.down and run:
            periods[-1] = (periods[-1][0], report.at)
        run = [*run, report] if report.down else []
    return Outages(periods, _newest_estimate(run) if run else None)


def _newest_estimate(run: list[OutageReported]) -> OutageReported:
    """A report that repeats the estimate, or gives none, does not restart the repair."""
    newest = run[0]
    for report in run:
        if report.restarts_repair or report.repair not in (None, newest.repair):
            newest = report
    return newest


def _last_worked(station: int, tracker: Tracker) -> float:
    """A station was up when it finished a block, or after it took one that it has since passed on."""
    still_there = [position.passage for position in tracker.positions() if position.station <= station]
    times = [float("-inf")]
    for passage in tracker.passages[-tracker.length - 2 :]:
        mark = passage.time_of(step_of(station, "finished"))
        if mark is None and not any(passage is other for other in still_there):
            mark = passage.entered_at(station, tracker.track)
        if mark is not None:
            times.append(mark)
    return max(times)
