"""Station events: whether each says anything new."""

from agent.errors import InputError
from agent.intake.clock import Clock, Stamp
from agent.intake.receipts import digest
from agent.line.entries import BlockObserved, OutageReported
from agent.line.passage import step_of
from agent.messages.inbound import StationEvent
from agent.store.journal import Journal, Receipt


def station_number(text: str, stations: int) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= stations):
        raise InputError(f"station: {text[:40]!r} is not a station number from 1 to {stations}")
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
