"""How long each station really worked on each block, from whichever events the line reports.

Time spent blocked, in a buffer, down or outside the calendar is not work.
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
Moments = tuple[float | None, ...]
"""An instant for each station, where it is known."""

_ENTERED = 0  # of a station's three events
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


class _Way(NamedTuple):
    """What the blocks ahead mean for one block, by station."""

    free: Moments
    """When the block ahead left it."""
    cleared: Moments
    """When there was room beyond it: on the next station, or in the buffer before that."""


class _Moves(NamedTuple):
    starts: Moments
    departures: Moments


def samples_of(
    passages: Sequence[Passage], breakdowns: Breakdowns, calendar: Calendar | None, buffers: tuple[int, ...]
) -> list[tuple[Sample, ...]]:
    """For each station, the oldest first. `buffers` is empty, or has the places after each but the last."""
    since = min((each.reports[0].at for each in passages if each.reports), default=0.0)
    recent = tuple(
        tuple(each for each in at_station if each.end is None or each.end > since)
        for at_station in breakdowns
    )
    places = (*(buffers or (0,) * (len(breakdowns) - 1)), 0)
    rows: list[list[Sample | None]] = []
    ahead: list[_Moves] = []
    for passage in passages:
        row, moves = _read(passage, _way_behind(ahead, places), places, recent, calendar)
        rows.append(row)
        ahead.append(moves)
    return [tuple(sample for row in rows if (sample := row[station])) for station in range(len(breakdowns))]


def _way_behind(ahead: list[_Moves], places: tuple[int, ...]) -> _Way:
    free = ahead[-1].departures if ahead else (-math.inf,) * len(places)
    cleared = [*free[1:], -math.inf]
    for station, count in enumerate(places):
        if count:
            cleared[station] = ahead[-count].starts[station + 1] if count <= len(ahead) else -math.inf
    return _Way(free, tuple(cleared))


@lru_cache(maxsize=512)
def _read(
    passage: Passage, way: _Way, places: tuple[int, ...], breakdowns: Breakdowns, calendar: Calendar | None
) -> tuple[list[Sample | None], _Moves]:
    """A block's sample at each station, and its moves. Most are read many times unchanged."""
    stations, estimates = len(breakdowns), passage.block.times
    times = _times({} if passage.is_doubtful else passage.trace.reports, stations)
    moves = _moves(times, way, places)
    samples: list[Sample | None] = [None] * stations
    for station, estimate in enumerate(estimates if passage.is_first_build else ()):
        stint = _stint(passage, station, times, moves, way) if estimate.high > 0 else None
        if stint and (minutes := _minutes_worked(stint, breakdowns[station], calendar)):
            samples[station] = Sample(minutes, estimate.expected, claimed_variance(estimate), stint)
    return samples, moves


def _times(reports: Mapping[int, Report], stations: int) -> list[list[float | None]]:
    """[station, event]"""
    times: list[list[float | None]] = [[None] * 3 for _ in range(stations + 1)]
    for slot, report in reports.items():
        times[slot // 3][slot % 3] = report.at
    return times


def _moves(times: list[list[float | None]], way: _Way, places: tuple[int, ...]) -> _Moves:
    """Where no move was reported, a block went on as soon as the blocks ahead had cleared the way.

    A station's own reports come first, since its clock may differ from its neighbours'.
    """
    starts, departures, arrival = [], [], way.free[0]
    for station, (entered, finished, left) in enumerate(times[:-1]):
        starts.append(arrival if entered is None else entered)
        if left is None and not places[station]:
            left = times[station + 1][_ENTERED]
        if left is None:
            left = _later(finished, way.cleared[station])
        departures.append(left)
        arrival = _later(left, way.free[station + 1]) if places[station] else left
    return _Moves(tuple(starts), tuple(departures))


def _later(one: float | None, other: float | None) -> float | None:
    return None if one is None or other is None else max(one, other)


def _stint(
    passage: Passage, station: int, times: list[list[float | None]], moves: _Moves, way: _Way
) -> Stint | None:
    entered, end, _ = times[station]
    start, is_reported = moves.starts[station], entered is not None
    if end is None:
        left, cleared = moves.departures[station], way.cleared[station]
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
