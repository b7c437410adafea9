"""Station events: whether each says anything new."""

import structlog

from agent.errors import Refusal
from agent.intake.clock import Clock, Stamp, flag_wrong_clock
from agent.intake.receipts import digest
from agent.line.entries import BlockObserved, OutageReported
from agent.line.passage import step_of
from agent.messages import decode
from agent.messages.inbound import StationEvent
from agent.observe.metrics import Metrics
from agent.settings import Settings
from agent.store.journal import Journal, Receipt

log = structlog.get_logger()


class EventIntake:
    """Takes the events that a PLC sends, and those that a gateway's tags come to."""

    def __init__(self, settings: Settings, journal: Journal, clock: Clock, metrics: Metrics) -> None:
        self._journal, self._clock, self._metrics = journal, clock, metrics
        self._stations, self._zone = len(settings.stations), settings.tzinfo

    def take(self, station_text: str, document: object) -> None:
        station = station_number(station_text, self._stations)
        self._metrics.heard(station)
        self.admit(station, decode.validate(StationEvent, document, self._zone))

    def admit(self, station: int, event: StationEvent) -> None:
        stamp = self._clock.stamp(event.time, from_station=True)
        state = self._journal.state
        stranger = event.block and event.block not in state.waiting and not state.tracker.find(event.block)
        admitted = admit_event(self._journal, self._clock, station, event, stamp)
        self._metrics.count_message("event", "accepted" if admitted else "duplicate")
        if admitted:
            log.debug("event accepted", station=station, what=event.event, block=event.block)
            flag_wrong_clock(stamp, event.time, self._metrics, station=station)
            if stranger:
                log.warning(
                    "unknown block on the line; using typical times", station=station, block=event.block
                )


def station_number(text: str, stations: int) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= stations):
        raise Refusal("station", f"{text[:40]!r} is not a station number from 1 to {stations}")
    return int(text)


def admit_event(journal: Journal, clock: Clock, station: int, event: StationEvent, stamp: Stamp) -> bool:
    """Append the event unless it is known already, and say whether it was appended."""
    if event.event == "down" or event.event == "up":
        return _admit_outage(journal, station, event, stamp)
    assert event.block is not None
    seen = BlockObserved(station, event.event, event.block, stamp.at, stamp.suspect)
    if not (
        _is_news(journal, seen) or (clock.would_advance(stamp) and journal.state.tracker.find(seen.block))
    ):
        return False
    journal.append(stamp.record(seen))
    return True


def _is_news(journal: Journal, seen: BlockObserved) -> bool:
    state = journal.state
    if state.synced_at is not None and seen.at < state.synced_at and seen.block in state.synced_blocks:
        return False
    if passage := state.tracker.find(seen.block):
        return passage.is_news(step_of(seen.station, seen.event), seen.at)
    return seen.block in state.waiting or not journal.was_built(seen.block)


def _admit_outage(journal: Journal, station: int, event: StationEvent, stamp: Stamp) -> bool:
    down = event.event == "down"
    report = OutageReported(station, down, stamp.at, event.repair if down else None, stamp.suspect)
    receipt = None
    if stamp.suspect is False or (event.id is not None and event.time is not None):
        receipt = Receipt(f"outage:{station}:{digest(event.event, event.time, event.repair, event.id)}", "")
        if journal.digest_of(receipt.key) is not None:
            return False
    else:
        # With no time to tell a repeat from a new breakdown, only a change of state counts.
        current = journal.state.outages(station).current
        if down == bool(current) and (current is None or report.repair in (None, current.repair)):
            return False
    journal.append(stamp.record(report), receipt)
    return True
