"""What becomes of the true events on their way to the agent."""

from typing import NamedTuple

YEAR_2010 = 1_262_304_000.0
STYLES = {
    "all events": lambda station, event, last: True,
    "entries": lambda station, event, last: event == "entered" or (event, station) == ("left", last),
    "finishes": lambda station, event, last: event == "finished",
}


class Noise(NamedTuple):
    """The share of events that each mishap befalls."""

    lost: float = 0.02
    doubled: float = 0.03
    unread: float = 0.01
    misread: float = 0.005

    def times(self, factor):
        return Noise(*(share * factor for share in self))


class StationClock(NamedTuple):
    """It is `offset` seconds out at the start and gains `drift` of each second. It may restart in 2010."""

    offset: float = 0.0
    drift: float = 0.0
    restarts_after: float = float("inf")

    def shows(self, instant, start):
        elapsed = instant - start
        if elapsed >= self.restarts_after:
            return YEAR_2010 + elapsed - self.restarts_after
        return instant + self.offset + self.drift * elapsed


def wrong_clock(chance):
    offset = chance.choice([1, 60, 3600, 9 * 3600]) * chance.uniform(-1, 1)
    restarts_after = chance.uniform(0, 30 * 86_400) if chance.random() < 0.2 else float("inf")
    return StationClock(offset, chance.uniform(-0.002, 0.002), restarts_after)


class Reporter:
    """`clocks` is "right", "wrong" or "none". A double comes at once, or behind a few later events."""

    def __init__(self, chance, stations, start, noise, style, clocks):
        self._chance, self._stations, self._start, self._noise = chance, stations, start, noise
        self._is_reported, self._timed = STYLES[style], clocks != "none"
        self._clocks = [wrong_clock(chance) if clocks == "wrong" else StationClock() for _ in range(stations)]
        self._doubles = []

    def messages(self, station, event, block, instant, ordered):
        """The topics and payloads that arrive for one true event. `ordered` are all ids ordered so far."""
        chance, noise = self._chance, self._noise
        if not self._is_reported(station, event, self._stations) or chance.random() < noise.lost:
            return []
        draw = chance.random()
        if draw < noise.unread:
            block = chance.choice(["NOREAD", "NoRead"])
        elif draw < noise.unread + noise.misread:
            block = chance.choice([other for other in ordered if other != block])
        message = self.message(station, instant, event=event, block=block)
        if chance.random() < noise.doubled:
            self._doubles.append((chance.choice([0, 0, 0, 1, 3, 10]), message))
        due = [each for wait, each in self._doubles if wait == 0]
        self._doubles = [(wait - 1, each) for wait, each in self._doubles if wait]
        return [message, *due]

    def message(self, station, instant, **payload):
        if self._timed:
            payload["time"] = round(self._clocks[station - 1].shows(instant, self._start), 3)
        return f"stations/{station}/events", payload
