"""What the report's Gantt chart shows: its rows, and who is in each from when to when."""

from collections.abc import Iterator
from typing import NamedTuple

from agent.report.gantt_marks import BarKind
from agent.report.schedule import Schedule, ScheduledBlock
from line_model import Problem

_NO_TIME = 1e-6


class Place(NamedTuple):
    """A station of a line, or the buffer after it. Each is a row of the chart."""

    line: str | None
    station: int
    is_buffer: bool = False


class Stay(NamedTuple):
    """Minutes in which a place is taken. Blocks that are in a buffer together have different lanes."""

    place: Place
    start: float
    end: float
    kind: BarKind
    block: ScheduledBlock | None
    lane: int = 0


def places_of(schedule: Schedule) -> list[Place]:
    buffers = (*schedule.problem.layout.places, 0)
    return [
        Place(line, station, is_buffer)
        for line in schedule.lines or [None]
        for station, count in enumerate(buffers)
        for is_buffer in (False, True)[: 1 + bool(count)]
    ]


def stays_of(schedule: Schedule) -> list[Stay]:
    problem = schedule.problem
    lines = zip(schedule.lines or [None], problem.single_lines or [problem], strict=True)
    stays = [stay for name, line in lines for stay in _earlier_work(name, line)]
    stays += (stay for block in schedule.blocks for stay in _stays_of_block(block))
    return list(_in_lanes([stay for stay in stays if stay.end - stay.start > _NO_TIME]))


def _earlier_work(name: str | None, line: Problem) -> Iterator[Stay]:
    opening = line.free_at[0].likely
    for station, free_at in enumerate(line.free_at):
        yield Stay(Place(name, station), opening, free_at.likely, "earlier", None)
    for station, times in enumerate(line.buffer_free_at):
        yield from (Stay(Place(name, station, True), opening, each.likely, "earlier", None) for each in times)


def _stays_of_block(block: ScheduledBlock) -> Iterator[Stay]:
    goes_on = (*block.starts[1:], block.completion)
    for station, events in enumerate(zip(block.starts, block.times, block.departures, goes_on, strict=True)):
        start, time, departure, next_start = (each.likely for each in events)
        yield Stay(Place(block.line, station), start, start + time, "work", block)
        yield Stay(Place(block.line, station), start + time, departure, "blocked", block)
        yield Stay(Place(block.line, station, True), departure, next_start, "buffered", block)


def _in_lanes(stays: list[Stay]) -> Iterator[Stay]:
    """A block takes the first lane of its buffer that is free."""
    taken_until: dict[Place, list[float]] = {}
    for stay in stays:
        lane = 0
        if stay.place.is_buffer:
            ends = taken_until.setdefault(stay.place, [])
            lane = next((n for n, end in enumerate(ends) if end <= stay.start + _NO_TIME), len(ends))
            ends[lane : lane + 1] = [stay.end]
        yield stay._replace(lane=lane)
