"""Whether a report says anything new. Redeliveries, resent histories and cyclic senders do not."""

from enum import Enum, auto
from itertools import takewhile

from agent.line.tracking.ledger import Waiting
from agent.line.tracking.passage import Passage
from agent.line.tracking.report import Report
from agent.line.tracking.tracker import Tracker

_SOONEST_SUCCESSOR = 0.5  # as a share of a block's least work at the station
_WORK_IF_UNKNOWN = 600.0  # seconds
# A time further than this before a sync is likelier from a clock that was set back than from a late report.
_LATEST_DELIVERY = 3 * 86_400.0


class Novelty(Enum):
    NEW = auto()
    ECHO = auto()
    """The first repeat of an entry under a fresh time, which shows that the station repeats itself."""
    REPEAT = auto()
    """It says again what is known. Only its time may be new."""
    COPY = auto()
    """It has arrived before, or is from before a sync that overrules it."""


def novelty_of(report: Report, tracker: Tracker, waiting: Waiting, *, fresh: bool = False) -> Novelty:
    """A report with no time cannot be told from a copy, unless the caller knows it to be `fresh`."""
    is_newest = tracker.is_latest(report)
    if not is_newest and not fresh and _is_copy(report, tracker):
        return Novelty.COPY
    if not report.means:
        return _of_no_read(report, tracker)
    passage = None if report.means[0] in waiting else tracker.find(report.means[0])
    known = passage and passage.trace.reports.get(report.slot)
    if passage and known and known.means == report.means:
        if report.claimed is None and not fresh:
            return Novelty.REPEAT
        return _of_second_report(report, known, passage, tracker, is_newest or fresh)
    return (
        Novelty.REPEAT
        if _held_twin(report, tracker) and not tracker.is_plain(report, waiting)
        else Novelty.NEW
    )


def _is_copy(report: Report, tracker: Tracker) -> bool:
    if report.built_before:
        return True
    if report.claimed is None:
        return _was_overruled(report, tracker)
    return _is_before_sync(report, tracker) or any(map(report.is_copy_of, tracker.reports_of(report.slot)))


def _was_overruled(report: Report, tracker: Tracker) -> bool:
    """With no time: a sync has dropped the same report, of a step that it says the block has taken."""
    passage = tracker.find(report.means[0]) if report.means else None
    is_past = (
        passage is not None
        and passage.station <= tracker.stations
        and report.step <= passage.trace.stated_step
    )
    return is_past and any((each.slot, each.read) == (report.slot, report.read) for each in tracker.withdrawn)


def _is_before_sync(report: Report, tracker: Tracker) -> bool:
    """By the station's own clock, it is older than a report that had arrived when the sync did.

    If it is even older than a report of a block further ahead, that clock has been set back.
    """
    mark = tracker.claims_at_sync.get(report.station)
    is_older = (
        mark is not None and report.at == report.claimed and mark - _LATEST_DELIVERY <= report.at < mark
    )
    if not (is_older and any(block in tracker.synced_blocks for block in report.means)):
        return False
    ahead = takewhile(lambda passage: passage.block.id not in report.means, tracker.window)
    theirs = (other for passage in ahead for other in passage.reports if other.station == report.station)
    return not any(map(report.precedes, theirs))


def _held_twin(report: Report, tracker: Tracker) -> Report | None:
    """The station's last report, if it said the same and still counts."""
    last = tracker.newest.get(report.station)
    if last and (last.slot, last.read) == (report.slot, report.read) and last not in tracker.withdrawn:
        return last
    return None


def _of_second_report(
    report: Report, known: Report, passage: Passage, tracker: Tracker, is_newest: bool
) -> Novelty:
    if report.precedes(known) or passage.trace.takes_back(report):
        return Novelty.NEW
    if not is_newest:
        return Novelty.REPEAT
    if tracker.newest.get(report.station, known) not in passage.reports:
        return Novelty.REPEAT if _held_twin(report, tracker) else Novelty.NEW
    if not passage.trace.opens_a_stay(report) or passage.trace.echoed >> report.slot & 1:
        return Novelty.REPEAT
    is_on_line = any(position.passage is passage for position in tracker.positions())
    return Novelty.ECHO if is_on_line or report.station > 1 else Novelty.NEW


def _of_no_read(report: Report, tracker: Tracker) -> Novelty:
    """It is the station's last report again, unless there has been time for another block to come."""
    last = tracker.newest.get(report.station)
    if last is None or last.slot != report.slot or last in tracker.withdrawn:
        return Novelty.NEW
    holder = tracker.holder_of(last)
    if holder and holder.station > report.station + (report.event == "left"):
        return Novelty.NEW
    if holder and holder.trace.echoed >> report.slot & 1:
        return Novelty.REPEAT
    work = (
        holder.block.times[report.station - 1].low * 60 if holder and holder.block.times else _WORK_IF_UNKNOWN
    )
    if report.at - last.at > work * _SOONEST_SUCCESSOR:
        return Novelty.NEW
    is_first_repeat = holder is not None and not last.means and report.claimed is not None
    return Novelty.ECHO if is_first_repeat else Novelty.REPEAT
