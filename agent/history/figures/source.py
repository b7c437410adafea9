"""What the figures are worked out from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from agent.calendar import Calendar
from agent.history.archive import Archive
from agent.history.facts import Words
from agent.history.figures.station_time import StationTime, station_time


@dataclass(frozen=True)
class Station:
    number: int
    name: str
    added_at: float | None


@dataclass(frozen=True)
class Source:
    """The archive, with the line's present stations by their keys, and how it counts and spells time."""

    archive: Archive
    line: str
    stations: Mapping[int, Station]
    zone: ZoneInfo
    calendar: Calendar | None
    now: float
    pause: Callable[[], None]
    """Called often in any long work, so that the caller can give way to the line."""
    spell_date: Callable[[datetime], str] = "{:%Y-%m-%d %H:%M}".format

    def time_at(self, station: int, start: float, end: float) -> StationTime:
        start = max(start, self.stations[station].added_at or start)
        return station_time(self.archive.spans(station, start, end), start, end, self.calendar, self.pause)

    def spelt(self, words: Words) -> str:
        return "".join(part if isinstance(part, str) else self.date(part) for part in words)

    def date(self, instant: float) -> str:
        return self.spell_date(datetime.fromtimestamp(instant, self.zone))
