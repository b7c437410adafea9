"""The agent's now, and whether a sender's clock can be believed."""

from collections.abc import Callable
from typing import NamedTuple

import structlog

from agent.line.entries import Entry, Record
from agent.line.state import LineState
from agent.observe.metrics import Metrics
from agent.settings import Settings

log = structlog.get_logger()

_YEAR_2000 = 946_684_800.0
# With the events clock a leap of hours is ordinary, so only one this long marks a clock as wrong.
_LONGEST_LEAP = 90 * 86_400.0


class Stamp(NamedTuple):
    """When a fact happened, and the agent's now with it. `suspect` is None if it came with no time."""

    at: float
    now: float
    suspect: bool | None

    def record(self, entry: Entry) -> Record:
        return Record(entry, self.now, timed=self.suspect is False)


class Clock:
    """The agent's now: the wall clock, or with the events clock the newest time that a message gave."""

    def __init__(self, settings: Settings, state: LineState, wall: Callable[[], float]) -> None:
        self._follows_events = settings.clock == "events"
        self._tolerance = settings.clock_tolerance * 60
        self._state, self._wall = state, wall

    def now(self) -> float:
        newest = self._state.newest_time
        return newest if self._follows_events and newest is not None else self._wall()

    def stamp(self, claimed: float | None = None, *, from_station: bool = False) -> Stamp:
        """A time that cannot be right gives way to now."""
        now, newest = self.now(), self._state.newest_time
        if claimed is None:
            return Stamp(now, now, None)
        if not self._follows_events:
            believable = _YEAR_2000 <= claimed <= now + self._tolerance
            return Stamp(claimed, now, False) if believable else Stamp(now, now, True)
        if newest is None:
            return Stamp(claimed, claimed, False)
        if claimed < _YEAR_2000 <= newest or (
            from_station and _YEAR_2000 <= newest < claimed - _LONGEST_LEAP
        ):
            return Stamp(now, now, True)
        return Stamp(claimed, max(claimed, newest), False)

    def would_advance(self, stamp: Stamp) -> bool:
        return self._follows_events and stamp.now > self.now()


def flag_wrong_clock(stamp: Stamp, claimed: float | None, metrics: Metrics, **sender: object) -> None:
    if stamp.suspect and claimed is not None:
        metrics.suspect_times.inc()
        minutes_off = round((claimed - stamp.now) / 60)
        log.warning("the sender's clock is wrong; using now", minutes_off=minutes_off, **sender)
