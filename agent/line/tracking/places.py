"""The station that each block must have reached, since none overtakes another and a station holds one."""

from collections.abc import Sequence
from typing import NamedTuple

from agent.line.tracking.passage import Passage

_UNSEEN_TO_BE_ABSENT = 2


class Place(NamedTuple):
    """A `station` past the last means built."""

    station: int
    unseen: int
    """How many of the stations ahead of its own reports have seen the block behind it."""
    absent: bool
    """It seems to have been taken off the line, so it holds no station and is not built."""
    in_train: bool
    """The block behind it was itself pushed to where it is."""


def places_of(passages: Sequence[Passage], stations: int) -> list[Place]:
    """A place for each passage. They are in line order, the furthest ahead first."""
    places = []
    behind, seen_behind, in_train = 0, 0, False
    for index in range(len(passages) - 1, -1, -1):
        passage = passages[index]
        own = passage.station
        station = min(max(own, behind + 1), stations + 1)
        unseen = (seen_behind >> passage.trace.last_station_seen).bit_count() if station > own else 0
        absent = unseen > 0 and passage.is_attested and _is_absent(passages, index, station, unseen, stations)
        places.append(Place(station, unseen, absent, in_train))
        seen_behind = passage.trace.fitting_stations
        if not absent:
            behind, in_train = station, station > own
    places.reverse()
    return places


def _is_absent(passages: Sequence[Passage], index: int, station: int, unseen: int, stations: int) -> bool:
    """A block that went unseen once may not push on the block ahead, which may be reporting well."""
    if unseen >= _UNSEEN_TO_BE_ABSENT:
        return True
    ahead = passages[index - 1] if index else None
    return ahead is not None and passages[index].station + 1 < ahead.station <= min(station, stations)
