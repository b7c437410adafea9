"""The blocks on the line, as the rest of the agent sees them."""

from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.habits import Habits
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import places_of
from agent.line.tracking.report import slot_of, step_of


class Position(NamedTuple):
    """`since` is when the block entered the station, or the earliest time that it must have been there."""

    passage: Passage
    station: int
    since: float
    finished: bool


def positions_of(passages: Sequence[Passage], stations: int, habits: Habits, expected: int) -> list[Position]:
    """The furthest ahead first. `expected` is the set of slots that the line reports."""
    found: list[Position] = []
    since = 0.0
    for passage, place in zip(reversed(passages), reversed(places_of(passages, stations)), strict=True):
        if place.absent:
            continue
        if place.station > stations:
            break
        entered = passage.reached_by(step_of(place.station, "entered"))
        since = since if entered is None else entered
        finished = passage.trace.step == step_of(place.station, "finished")
        if place.station == stations and _was_taken_off(passage, finished, stations, habits, expected):
            break
        found.append(Position(passage, place.station, since, finished))
    found.reverse()
    return found if habits.reports_moves else _moved_on(found, stations)


def _was_taken_off(passage: Passage, finished: bool, stations: int, habits: Habits, expected: int) -> bool:
    """Nothing blocks the last station, so no later block has to come and prove that this one has gone."""
    is_overdue = passage.overdue_since is not None
    if finished:
        return is_overdue or not habits.reports_exits
    is_finish_expected = bool(expected >> slot_of(stations, "finished") & 1)
    return is_overdue and passage.station == stations and passage.is_attested and not is_finish_expected


def _moved_on(positions: list[Position], stations: int) -> list[Position]:
    """Take each finished block to have moved as soon as the next station was empty."""
    moved: list[Position] = []
    ahead, freed_at = stations + 2, 0.0
    for passage, station, since, finished in positions:
        if finished and station + 1 < ahead:
            done_at = passage.reached_by(step_of(station, "finished")) or since
            since = max(done_at, freed_at) if station + 2 == ahead else done_at
            station, finished = station + 1, False
        ahead, freed_at = station, since
        if station <= stations:
            moved.append(Position(passage, station, since, finished))
    return moved
