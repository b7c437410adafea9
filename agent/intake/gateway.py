"""Gateway messages: their events and the tags' new values go into the journal together."""

from collections import ChainMap
from collections.abc import Iterable, Mapping
from typing import Any

import structlog

from agent.gateway.timing import Now
from agent.gateway.translation import Remark, Translation
from agent.gateway.translator import Message, Translator
from agent.intake.clock import Clock
from agent.intake.events import EventIntake
from agent.line.entries import Entry, TagsRead
from agent.observe.metrics import Metrics
from agent.settings import Settings
from agent.store.journal import Journal

log = structlog.get_logger()

_WARNINGS = {
    "unreadable": "gateway input rejected",
    "bad quality": "a tag has bad quality; keeping its last good value",
    "outdated": "a tag's reading is out of date; if this goes on, check the gateway's clock",
    "waiting": "gateway values cannot be read yet",
}
# A cyclic gateway repeats its fault many times a second.
_QUIET_SECONDS = 60.0
_MOST_WARNINGS = 200


def now_by(clock: Clock) -> Now:
    return Now(clock.now(), lambda claimed: not clock.stamp(claimed, from_station=True).suspect)


class GatewayIntake:
    """Turns tag values into events, and keeps what must be remembered of the tags."""

    def __init__(
        self,
        settings: Settings,
        journal: Journal,
        clock: Clock,
        metrics: Metrics,
        events: EventIntake,
    ) -> None:
        self._translator = Translator(settings.wiring(), settings.tzinfo)
        self._journal, self._clock, self._metrics, self._events = journal, clock, metrics, events
        self._passing: dict[str, Any] = {}
        self._warned: set[tuple[str, Remark]] = set()
        self._quiet_until = 0.0

    def take(self, topic: str, payload: bytes, arrived: float) -> bool:
        """Say whether the message was a gateway's. It gets no reply, since no gateway reads one."""
        result = self._translate(Message(topic, payload))
        if result is None:
            return False
        self.record(result)
        self.warn(topic, result.remarks, arrived)
        self._metrics.count_message("gateway", result.outcome)
        return True

    @property
    def memory(self) -> Mapping[str, Any]:
        return ChainMap(self._passing, self._journal.state.tags)

    def record(self, result: Translation) -> None:
        self._passing |= result.passing
        for station in result.heard:
            self._metrics.heard(station)
        for station, event in result.events:
            self._events.take_from_tags(station, event)
        if result.stored:
            self.append(TagsRead(result.stored))

    def append(self, entry: Entry) -> None:
        self._journal.append(self._clock.stamp().record(entry))

    def warn(self, topic: str, remarks: Iterable[Remark], arrived: float) -> None:
        for remark in remarks:
            if remark.verdict in _WARNINGS:
                self._warn(topic, remark, arrived)

    def _translate(self, message: Message) -> Translation | None:
        try:
            return self._translator.translate(message, self.memory, now_by(self._clock))
        except Exception:
            # Nothing has changed yet. Stopping would only bring the same message back.
            log.exception("a gateway message could not be judged", topic=message.topic)
            return Translation(remarks=[Remark(None, "unreadable", "the agent could not judge it")])

    def _warn(self, topic: str, remark: Remark, arrived: float) -> None:
        if arrived >= self._quiet_until:
            self._warned, self._quiet_until = set(), arrived + _QUIET_SECONDS
        if (topic, remark) not in self._warned and len(self._warned) < _MOST_WARNINGS:
            self._warned.add((topic, remark))
            details = {"tag": remark.tag, "cause": remark.detail}
            log.warning(_WARNINGS[remark.verdict], topic=topic, **{k: v for k, v in details.items() if v})
