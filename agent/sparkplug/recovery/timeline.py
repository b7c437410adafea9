"""When samples are played: live ones at once, and a birth only after the history that leads up to it."""

import math
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from agent.gateway.memory import Time
from agent.gateway.timing import Sample
from agent.gateway.translation import Translation
from agent.gateway.wiring import Wiring
from agent.sparkplug.recovery.entries import Entry, Kind, in_order
from agent.sparkplug.recovery.recent import RecentPast
from agent.sparkplug.recovery.silences import Silences

QUIET_SECONDS = 1.0
_LONGEST_WAIT = 10.0
_MOST_WAITING = 20_000
_AN_INSTANT = 1e-4  # seconds; less than Sparkplug can tell apart


class Timeline:
    """A node sends its birth first and its history after, which is the reverse of how things happened.

    So from a birth or a piece of history on, samples wait until neither has come for a moment.
    """

    def __init__(self, wiring: Wiring) -> None:
        self._past = RecentPast(wiring)
        self._waiting: list[Entry] = []
        self._batches = count(1)
        self._reached: dict[int, float] = {}
        self._born_at: dict[int, float] = {}
        self._stamps: dict[tuple[Kind, int, str], float] = {}
        self._quiet_at = self._overdue_at = -math.inf
        self.silences = Silences()
        self.is_recovering = False

    @property
    def stations(self) -> set[int]:
        """Those that only Sparkplug reports on."""
        return self._past.stations

    def await_history(self, now: float) -> None:
        """A birth has come. Until it is played the agent does not know where the blocks are."""
        self.is_recovering = True
        self._wait(now)

    def add(self, samples: Sequence[Sample], kind: Kind, sent: float | None, now: float) -> None:
        if kind == "history" and samples:
            self._wait(now)
        batch = next(self._batches)
        latest = max((sample.time.sound or 0.0 for sample in samples), default=0.0)
        for sample in sorted(samples, key=lambda each: each.time.claimed or 0.0):
            if kind == "history":
                moment = self._past_moment(sample)
            elif kind == "birth":  # its values hold as it is sent, whenever they last changed
                moment = self._born_at[sample.wire.station] = self._next_moment(
                    sample, max(latest, sent or 0.0)
                )
            else:
                moment = self._next_moment(sample, sample.time.sound)
            self._waiting.append(Entry(moment, batch, kind, self._after_its_birth(sample, kind), sent))

    def play(self, memory: Mapping[str, Any], now: float) -> Translation | None:
        """None while samples have to wait."""
        if now < min(self._quiet_at, self._overdue_at) and len(self._waiting) < _MOST_WAITING:
            return None
        entries, self._waiting = self._waiting, []
        self._overdue_at, self.is_recovering = -math.inf, False
        if any(each.kind == "history" for each in entries):
            entries = in_order(entries)
        self.silences.note(entries)
        return self._past.play(entries, memory) if entries else Translation()

    def _wait(self, now: float) -> None:
        self._quiet_at = now + QUIET_SECONDS
        if self._overdue_at == -math.inf:
            self._overdue_at = now + _LONGEST_WAIT

    def _after_its_birth(self, sample: Sample, kind: Kind) -> Sample:
        """A change that follows a birth is newer than it, so it loses a time that says otherwise.

        A node may stamp its birth by its own clock, and the changes by the PLC's or as they were sampled.
        """
        tag, time = (sample.wire.station, sample.wire.role), sample.time.sound
        if time is None or kind == "history" or (kind == "live" and time < self._stamp("live", tag)):
            return sample
        self._stamps[kind, *tag] = time
        is_before_birth = time < self._stamp("birth", tag)
        return sample._replace(time=Time(heard=sample.time.heard)) if is_before_birth else sample

    def _stamp(self, kind: Kind, tag: tuple[int, str]) -> float:
        return self._stamps.get((kind, *tag), 0.0)

    def _next_moment(self, sample: Sample, time: float | None) -> float:
        """A station's present values keep their order of arrival, whatever its clock does."""
        station = sample.wire.station
        self._reached[station] = max(self._reached.get(station, 0.0), time or sample.time.heard)
        return self._reached[station]

    def _past_moment(self, sample: Sample) -> float:
        """History with a time that cannot be right is taken to lead up to the last birth."""
        return sample.time.sound or self._born_at.get(sample.wire.station, sample.time.heard) - _AN_INSTANT
