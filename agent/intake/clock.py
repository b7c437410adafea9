"""The agent's now, and whether a sender's clock can be believed."""

from collections.abc import Callable
from typing import NamedTuple

import structlog

from agent.errors import Refusal
from agent.line.entries import Entry, Record
from agent.line.state import LineState
from agent.line.tracking import step_of
from agent.messages.inbound import StationEvent
from agent.messages.instants import format_instant
from agent.observe.metrics import Metrics
from agent.settings import Settings

log = structlog.get_logger()

_YEAR_2000 = 946_684_800.0
# With the events clock a leap of hours is ordinary, so only one this long marks a clock as wrong.
_LONGEST_LEAP = 90 * 86_400.0
# No broker or gateway keeps an event this long, so an older time is from a clock that has restarted.
_LONGEST_DELAY = 366 * 86_400.0
# A simulation may start in the future, but a first time further ahead than this is a slip of the pen.
_FURTHEST_START = 5 * 366 * 86_400.0
_DAY = 86_400.0
_LEAST_LAG = 60.0  # seconds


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
        is_ancient = claimed < now - _LONGEST_DELAY and (newest is not None or not self._follows_events)
        if from_station and is_ancient:
            return Stamp(now, now, True)
        if not self._follows_events:
            believable = _YEAR_2000 <= claimed <= now + self._tolerance
            return Stamp(claimed, now, False) if believable else Stamp(now, now, True)
        if self._is_out_of_reach(claimed):
            return Stamp(now, now, True)
        if newest is None:
            return Stamp(claimed, claimed, False)
        if claimed < _YEAR_2000 <= newest or (
            from_station and _YEAR_2000 <= newest < claimed - _LONGEST_LEAP
        ):
            return Stamp(now, now, True)
        return Stamp(claimed, max(claimed, newest), False)

    def check_request(self, claimed: float | None) -> None:
        """The events clock never goes back, so a request that would take it somewhere absurd is refused."""
        if self._follows_events and claimed is not None and self._is_out_of_reach(claimed):
            raise Refusal(
                "time",
                f"it is too far from now, {format_instant(self.now())}, for the events clock to follow",
            )

    def stamp_of_station(self, claimed: float | None, station: int) -> Stamp:
        stamp = self.stamp(claimed, from_station=True)
        return Stamp(stamp.now, stamp.now, True) if self._runs_slow(stamp, station) else stamp

    def likelier(self, first: float, second: float, station: int, event: StationEvent) -> float:
        """Which is meant of the two instants at which a local clock shows one time, as summer time ends."""
        now, tracker = self.now(), self._state.tracker
        if not self._follows_events and second >= now - self._tolerance:
            return second if second <= now + self._tolerance else first
        passage = tracker.find(event.block) if event.block else None
        if passage and event.event not in ("down", "up"):
            reached = passage.reached_by(step_of(station, event.event))
            if reached is not None:  # it is late or resent, and lies before what is known of the block
                return second if second <= reached + _LEAST_LAG else first
        newest = self._state.newest_time if self._follows_events else None
        latest = max([newest or 0.0, *tracker.latest_claims.values()])
        return first if first >= latest - self._tolerance else second

    def _is_out_of_reach(self, claimed: float) -> bool:
        """A recording may be years old, so the events clock may always catch up with the wall clock."""
        newest = self._state.newest_time
        if newest is None or newest < _YEAR_2000:
            return not 0 <= claimed <= self._wall() + _FURTHEST_START
        return claimed > max(newest + _LONGEST_LEAP, self._wall() + _DAY)

    def _runs_slow(self, stamp: Stamp, station: int) -> bool:
        """Two reports far apart lag alike. Those of a backlog arrive together, and each lags differently."""
        last = self._state.tracker.newest.get(station)
        if self._follows_events or stamp.suspect is not False or last is None or last.claimed is None:
            return False
        margin = max(self._tolerance, _LEAST_LAG)
        lag, last_lag = stamp.now - stamp.at, last.heard - last.claimed
        is_far_apart = stamp.now - last.heard > 2 * margin or last.at != last.claimed
        return min(lag, last_lag) > margin and abs(lag - last_lag) <= margin and is_far_apart

    def would_advance(self, stamp: Stamp) -> bool:
        return self._follows_events and stamp.now > self.now()


def flag_wrong_clock(stamp: Stamp, claimed: float | None, metrics: Metrics, **sender: object) -> None:
    if stamp.suspect and claimed is not None:
        metrics.suspect_times.inc()
        minutes_off = round((claimed - stamp.now) / 60)
        log.warning("the sender's clock is wrong; using now", minutes_off=minutes_off, **sender)
