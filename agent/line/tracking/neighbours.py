"""What it costs to hold that one block is directly ahead of another. The scale is that of `costs`."""

from collections.abc import Sequence

from agent.line.tracking.passage import Passage
from agent.line.tracking.report import Report, station_at
from agent.line.tracking.track import Track

_OVERTAKEN = 7.0  # a station saw the two in the other order
_OVERTAKEN_BY_CLOCK_ALONE = 1.0  # for each further station, since they may share a clock that was set back
_UNATTESTED = 9.0  # on top, if the block behind rests on one station's word
_FROM_NOWHERE = 9.0
_TOGETHER = 5.0  # the two were on one station at once
_EARLY = 2.5  # for each station that reported the block ahead only after the one behind had taken its place
_SAME_MOMENT = 0.5  # seconds


def disorder(ahead: Passage, behind: Passage, track: Track, *, is_new_line: bool) -> float:
    if overtaken := _overtaken(ahead, behind):
        return overtaken
    if _came_from_nowhere(ahead, behind):
        return _FROM_NOWHERE
    if is_new_line or (ahead.is_identified and behind.is_identified):
        return 0.0
    return max((_crowding(ahead, report, track) for report in behind.trace.reports.values()), default=0.0)


def overtaking(aheads: Sequence[Passage], behinds: Sequence[Passage]) -> float:
    """The same for blocks that are not neighbours, where the stations' clocks alone prove too little."""
    return _OVERTAKEN * sum(_stations_against(ahead, behind)[1] for ahead in aheads for behind in behinds)


def _overtaken(ahead: Passage, behind: Passage) -> float:
    by_clock, by_arrival_too = _stations_against(ahead, behind)
    sure = max(by_arrival_too, min(by_clock, 1))
    cost = _OVERTAKEN * sure + _OVERTAKEN_BY_CLOCK_ALONE * (by_clock - sure)
    return cost + _UNATTESTED * (by_arrival_too > 0 and not behind.is_attested)


def _stations_against(ahead: Passage, behind: Passage) -> tuple[int, int]:
    """How many stations saw the two in the other order: by their own clocks, and by arrival too."""
    theirs, ours = ahead.trace.reports, behind.trace.reports
    by_clock = by_arrival_too = 0
    for slot in range(0, min(ahead.trace.slots, behind.trace.slots).bit_length(), 3):
        last = theirs.get(slot + 2) or theirs.get(slot + 1) or theirs.get(slot)
        first = ours.get(slot) or ours.get(slot + 1) or ours.get(slot + 2)
        if first and last and first.precedes(last):
            by_clock, by_arrival_too = by_clock + 1, by_arrival_too + (first.number < last.number)
    return by_clock, by_arrival_too


def _came_from_nowhere(ahead: Passage, behind: Passage) -> bool:
    """A block would have had to be ahead all along: against an operator's word, or unseen and out of turn."""
    if ahead.statement or not ahead.reports or ahead.block.id in behind.skipped:
        return False
    if behind.statement and behind.statement.at is not None:
        return ahead.station <= station_at(behind.statement.step) or not ahead.is_attested
    first, last = ahead.reports[0], behind.reports[-1] if behind.reports else None
    return bool(ahead.skipped and last and first.number > last.number and first.at > last.at)


def _crowding(ahead: Passage, report: Report, track: Track) -> float:
    """The block behind reported itself on a station that the block ahead had not yet reported leaving.

    Two stations' clocks are compared here, so the order of arrival has to agree.
    """
    room = 2 * track.station_needed(report)  # the step by which the block ahead makes room
    later = [
        each for each in ahead.trace.reports.values() if each.number > report.number and each.at >= report.at
    ]
    if any(each.step >= room and each not in later for each in ahead.trace.reports.values()):
        return 0.0
    late = [each for each in later if each.step <= room]
    if any(each.at > report.at + _SAME_MOMENT for each in late):
        return _TOGETHER + _EARLY * (len({each.station for each in later}) - 1)
    # At the same moment the two reports may only have crossed, unless the one is what the other block lacks.
    is_lacking = bool(late) and report.slot not in ahead.trace.reports
    return _EARLY * len({each.station for each in later}) * is_lacking
