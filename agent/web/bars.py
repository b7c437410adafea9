"""A block's way down the line as the bars of a Gantt chart. Forecasts use the most likely times."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.forecast import OnLine
from agent.line.tracking import step_of
from agent.planning.situation import Situation
from agent.report.gantt_marks import BarKind
from line_model import BlockTimes

Marks = Sequence[float | None]

_SHORTEST = 1e-6  # minutes; less is rounding


class Bar(NamedTuple):
    """`start` and `end` are instants. An unreported stretch has the station at which it ends."""

    kind: BarKind
    station: int
    start: float
    end: float


def built_bars(marks: Marks, now: float) -> list[Bar]:
    """The bars between a block's reports. A report from a fast clock gives way to those after it."""
    known: list[tuple[int, float]] = []
    for step, mark in reversed(list(enumerate(marks))):
        if mark is not None:
            now = min(now, mark)
            known.append((step, now))
    return [
        Bar(_kind_between(first, last), (last + 1) // 2, start, end)
        for (first, start), (last, end) in pairwise(reversed(known))
        if end > start
    ]


def on_line_bars(block: OnLine, marks: Marks, situation: Situation) -> list[Bar]:
    now = situation.timebase.origin
    past = built_bars(_marks_until_now(block, marks, now), now)
    return [*past, *_rest_of_the_way(block, situation)]


def waiting_bars(block: BlockSpec, times: BlockTimes, timebase: Timebase) -> list[Bar]:
    bars: list[Bar] = []
    stays = pairwise(moment.likely for moment in (*times.starts, times.completion))
    for station, ((start, leave), work) in enumerate(zip(stays, block.times, strict=True), 1):
        bars += _forecast("work", station, start, start + work.likely, timebase)
        bars += _forecast("blocked", station, start + work.likely, leave, timebase)
    return bars


def _kind_between(first: int, last: int) -> BarKind:
    if first % 2 and last == first + 1:
        return "blocked"
    # Many lines report only entries or only finishes. The time between two of those counts as work.
    return "work" if last - first <= 2 else "unreported"


def _marks_until_now(block: OnLine, marks: Marks, now: float) -> Marks:
    """The reports, with the entry that the tracker inferred, and now as the step that comes next."""
    entered = step_of(block.station, "entered")
    padded = [*marks, *[None] * (entered + 2)]
    finished = [padded[entered + 1]] if block.finished else []
    return [*padded[:entered], block.since, *finished, now]


def _rest_of_the_way(block: OnLine, situation: Situation) -> Iterator[Bar]:
    timebase, start = situation.timebase, 0.0
    if not block.finished and (repaired := situation.line.repaired_at.get(block.station)):
        start = repaired.likely
        yield from _forecast("down", block.station, 0.0, start, timebase)
    for station, (finish, leave) in enumerate(zip(block.finishes, block.leaves, strict=True), block.station):
        yield from _forecast("work", station, start, finish.likely, timebase)
        yield from _forecast("blocked", station, finish.likely, leave.likely, timebase)
        start = leave.likely


def _forecast(kind: BarKind, station: int, start: float, end: float, timebase: Timebase) -> list[Bar]:
    if end - start < _SHORTEST:
        return []
    return [Bar(kind, station, round(timebase.instant(start, starting=True)), round(timebase.instant(end)))]
