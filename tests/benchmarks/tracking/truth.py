"""A month on the shop floor that keeps what each station really did, to hold the history against."""

from collections import Counter

from agent.calendar import Timebase
from tests.benchmarks.tracking.floor import Month

STATES = ("working", "blocked", "idle", "down")


class WatchedMonth(Month):
    """`pieces` has the first and last instant of each stretch, with the state of every station in it."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.pieces, self._down = [], set()

    @property
    def settings(self):
        return self._rig.settings

    @property
    def completed(self):
        return {block: self._timebase.instant(minute) for block, minute in self._plant.completed.items()}

    def minutes(self, start, end):
        """The true working minutes between two instants, by station number and state."""
        working, sums = Timebase(start, self._timebase.calendar).minutes, Counter()
        for first, last, states in self.pieces:
            minutes = max(0.0, working(min(last, end)) - working(max(first, start)))
            for key in enumerate(states, 1):
                sums[key] += minutes
        return sums

    def _pass_time(self, minute):
        states = [self._state(number, each) for number, each in enumerate(self._plant.occupants, 1)]
        self.pieces.append((self._rig.wall, self._timebase.instant(minute), states))
        super()._pass_time(minute)

    def _state(self, number, occupant):
        if number in self._down:
            return "down"
        return "idle" if occupant is None else "blocked" if occupant.finished else "working"

    def _tell(self, station, **payload):
        (self._down.add if payload["event"] == "down" else self._down.discard)(station)
        super()._tell(station, **payload)


def shares_wrong_and_unknown(month, review, start, end):
    """A state that is given more time than it truly had is wrong by that much."""
    truth, whole = month.minutes(start, end), sum(station.counted_minutes for station in review.stations)
    wrong = sum(
        max(0.0, getattr(station, f"{state}_minutes") - truth[station.number, state])
        for station in review.stations
        for state in STATES
    )
    return wrong / whole, sum(station.unknown_minutes for station in review.stations) / whole
