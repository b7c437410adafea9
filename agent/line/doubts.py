"""What the agent cannot resolve by itself. Doubts follow from the state, so each ends with its cause."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from agent.calendar import Timebase
from agent.line.patience import unloaded_since
from agent.line.state import LineState
from agent.line.tracking import Passage, Report, Tracker
from agent.line.tracking.costs import has_jumped
from agent.line.tracking.places import Place
from agent.line.tracking.report import slots_before

Cause = Literal[
    "stray",
    "misread",
    "out_of_turn",
    "mid_line",
    "unknown",
    "rework",
    "went_back",
    "unnamed",
    "unseen",
    "vanished",
    "pushed_off",
    "not_taken_off",
    "left_out",
    "one_report",
    "overdue",
    "not_loaded",
    "gap",
]

_STATIONS_TO_GO_UNNAMED = 2


class Doubt(NamedTuple):
    """`report` is the one in question, and `others` are further blocks that the doubt is about."""

    cause: Cause
    since: float
    block: str | None
    station: int | None = None
    report: Report | None = None
    others: tuple[str, ...] = ()
    is_ordered: bool = True
    in_buffer: bool = False
    """The block is taken to be in the buffer before the station."""


def doubts_of(state: LineState, timebase: Timebase) -> list[Doubt]:
    """The oldest first."""
    found = [*_about_strays(state.tracker), *_about_passages(state.tracker), *_about_waiting(state, timebase)]
    return sorted(found, key=lambda doubt: doubt.since)


def _about_strays(tracker: Tracker) -> Iterator[Doubt]:
    """A report that fits nothing matters until one of its station, or of the block that it names, fits."""
    for station, report in tracker.newest.items():
        named = (tracker.find(block_id) for block_id in report.means)
        if report in tracker.strays and not any(each and each.reports[-1:] > (report,) for each in named):
            yield Doubt("stray", report.heard, None, station, report)


def _about_waiting(state: LineState, timebase: Timebase) -> Iterator[Doubt]:
    if state.gap and (unseen := tuple(block for block in state.gap.blocks if block in state.waiting)):
        yield Doubt("gap", state.gap.since, state.gap.revealed_by, others=unseen)
    elif (since := unloaded_since(state, timebase)) is not None:
        yield Doubt("not_loaded", since, next(iter(state.waiting)), 1)


def _about_passages(tracker: Tracker) -> Iterator[Doubt]:
    for passage in tracker.vanished():
        yield _last_seen("vanished", passage)
    for passage in tracker.passages:
        if passage.statement and passage.statement.by_omission and passage.station > tracker.stations:
            cause: Cause = "pushed_off" if passage.presumed_gone else "left_out"
            yield _last_seen(cause, passage)._replace(since=passage.statement.heard)
    positions = {position.passage.key: position for position in tracker.positions()}
    earlier = tracker.passages[: -len(tracker.window)]
    for passage, place in tracker.places():
        if place.absent:
            continue
        if position := positions.get(passage.key):
            doubt = _about_position(passage, place, position.station) or _about_identity(
                passage, position.station, earlier, tracker.expected
            )
            doubt = doubt and doubt._replace(in_buffer=position.in_buffer)
        else:
            doubt = _about_exit(passage, place, tracker)
        if doubt:
            yield doubt
        earlier.append(passage)


def _last_seen(cause: Cause, passage: Passage) -> Doubt:
    report = passage.reports[-1] if passage.reports else None
    heard = report.heard if report else passage.statement.heard if passage.statement else 0.0
    return Doubt(
        cause,
        passage.overdue_since or heard,
        passage.block.id,
        report and report.station,
        report,
        is_ordered=not passage.block.unknown,
    )


def _about_position(passage: Passage, place: Place, station: int) -> Doubt | None:
    if passage.overdue_since is not None:
        return _last_seen("overdue", passage)._replace(station=station)
    return _last_seen("unseen", passage)._replace(station=station) if place.unseen else None


def _about_identity(passage: Passage, station: int, ahead: Sequence[Passage], expected: int) -> Doubt | None:
    """The block's next report under its own id settles each of these."""
    if not passage.reports or (passage.statement and passage.statement.number >= passage.reports[-1].number):
        return None
    last, trace = passage.reports[-1], passage.trace
    # Where other stations report too, one station's several reports may all carry the same misread.
    naming = (report for report in passage.reports if report.names(passage.block.id))
    named = {report.station if expected >> 3 else report.slot for report in naming}
    cause: Cause | None = None
    if not last.fits(passage.block.id):
        cause = "misread"
    elif trace.returns and trace.returns[-1][0] is last:
        cause = "went_back" if trace.reports.get(last.slot) is last else None
    elif passage.statement or len(named) > 1:
        return None
    elif not named:
        cause = "unnamed" if last.means or station > _STATIONS_TO_GO_UNNAMED else None
    elif passage.origin in ("stranger", "rework"):
        cause = "unknown" if passage.origin == "stranger" else "rework"
    elif has_jumped(passage, ahead):
        cause = "out_of_turn"
    elif expected & slots_before(last.step) & ~trace.slots and last.station > 1:
        cause = "mid_line"
    return Doubt(cause, last.heard, passage.block.id, station, last) if cause else None


def _about_exit(passage: Passage, place: Place, tracker: Tracker) -> Doubt | None:
    """It counts as built. That is in doubt if the last station, which reports others, has not said so."""
    if len(tracker.passages) == len(passage.reports) == 1 < tracker.stations and not passage.statement:
        return _last_seen("one_report", passage)
    if passage.station > tracker.stations:
        return None
    if passage.presumed_gone and place.station <= tracker.stations:
        return _last_seen("not_taken_off", passage)
    return _last_seen("pushed_off", passage) if tracker.went_unseen(passage) else None
