"""How long each station really worked on each block, from whichever events the line reports.

Time spent blocked, down or outside the calendar is not work.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from agent.calendar import Calendar, Timebase
from agent.line.tracking import Passage, Report
from agent.planning.learning.evidence import Breakdown
from line_model.risk.conditions import claimed_variance

Breakdowns = Sequence[Sequence[Breakdown]]
Departures = tuple[float | None, ...]
"""When a block left each station, where that is known."""

_ENTERED, _FINISHED, _LEFT = range(3)
_INSTANT = 1e-3  # minutes
HANDOVER = 0.02  # of the estimate: a block that leaves this soon after the way clears was waiting for it


class Stint(NamedTuple):
    """The instants between which a block was worked on at one station."""

    start: float
    end: float
    is_reported: bool
    """Its start was reported, and not worked out from the blocks around it."""


class Sample(NamedTuple):
    minutes: float
    estimate: float
    """The expected value."""
    claimed_variance: float
    stint: Stint


def samples_of(
    passages: Sequence[Passage], breakdowns: Breakdowns, calendar: Calendar | None
) -> list[tuple[Sample, ...]]:
    """For each station, the oldest first."""
    since = min((each.reports[0].at for each in passages if each.reports), default=0.0)
    recent = tuple(
        tuple(each for each in at_station if each.end is None or each.end > since)
        for at_station in breakdowns
    )
    ahead: Departures = (-math.inf,) * len(breakdowns)
    rows = []
    for passage in passages:
        row, ahead = _read(passage, ahead, recent, calendar)
        rows.append(row)
    return [tuple(sample for row in rows if (sample := row[station])) for station in range(len(breakdowns))]


@lru_cache(maxsize=512)
def _read(
    passage: Passage, ahead: Departures, breakdowns: Breakdowns, calendar: Calendar | None
) -> tuple[list[Sample | None], Departures]:
    """A block's sample at each station, and its departures. Most are read many times unchanged."""
    stations, estimates = len(breakdowns), passage.block.times
    times = _times({} if passage.is_doubtful else passage.trace.reports, stations)
    cleared = [*ahead, -math.inf]
    departures = _departures(times, cleared)
    samples: list[Sample | None] = [None] * stations
    for station, estimate in enumerate(estimates if passage.is_first_build else ()):
        stint = _stint(passage, station, times, departures, cleared) if estimate.high > 0 else None
        if stint and (minutes := _minutes_worked(stint, breakdowns[station], calendar)):
            samples[station] = Sample(minutes, estimate.expected, claimed_variance(estimate), stint)
    return samples, tuple(departures)


def _times(reports: Mapping[int, Report], stations: int) -> list[list[float | None]]:
    """[station, event]"""
    times: list[list[float | None]] = [[None] * 3 for _ in range(stations + 1)]
    for slot, report in reports.items():
        times[slot // 3][slot % 3] = report.at
    return times


def _departures(times: list[list[float | None]], ahead: list[float | None]) -> list[float | None]:
    """Where no move was reported, a finished block left as soon as the block ahead had cleared the way."""
    departures = []
    for here, onward, cleared in zip(times, times[1:], ahead[1:], strict=False):
        left, finished = onward[_ENTERED] if here[_LEFT] is None else here[_LEFT], here[_FINISHED]
        if left is None and finished is not None and cleared is not None:
            left = max(finished, cleared)
        departures.append(left)
    return departures


def _stint(
    passage: Passage,
    station: int,
    times: list[list[float | None]],
    departures: list[float | None],
    ahead: list[float | None],
) -> Stint | None:
    """A station's own reports come first, since its clock may differ from its neighbours'."""
    start, end, _ = times[station]
    is_reported = start is not None
    if start is None:
        start = departures[station - 1] if station else ahead[0]
    if end is None:
        left, cleared = departures[station], ahead[station + 1]
        handover = 60 * HANDOVER * passage.block.times[station].likely
        end = left if left is not None and cleared is not None and left > cleared + handover else None
    return (
        Stint(start, end, is_reported)
        if start is not None and end is not None and -math.inf < start < end
        else None
    )


def _minutes_worked(stint: Stint, breakdowns: Sequence[Breakdown], calendar: Calendar | None) -> float | None:
    """None if a breakdown of unknown length falls in it."""
    working = Timebase(stint.start, calendar).minutes
    minutes = working(stint.end)
    for start, end, is_exact in breakdowns:
        if start < stint.end and (end is None or end > stint.start):
            if end is None or not is_exact:
                return None
            minutes -= working(min(end, stint.end)) - working(max(start, stint.start))
    return minutes if minutes > _INSTANT else None
