"""The blocks on the line, as the rest of the agent sees them."""

from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.habits import Habits
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import places_of
from agent.line.tracking.report import step_of


class Position(NamedTuple):
    """`since` is when the block entered the station, or the earliest time that it must have been there."""

    passage: Passage
    station: int
    since: float
    finished: bool


def positions_of(passages: Sequence[Passage], stations: int, habits: Habits) -> list[Position]:
    """The furthest ahead first."""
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
        # Nothing blocks the last station, so no later block has to come and prove that this one has gone.
        if place.station == stations and (passage.presumed_gone or (finished and not habits.reports_exits)):
            break
        found.append(Position(passage, place.station, since, finished))
    found.reverse()
    return found if habits.reports_moves else _moved_on(found, stations)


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
