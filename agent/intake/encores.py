"""Telling a block that passes a station again from a resent history, when events carry no time."""

import math

from agent.line.tracking import Report, Tracker

_APART = 300.0  # seconds; a history is resent in a burst, and real work takes longer than this
_BURST = 5.0  # seconds between two events of a resent history, at most
_ONE_MOVE = 2  # steps
_MOST_REMEMBERED = 1_000


class Encores:
    """Remembers repeats. An `entered` was real after all if the block's next step follows it much later."""

    def __init__(self) -> None:
        self._first_heard: dict[tuple[str, int], tuple[Report, bool]] = {}
        self._resending_until = -math.inf

    def is_in_resent_history(self, report: Report, is_repeat: bool, tracker: Tracker) -> bool:
        """A history starts with a repeat of an old report, and goes on with whatever was heard before."""
        if is_repeat:
            last = tracker.newest.get(report.station)
            is_resent = (
                report.heard <= self._resending_until
                or not last
                or (last.slot, last.read) != (report.slot, report.read)
            )
        else:
            was_heard = (each.read == report.read for each in tracker.reports_of(report.slot))
            is_resent = report.heard <= self._resending_until and any(was_heard)
        self._resending_until = report.heard + _BURST if is_resent else -math.inf
        return is_resent

    def entry_confirmed_by(self, repeat: Report, block_station: int) -> Report | None:
        """The earlier entry that this repeat shows to have been real. `block_station` is where it is held."""
        if (repeat.read, repeat.slot) in self._first_heard:
            return None
        earlier = [each for (read, _), each in self._first_heard.items() if read == repeat.read]
        for entry, is_return in earlier:
            if (
                is_return
                and 0 < repeat.step - entry.step <= _ONE_MOVE
                and repeat.heard - entry.heard >= _APART
            ):
                for report, _ in earlier:
                    del self._first_heard[report.read, report.slot]
                return entry
        if len(self._first_heard) >= _MOST_REMEMBERED:
            del self._first_heard[next(iter(self._first_heard))]
        is_return = repeat.event == "entered" and repeat.station < block_station
        self._first_heard[repeat.read, repeat.slot] = repeat, is_return
        return None
