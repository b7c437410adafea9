"""Recognising the report that was to be expected next, which needs no weighing. Nearly all are such."""

from collections.abc import Sequence

from agent.line.tracking.ledger import Ledger, Waiting
from agent.line.tracking.passage import Passage
from agent.line.tracking.report import Report, slots_before, step_of


def plain_index(ledger: Ledger, report: Report, waiting: Waiting) -> int | None:
    """The index of the passage that a plain report extends, or that it starts."""
    if len(report.means) != 1:
        return None
    passages, index, slots, step = ledger.passages, len(ledger.passages), 0, -1
    if report.means[0] != next(iter(waiting), None):
        on_line = range(index - 1, max(index - ledger.length - 2, -1), -1)
        index = next((each for each in on_line if passages[each].block.id == report.means[0]), -1)
        if index < 0 or report.means[0] in waiting:
            return None
        slots, step = passages[index].trace.slots, passages[index].trace.step
    skipped = ledger.expected & slots_before(report.step) & ~slots_before(step + 1)
    if slots >> report.slot & 1 or report.step < step or skipped:
        return None
    needed = min(ledger.track.station_needed(report), ledger.stations)
    if index and _missed_by(ledger, passages[index - 1], needed):
        return None
    if ledger.track.places_before[report.station] and _was_jumped(passages[index + 1 : index + 2], report):
        return None
    newest = ledger.newest.get(report.station)
    return None if newest and report.precedes(newest) else index


def _was_jumped(behind: Sequence[Passage], report: Report) -> bool:
    """Whether the block behind seems to have come out of the buffer before this one was done."""
    return report.event != "left" and any(each.trace.last_station_seen >= report.station for each in behind)


def _missed_by(ledger: Ledger, ahead: Passage, station: int) -> bool:
    """Whether the block ahead has failed to report a move that it needed to make room on this station."""
    room = slots_before(step_of(station, "left") + 1) & ~slots_before(ahead.trace.step + 1)
    return ahead.station <= station and bool(ledger.expected & room)
