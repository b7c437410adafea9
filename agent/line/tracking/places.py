"""How far each block must have come, since none overtakes another and a spot holds one."""

from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.passage import Passage
from agent.line.tracking.track import Track

_UNSEEN_TO_BE_ABSENT = 2


class Place(NamedTuple):
    """A `station` past the last means built."""

    station: int
    spot: int
    """That of the station, or one in the buffer before it."""
    unseen: int
    """How many of the stations ahead of its own reports have seen the block behind it."""
    absent: bool
    """It seems to have been taken off the line, so it holds no station and is not built."""
    in_train: bool
    """The block behind it was itself pushed to where it is."""


def places_of(passages: Sequence[Passage], track: Track) -> list[Place]:
    """A place for each passage. They are in line order, the furthest ahead first."""
    places = []
    behind, seen_behind, in_train = 0, 0, False
    for index in range(len(passages) - 1, -1, -1):
        passage = passages[index]
        own = passage.station
        if track.has_buffers:
            spot = min(max(passage.spot_on(track), behind + 1), track.end)
            station = track.station_at(spot)
        else:  # the same, but this loop is most of the work of an event
            spot = station = min(max(own, behind + 1), track.end)
        unseen = (seen_behind >> passage.trace.last_station_seen).bit_count() if station > own else 0
        absent = unseen > 0 and passage.is_attested and _is_absent(passages, index, spot, unseen, track)
        places.append(Place(station, spot, unseen, absent, in_train))
        seen_behind = passage.trace.fitting_stations
        if not absent:
            behind, in_train = spot, station > own
    places.reverse()
    return places


def _is_absent(passages: Sequence[Passage], index: int, spot: int, unseen: int, track: Track) -> bool:
    """A block that went unseen once may not push on the block ahead, which may be reporting well."""
    if unseen >= _UNSEEN_TO_BE_ABSENT:
        return True
    ahead = passages[index - 1] if index else None
    if ahead is None or ahead.station > track.stations:
        return False
    return passages[index].station + 1 < ahead.station and ahead.spot_on(track) <= spot
