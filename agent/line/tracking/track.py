"""The line as a row of *spots*, each of which holds one block: a station, or one place of a buffer.

Spots are counted from 1, so on a line with no buffers a spot's number is its station's.
A block in a buffer is said to be *at* the station that it waits for, and is not yet *on* it.
"""

from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate

from agent.line.tracking.report import Report, station_at


class Track:
    """Lists go by station number. They run one past the last station, which is where built blocks are."""

    def __init__(self, stations: int, buffers: tuple[int, ...]) -> None:
        self.stations = stations
        self.has_buffers = any(buffers)
        self.places_before = [0, 0, *(buffers or [0] * (stations - 1)), 0]
        """The size of the buffer that feeds each station."""
        self.spot_of = [0, *accumulate(places + 1 for places in self.places_before[1:])]
        self.end = self.spot_of[-1]

    def station_at(self, spot: int) -> int:
        return bisect_left(self.spot_of, spot)

    def station_needed(self, report: Report) -> int:
        """The furthest station that the block ahead must have left, for this report to be true."""
        reached = station_at(report.step)
        return report.station if self.places_before[reached] else reached


track_of = lru_cache(maxsize=8)(Track)
