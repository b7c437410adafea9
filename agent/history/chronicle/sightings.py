"""All that was reported and stated of one lap, in a form that both formats of the store can give."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from agent.history.facts import Fate, Planned
from agent.line.entries import BlockSpec
from agent.line.tracking import Passage, Report
from agent.store.format_1.passage import Passage as OldPassage

ENTERED, FINISHED, LEFT = range(3)
Times = tuple[float | None, float | None, float | None]
"""For `ENTERED`, `FINISHED` and `LEFT`."""


class Post(NamedTuple):
    """A station on a block's route, with the places of the buffer before it."""

    station: int
    places: int


class Said(NamedTuple):
    """An operator's word that an event had happened by this instant."""

    station: int
    event: int
    at: float


class Visit(NamedTuple):
    station: int
    places: int
    estimate: float | None
    reported: Times
    said: Times


class Promise(NamedTuple):
    """When a block was ordered, and what the first and the last plan that held it said."""

    ordered: float
    first: Planned | None = None
    last: Planned | None = None


@dataclass(frozen=True, slots=True)
class Sighting:
    """`visits` ends at the furthest station that the block came to."""

    block: BlockSpec
    fate: Fate
    is_rework: bool
    visits: tuple[Visit, ...]
    promise: Promise | None
    last_event: int = LEFT
    """The last thing that has happened at that station."""
    gone_by: float | None = None
    """When it was found to have left the line."""
    is_silent: bool = False
    """It is on the line, and may have got further than the reports say."""
    is_doubtful: bool = False
    detours: tuple[tuple[int, float, float], ...] = ()
    """Stations that it was on before it went back, each with the first and last instant that this can be."""


def visits_of(
    passage: Passage | OldPassage,
    route: Sequence[Post],
    numbers: Mapping[int, int],
    said: Collection[Said],
    oldest: float,
) -> list[Visit]:
    """`numbers` has each station's present number, by its key. Times before `oldest` are dropped."""
    visits, estimates = [], passage.block.times
    for station, places in route:
        number = numbers[station]
        if isinstance(passage, Passage):
            times = _reported(passage, number)
        else:
            times = _marked(passage, number, is_last=number == len(numbers))
        times = [None if time is None or time < oldest else time for time in times]
        stated: list[float | None] = [None, None, None]
        for _, event, at in (each for each in said if each.station == station):
            stated[event] = at
            if times[event] == at:  # format 1 took the time of a sync for that of the event
                times[event] = None
        estimate = estimates[number - 1].expected if estimates else None
        visits.append(Visit(station, places, estimate, _three(times), _three(stated)))
    return visits


def detours_of(passage: Passage, keys: Sequence[int]) -> tuple[tuple[int, float, float], ...]:
    """The tracker keeps only the last way of a block that went back."""
    standing = passage.trace.reports.values()
    return tuple(
        (keys[report.station - 1], report.at, back.at)
        for back, _ in passage.trace.returns
        for report in passage.reports
        if report.number < back.number and report.station >= back.station and report not in standing
    )


def _reported(passage: Passage, number: int) -> list[float | None]:
    """A clock that proves wrong during a stay was wrong at its start too, so the arrivals count instead."""
    reports = [passage.trace.reports.get(slot) for slot in range(3 * number - 3, 3 * number)]
    by_arrival = any(map(_has_wrong_time, reports))
    return [report and (report.heard if by_arrival else report.at) for report in reports]


def _has_wrong_time(report: Report | None) -> bool:
    return report is not None and report.claimed not in (None, report.at)


def _marked(passage: OldPassage, number: int, *, is_last: bool) -> list[float | None]:
    """Format 1 had one time for a move. It is given to the station entered, as in a state carried over."""
    step = 2 * (number - 1)
    return [passage.time_of(step), passage.time_of(step + 1), passage.time_of(step + 2) if is_last else None]


def _three(times: Sequence[float | None]) -> Times:
    return times[ENTERED], times[FINISHED], times[LEFT]
