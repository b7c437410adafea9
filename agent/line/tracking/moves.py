"""The accounts that differ from a given one in where some reports belong."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from agent.line.tracking.account import Account
from agent.line.tracking.passage import Key, Passage
from agent.line.tracking.places import places_of
from agent.line.tracking.report import Report, step_of
from agent.line.tracking.roster import Roster

_ONE_MOVE = 2  # steps
_REACH = 8  # passages either way, which bounds the work on a long line
_LATEST_FILLING = 3  # stations


def at_face_value(account: Account, report: Report, roster: Roster) -> Account | None:
    """The report is about the block that it names, and that block keeps its place or is the newest."""
    if len(report.means) != 1:
        return None
    if report.means[0] not in roster.waiting:
        for index in reversed(range(len(account.passages))):
            if report.names((passage := account.passages[index]).block.id):
                return (
                    account.replacing(index, passage.with_report(report)) if _takes(passage, report) else None
                )
    arrival = roster.arrival(report.means[0], report, account)
    return account.inserting(len(account.passages), arrival.with_report(report)) if arrival else None


def placements(
    account: Account, report: Report, roster: Roster, barred: Key | None = None
) -> Iterator[Account]:
    """Every place for one report that the account does not hold. Of equals, the first is the likeliest."""
    for block_id in report.means:
        yield from gatherings(account, block_id, [report], roster, barred)
    places = places_of(account.passages, roster.track)
    for index, (passage, place) in enumerate(zip(account.passages, places, strict=True)):
        if passage.block.id not in report.means and _was_due(passage, place.station, report):
            yield account.replacing(index, passage.with_report(report))
    stations = roster.track.stations
    would_build = stations > 1 and report.step >= step_of(stations, "finished")
    if not report.means and not would_build and (due := roster.due(account)):
        arrival = roster.arrival(due, report, account)
        if arrival and arrival.key != barred:
            yield account.inserting(len(account.passages), arrival.with_report(report))
    yield account.with_strays([report])


def gatherings(
    account: Account, block_id: str, reports: Sequence[Report], roster: Roster, barred: Key | None = None
) -> Iterator[Account]:
    """Every way to believe that these reports, which the account does not hold, are about this block."""
    arrival = roster.arrival(block_id, reports[0], account)
    if arrival and arrival.key != barred:
        yield from _anywhere(account, _adding(arrival, reports))
        for index in _indexes_near(account, reports[0].station)[1:]:
            passage = account.passages[index]
            if not passage.is_identified and passage.block.id != block_id and _is_apart(passage, reports):
                yield account.replacing(index, _adding(replace(arrival, reports=passage.reports), reports))
    for index, passage in enumerate(account.passages):
        if passage.block.id != block_id:
            continue
        is_over = block_id in roster.waiting or any(
            each.block.id == block_id for each in account.passages[index + 1 :]
        )
        if taken := [each for each in reports if _takes(passage, each, may_return=not is_over)]:
            changed = account.replacing(index, _adding(passage, taken))
            changed = changed.with_strays(each for each in reports if each not in taken)
            yield changed
            yield from relocations(changed, index)


def relocations(account: Account, index: int) -> Iterator[Account]:
    """The block is somewhere else in the line's order."""
    return _anywhere(account.dropping(index), account.passages[index])


def _anywhere(account: Account, passage: Passage) -> Iterator[Account]:
    return (account.inserting(index, passage) for index in _indexes_near(account, passage.station))


def _indexes_near(account: Account, station: int) -> list[int]:
    """The end of the line, and the places among the blocks that are near this station."""
    passages = account.passages
    middle = next((index for index, each in enumerate(passages) if each.station <= station), len(passages))
    first = max(0, min(middle - _REACH, len(passages) - 2 * _REACH))
    return sorted({len(passages), *range(first, min(first + 2 * _REACH, len(passages)))}, reverse=True)


def _is_apart(passage: Passage, reports: Sequence[Report]) -> bool:
    """Two reports of one event at one station, under different ids, are not about the same block."""
    return not any(report.slot in passage.trace.reports for report in reports)


def _adding(passage: Passage, reports: Sequence[Report]) -> Passage:
    return reduce(Passage.with_report, reports, passage)


def _takes(passage: Passage, report: Report, may_return: bool = True) -> bool:
    """Whether a report that names the block says more than that it did again what it has done."""
    known = passage.trace.reports.get(report.slot)
    if known is None or not known.names(passage.block.id):
        return True
    return report.precedes(known) or (may_return and passage.trace.takes_back(report))


def _was_due(passage: Passage, station: int, report: Report) -> bool:
    """A report that does not name a block may fill a hole in its way, or take it one move on at most."""
    reached = max(passage.trace.step, step_of(station, "entered"))
    is_open = report.slot not in passage.trace.reports and report.step >= passage.trace.stated_step
    return is_open and report.step <= reached + _ONE_MOVE and station - report.station <= _LATEST_FILLING
