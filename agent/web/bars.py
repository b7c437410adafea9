"""A block's way down the line as the bars of a Gantt chart. Forecasts use the most likely times."""

from collections.abc import Iterator, Mapping, Sequence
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
Entries = Mapping[int, float | None]
"""When a block entered each station that has a buffer before it."""

_SHORTEST = 1e-6  # minutes; less is rounding


class Bar(NamedTuple):
    """`start` and `end` are instants. Time in a buffer or with no reports has the station it ends at."""

    kind: BarKind
    station: int
    start: float
    end: float


def built_bars(marks: Marks, entries: Entries, now: float) -> list[Bar]:
    """The bars between a block's reports. A report from a fast clock gives way to those after it."""
    known: list[tuple[int, float]] = []
    for step, mark in reversed(list(enumerate(marks))):
        if mark is not None:
            now = min(now, mark)
            known.append((step, now))
    bars = (
        Bar(_kind_between(first, last), (last + 1) // 2, start, end)
        for (first, start), (last, end) in pairwise(reversed(known))
    )
    parts = (part for bar in bars for part in _split_at_entry(bar, entries.get(bar.station)))
    return [part for part in parts if part.end > part.start]


def on_line_bars(block: OnLine, marks: Marks, entries: Entries, situation: Situation) -> list[Bar]:
    now, has_buffer = situation.timebase.origin, block.station in entries
    if has_buffer:
        entries = {**entries, block.station: now if block.in_buffer else block.since}
    past = built_bars(_marks_until_now(block, marks, now, has_buffer=has_buffer), entries, now)
    return [*past, *_rest_of_the_way(block, situation)]


def waiting_bars(block: BlockSpec, times: BlockTimes, timebase: Timebase) -> list[Bar]:
    bars: list[Bar] = []
    left = times.starts[0].likely
    for station, (start, work, leave) in enumerate(
        zip(times.starts, block.times, times.departures, strict=True), 1
    ):
        bars += _forecast("buffered", station, left, start.likely, timebase)
        bars += _forecast("work", station, start.likely, start.likely + work.likely, timebase)
        bars += _forecast("blocked", station, start.likely + work.likely, left := leave.likely, timebase)
    return bars


def _split_at_entry(bar: Bar, entered: float | None) -> tuple[Bar, ...]:
    """Behind a buffer, the stretch from leaving one station to finishing the next begins with a wait."""
    if bar.kind != "work" or entered is None or not bar.start < entered <= bar.end:
        return (bar,)
    return bar._replace(kind="buffered", end=entered), bar._replace(start=entered)


def _kind_between(first: int, last: int) -> BarKind:
    if first % 2 and last == first + 1:
        return "blocked"
    # Many lines report only entries or only finishes. The time between two of those counts as work.
    return "work" if last - first <= 2 else "unreported"


def _marks_until_now(block: OnLine, marks: Marks, now: float, *, has_buffer: bool) -> Marks:
    """The reports, with the entry that the tracker inferred, and now as the step that comes next."""
    entered = step_of(block.station, "entered")
    padded = [*marks, *[None] * (entered + 2)]
    finished = [padded[entered + 1]] if block.finished else []
    came = padded[entered] if has_buffer and padded[entered] is not None else block.since
    return [*padded[:entered], came, *finished, now]


def _rest_of_the_way(block: OnLine, situation: Situation) -> Iterator[Bar]:
    timebase, left = situation.timebase, 0.0
    is_stopped = block.station in situation.line.repaired_at and not block.in_buffer
    stays = zip(block.starts, block.finishes, block.leaves, strict=True)
    for station, (start, finish, leave) in enumerate(stays, block.station):
        wait: BarKind = "down" if is_stopped and station == block.station else "buffered"
        yield from _forecast(wait, station, left, start.likely, timebase)
        yield from _forecast("work", station, start.likely, finish.likely, timebase)
        yield from _forecast("blocked", station, finish.likely, left := leave.likely, timebase)


def _forecast(kind: BarKind, station: int, start: float, end: float, timebase: Timebase) -> list[Bar]:
    if end - start < _SHORTEST:
        return []
    return [Bar(kind, station, round(timebase.instant(start, starting=True)), round(timebase.instant(end)))]
