"""The blocks on the line, as the rest of the agent sees them."""

from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.habits import Habits
from agent.line.tracking.passage import Passage
from agent.line.tracking.places import places_of
from agent.line.tracking.report import ENTRIES, slot_of, step_of
from agent.line.tracking.track import Track

_ENDS = ("left", "finished")


class Position(NamedTuple):
    """`since` is when the block came to where it is, or the earliest time that it must have been there."""

    passage: Passage
    station: int
    since: float
    finished: bool
    in_buffer: bool = False
    """It waits in the buffer before its station."""


def positions_of(passages: Sequence[Passage], track: Track, habits: Habits, expected: int) -> list[Position]:
    """The furthest ahead first. `expected` holds the slots that the line reports."""
    found: list[Position] = []
    stations, since = track.stations, 0.0
    for passage, place in zip(reversed(passages), reversed(places_of(passages, track)), strict=True):
        station = place.station
        if place.absent:
            continue
        if station > stations:
            break
        in_buffer = place.spot < track.spot_of[station]
        came = passage.reached_by(step_of(station, "entered"))
        if track.places_before[station]:
            came = came or passage.time_of(step_of(station - 1, "finished")) or since
            came = (
                came if in_buffer else passage.was_on_by(station) or _turn(passage, station, came, passages)
            )
        since = since if came is None else came
        finished = passage.trace.step == step_of(station, "finished")
        # Nothing blocks the last station, so no later block has to come and prove that this one has gone.
        if station == stations and (passage.presumed_gone or (finished and not habits.reports_exits)):
            break
        found.append(Position(passage, station, since, finished, in_buffer))
    found.reverse()
    if habits.reports_moves and not track.has_buffers:
        return found
    return _moved_on(found, passages, track, expected if habits.reports_moves else None)


def _moved_on(
    positions: list[Position], passages: Sequence[Passage], track: Track, reported: int | None
) -> list[Position]:
    """Take each move that the line would not report to have been made as soon as there was room.

    `reported` is None on a line that reports no moves at all.
    """
    moved: list[Position] = []
    room, freed_at = track.end, 0.0  # the furthest spot that the blocks ahead leave free, and since when
    for passage, station, since, finished, in_buffer in positions:
        if finished and room > track.spot_of[station] and _leaves_unreported(station, track, reported):
            since = passage.reached_by(step_of(station, "finished")) or since
            since = max(since, freed_at) if room == track.spot_of[station] + 1 else since
            station, finished, in_buffer = station + 1, False, track.places_before[station + 1] > 0
        if in_buffer and room >= track.spot_of[station] and _enters_unreported(station, reported):
            since, in_buffer = _turn(passage, station, since, passages), False
            since = max(since, freed_at) if room == track.spot_of[station] else since
        room, freed_at = min(room, track.spot_of[station] - in_buffer) - 1, since
        if station <= track.stations:
            moved.append(Position(passage, station, since, finished, in_buffer))
    return moved


def _leaves_unreported(station: int, track: Track, reported: int | None) -> bool:
    """A line that reports entries but not exits is silent when a block goes into a buffer."""
    if reported is None:
        return True
    left, entered_next = slot_of(station, "left"), slot_of(station + 1, "entered")
    return track.places_before[station + 1] > 0 and reported >> entered_next & 1 > reported >> left & 1


def _enters_unreported(station: int, reported: int | None) -> bool:
    """A station that no block has reached yet is taken to report as those before it do."""
    if reported is None:
        return True
    its_own = reported >> slot_of(station, "entered")
    return not (its_own & 1 if its_own else reported >> 3 & ENTRIES)


def _turn(passage: Passage, station: int, queued_at: float, passages: Sequence[Passage]) -> float:
    """When a block could leave the buffer for its station: once the block ahead was done with that."""
    index = next(index for index in reversed(range(len(passages))) if passages[index] is passage)
    times = (
        ahead.time_of(step_of(station, event)) for ahead in passages[index - 1 : index] for event in _ENDS
    )
    return max(queued_at, next(filter(None, times), queued_at))
