"""When each station comes free, from what has happened. Minutes are working minutes from now."""

from statistics import median
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.outages import Outages
from agent.line.state import LineState
from agent.line.tracking import Position
from line_model import Triangle
from line_model.layout import LineLayout
from line_model.recurrence import FuzzyBlockingLine

NOW = Triangle.crisp(0.0)
_MINUTES_WITH_NOTHING_KNOWN = Triangle(30.0, 60.0, 120.0)


class OnLine(NamedTuple):
    """A block on the line. `finishes` and `leaves` run from its present station to the last."""

    block: BlockSpec
    station: int
    since: float
    finished: bool
    finishes: tuple[Triangle, ...]
    leaves: tuple[Triangle, ...]
    times: tuple[Triangle, ...]
    """Its own, or typical ones if no order names it."""
    worked: float | None
    """The minutes of work so far at its station, until that is finished."""
    starts: tuple[Triangle, ...] = ()
    """When work goes on at its station, and begins at each later one."""
    in_buffer: bool = False
    """It waits in the buffer before its station, and has done no work there."""


class LineForecast(NamedTuple):
    """`repaired_at` holds the stations that are down, by number."""

    blocks: tuple[OnLine, ...]
    free_at: tuple[Triangle, ...]
    repaired_at: dict[int, Triangle]
    down_for: dict[int, float]
    """The minutes since each of those repairs was estimated."""
    layout: LineLayout
    buffer_free_at: tuple[tuple[Triangle, ...], ...]


def forecast_line(state: LineState, timebase: Timebase, default_repair: float) -> LineForecast:
    """The blocking timetable of the blocks on the line. Nothing in it lies before the timebase's origin."""
    numbers = range(1, state.tracker.stations + 1)
    outages = {number: state.outages(number) for number in numbers}
    down = {number: report for number in numbers if (report := outages[number].current)}
    down_for = {number: -timebase.minutes(report.at) for number, report in down.items()}
    repaired_at = {
        number: _remaining(report.repair or Triangle.crisp(default_repair), down_for[number])
        for number, report in down.items()
    }
    layout = LineLayout(len(numbers), buffers=state.tracker.buffers)
    line = FuzzyBlockingLine(layout, (repaired_at.get(number, NOW) for number in numbers))
    blocks = []
    for position in state.tracker.positions():
        block, station = position.passage.block, position.station
        times = block.times or typical_times(state)
        start, finish, worked = NOW, NOW, None
        if position.in_buffer:
            leaves = line.resume_before(station - 1, times)
            start, worked = line.started_at[station - 1], 0.0
            finish = start.plus(times[station - 1])
        else:
            if not position.finished:
                start = repaired_at.get(station, NOW)
                worked = max(0.0, _worked(position, outages[station], timebase))
                finish = start.plus(_remaining(times[station - 1], worked))
            leaves = line.resume(station - 1, finish, times)
        later_starts = line.started_at[station:]
        finishes = (finish, *map(Triangle.plus, later_starts, times[station:]))
        timing = finishes, leaves, times, worked, (start, *later_starts)
        blocks.append(OnLine(block, station, position.since, position.finished, *timing, position.in_buffer))
    buffer_free_at = line.buffer_free_at if layout.buffers else ()
    return LineForecast(tuple(blocks), line.free_at, repaired_at, down_for, layout, buffer_free_at)


def typical_times(state: LineState) -> tuple[Triangle, ...]:
    """The median time at each station over the blocks in sight, for a block that no order names."""
    blocks = [*(passage.block for passage in state.tracker.passages), *state.waiting.values()]
    known = [block.times for block in blocks if not block.unknown][:200]
    if not known:
        return (_MINUTES_WITH_NOTHING_KNOWN,) * state.tracker.stations
    return tuple(Triangle(*map(median, zip(*times, strict=True))) for times in zip(*known, strict=True))


def _remaining(duration: Triangle, spent: float) -> Triangle:
    return Triangle(*(max(0.0, minutes - max(0.0, spent)) for minutes in duration))


def _worked(position: Position, outages: Outages, timebase: Timebase) -> float:
    """Working minutes since the block came to its station, less those in which the station was down."""
    entered = timebase.minutes(position.since)
    lost = 0.0
    for start, end in outages.periods:
        until = 0.0 if end is None else min(0.0, timebase.minutes(end))
        lost += max(0.0, until - max(entered, timebase.minutes(start)))
    return -entered - lost
