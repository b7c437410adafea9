"""Silence is news too: a report that does not come is journalled, so that the line does not wait for it."""

from collections.abc import Callable, Sequence

import structlog

from agent.calendar import Calendar, Timebase
from agent.intake.clock import Clock
from agent.line.entries import Entry
from agent.line.patience import overdue_blocks
from agent.line.state import LineState
from agent.messages.outbound import DoubtMessage

log = structlog.get_logger()

_SECONDS_BETWEEN_LOOKS = 60.0
_SECONDS_FOR_A_BACKLOG = 300.0


class Watchdog:
    """Looks for overdue blocks as the agent's clock moves on, and logs each doubt once."""

    def __init__(
        self, state: LineState, calendar: Calendar | None, clock: Clock, record: Callable[[Entry], None]
    ) -> None:
        self._state, self._calendar, self._clock, self._record = state, calendar, clock, record
        # After a start, the broker first delivers what happened while the agent was away.
        self._looked_at, self._pause = clock.now(), _SECONDS_FOR_A_BACKLOG
        self._logged: set[str] = set()

    def look(self) -> None:
        now = self._clock.now()
        if abs(now - self._looked_at) >= self._pause:
            self._looked_at, self._pause = now, _SECONDS_BETWEEN_LOOKS
            for overdue in list(overdue_blocks(self._state, Timebase(now, self._calendar))):
                self._record(overdue)

    def log_new(self, doubts: Sequence[DoubtMessage]) -> None:
        for doubt in doubts:
            if doubt.text not in self._logged:
                log.warning("doubt about the line", kind=doubt.kind, doubt=doubt.text, command=doubt.command)
        self._logged = {doubt.text for doubt in doubts}
