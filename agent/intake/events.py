"""Station events: which block each one means, and whether it says anything new."""

from dataclasses import replace

import structlog

from agent.errors import Refusal
from agent.gateway.translation import TagEvent
from agent.intake.clock import Clock, Stamp, flag_wrong_clock
from agent.intake.encores import Encores
from agent.intake.receipts import digest
from agent.line.entries import BlockObserved, ExitWithdrawn, OutageReported
from agent.line.loading import report_of
from agent.line.tracking import Report, slot_of
from agent.line.tracking.repeats import Novelty, novelty_of
from agent.messages import decode
from agent.messages.inbound import StationEvent
from agent.messages.instants import second_showing
from agent.observe.metrics import Metrics
from agent.settings import Settings
from agent.store.journal import Journal, Receipt

log = structlog.get_logger()


class EventIntake:
    """Takes the events that a PLC sends, and those that a gateway's tags come to."""

    def __init__(self, settings: Settings, journal: Journal, clock: Clock, metrics: Metrics) -> None:
        self._journal, self._state, self._clock, self._metrics = journal, journal.state, clock, metrics
        self._stations, self._zone = len(settings.stations), settings.tzinfo
        self._no_reads = settings.no_read_words
        self._encores = Encores()

    def take(self, station_text: str, document: object) -> None:
        station = station_number(station_text, self._stations)
        self._metrics.heard(station)
        event = decode.validate(StationEvent, document, self._zone)
        assert isinstance(document, dict)
        if event.time is not None and (second := second_showing(document["time"], event.time, self._zone)):
            event = event.model_copy(
                update={"time": self._clock.likelier(event.time, second, station, event)}
            )
        self._admit(station, event)

    def take_from_tags(self, station: int, event: TagEvent) -> None:
        if event.undone:
            self._withdraw_exit(station, str(event.block))
        elif not (event.implied or (event.resumes and self._is_on(station, str(event.block)))):
            self._admit(station, event, event.replaces, is_change=True)

    def _admit(
        self, station: int, event: StationEvent, replaces: str | None = None, is_change: bool = False
    ) -> None:
        """A change of a tag is never a resend. `replaces` is the id before it, if no move came between."""
        stamp = self._clock.stamp_of_station(event.time, station)
        if event.event == "down" or event.event == "up":
            admitted = self._admit_outage(station, event, stamp)
        else:
            assert event.block is not None
            seen = BlockObserved(
                station,
                event.event,
                event.block,
                stamp.at,
                stamp.suspect,
                event.time,
                replaces=replaces,
                fresh=is_change and event.time is None,
            )
            admitted = self._admit_block(self._resolved(seen), stamp)
        self._metrics.count_message("event", "accepted" if admitted else "duplicate")
        if admitted:
            log.debug("event accepted", station=station, what=event.event, block=event.block)
            flag_wrong_clock(stamp, event.time, self._metrics, station=station)

    def _withdraw_exit(self, station: int, read: str) -> None:
        if self._state.tracker.last_report(slot_of(station, "left"), read):
            self._journal.append(self._clock.stamp().record(ExitWithdrawn(station, read)))
            log.info("the block has not left after all", station=station, block=read)

    def _is_on(self, station: int, read: str) -> bool:
        """Whether the block that the station last read under this id is still there, by its own reports."""
        tracker = self._state.tracker
        entry = tracker.last_report(slot_of(station, "entered"), read)
        holder = entry and tracker.holder_of(entry)
        return holder is not None and holder.station == station

    def _resolved(self, seen: BlockObserved) -> BlockObserved:
        tracker, waiting = self._state.tracker, self._state.waiting
        means = tracker.meanings_of(seen.block, waiting, self._no_reads)
        if means != (seen.block,):
            return replace(seen, means=means)
        if seen.block in waiting or tracker.find(seen.block) or not self._journal.was_built(seen.block):
            return seen
        return replace(seen, built_before=True)

    def _admit_block(self, seen: BlockObserved, stamp: Stamp) -> bool:
        tracker, waiting = self._state.tracker, self._state.waiting
        report, receipt = report_of(self._state, seen, stamp.now), None
        novelty = novelty_of(report, tracker, waiting, fresh=seen.fresh)
        is_untimed = seen.claimed is None and not seen.fresh
        if is_untimed and self._encores.is_in_resent_history(report, novelty is not Novelty.NEW, tracker):
            novelty = Novelty.COPY
        if novelty is Novelty.NEW and seen.claimed is not None and not tracker.is_plain(report, waiting):
            # The tracker forgets, and an odd report from long ago would look new in a resent history.
            receipt = Receipt(f"report:{seen.station}:{digest(seen.event, seen.block, seen.claimed)}", "")
            if self._journal.digest_of(receipt.key) is not None:
                return False
        elif novelty in (Novelty.COPY, Novelty.REPEAT) and is_untimed:
            return self._admit_encore(seen, report, stamp)
        elif novelty is Novelty.COPY or (novelty is Novelty.REPEAT and not self._clock.would_advance(stamp)):
            return False
        self._journal.append(stamp.record(seen), receipt)
        return True

    def _admit_encore(self, seen: BlockObserved, report: Report, stamp: Stamp) -> bool:
        passage = self._state.tracker.find(report.means[0]) if report.means else None
        if not (passage or seen.built_before):
            return False
        entry = self._encores.entry_confirmed_by(report, passage.station if passage else self._stations + 1)
        if entry is None:
            return False
        again = replace(seen, station=entry.station, event="entered", at=entry.at, fresh=True)
        self._journal.append(stamp.record(again))
        self._journal.append(stamp.record(replace(seen, fresh=True)))
        return True

    def _admit_outage(self, station: int, event: StationEvent, stamp: Stamp) -> bool:
        down = event.event == "down"
        report = OutageReported(station, down, stamp.at, event.repair if down else None, stamp.suspect)
        receipt = None
        if stamp.suspect is False or (event.id is not None and event.time is not None):
            key = f"outage:{station}:{digest(event.event, event.time, event.repair, event.id)}"
            receipt = Receipt(key, "")
            if self._journal.digest_of(key) is not None:
                return False
        else:
            # With no time to tell a repeat from a new breakdown, only a change of state counts.
            current = self._state.outages(station).current
            if down == bool(current) and (current is None or report.repair in (None, current.repair)):
                return False
        self._journal.append(stamp.record(report), receipt)
        return True


def station_number(text: str, stations: int) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= stations):
        raise Refusal("station", f"{text[:40]!r} is not a station number from 1 to {stations}")
    return int(text)
