"""The timetable of a line that keeps its learned pace and meets no disruption."""

from collections.abc import Sequence
from itertools import chain
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from line_model.block import Block
from line_model.layout import LineLayout
from line_model.recurrence import BlockingLine
from line_model.risk.conditions import Conditions
from line_model.risk.outset import Outset

Array: TypeAlias = NDArray[Any]


class SteadyTimetable(NamedTuple):
    """A row for each block, those under way first."""

    work: Array
    """[block, station]: mean working times."""
    events: Array
    """[block, event]: the start at each station and then the completion. What is past lies at 0."""
    idle: Array
    """[block]: the minutes for which the first station waits for its release."""
    takt: float
    """The usual minutes between one block and the next, on this line with its buffers."""

    def rows(self, start: int, stop: int) -> "SteadyTimetable":
        """A part of it."""
        return SteadyTimetable(
            self.work[start:stop], self.events[start:stop], self.idle[start:stop], self.takt
        )


def wanted_by(blocks: Sequence[Block]) -> Array:
    """Infinity for a block with no date."""
    return np.array([block.due.wanted_by if block.due else np.inf for block in blocks])


def estimates_of(blocks: Sequence[Block], stations: int) -> Array:
    """[block, station, component]"""
    numbers = chain.from_iterable(chain.from_iterable(block.times for block in blocks))
    return np.fromiter(numbers, np.float64).reshape(-1, stations, 3)


def work_of(outset: Outset, waiting: Array, conditions: Conditions) -> Array:
    """[block, station]: mean times at the learned pace, of the blocks under way and then the waiting."""
    stations = outset.layout.station_count
    estimates = np.concatenate([estimates_of([each.block for each in outset.underway], stations), waiting])
    ratios = [conditions.pace(station).ratio for station in range(stations)]
    return np.asarray((estimates.sum(axis=2) + estimates[..., 1]) / 4 * ratios)


def takt_of(work: Array) -> float:
    """A line with no buffers moves about as often as a typical block clears its slowest station."""
    longest = work.max(axis=1)
    return float(np.minimum(longest, 3 * np.median(longest)).mean()) or 1.0


def steady_timetable(outset: Outset, waiting: Sequence[Block], conditions: Conditions) -> SteadyTimetable:
    """There must be at least one block, under way or waiting."""
    work = work_of(outset, estimates_of(waiting, outset.layout.station_count), conditions)
    line, rows = line_behind_underway(outset, work)
    times, idle = work[len(rows) :].tolist(), [0.0] * len(rows)
    for block, row in zip(waiting, times, strict=True):
        idle.append(0.0 if block.release is None else max(0.0, block.release - line.free_at[0]))
        rows.append(line.enter(row, block.release))
    return SteadyTimetable(work, np.array(rows), np.array(idle), _interval(work, outset.layout))


def _interval(work: Array, layout: LineLayout) -> float:
    """Buffers take up the differences between blocks, so that with many only the busiest station counts."""
    takt = takt_of(work)
    if not any(layout.buffers):
        return takt
    busiest = min(takt, float(work.mean(axis=0).max())) or takt
    return busiest + (takt - busiest) * fmean(1 / (1 + places) for places in layout.buffers)


def line_behind_underway(outset: Outset, work: Array) -> tuple[BlockingLine[float], list[list[float]]]:
    """The line once the blocks under way have been put through it, and their events."""
    line, rows = outset.expected_line(), []
    for (_, station, worked, in_buffer), row in zip(
        outset.underway, work[: len(outset.underway)].tolist(), strict=True
    ):
        if in_buffer:
            line.resume_before(station, row)
        elif worked is None:
            line.resume(station, 0.0, row)
        else:
            line.resume(station, outset.usable_at[station].expected + max(0.0, row[station] - worked), row)
        begun = station + (not in_buffer)
        rows.append([*[0.0] * begun, *line.started_at[begun:], line.free_at[-1]])
    return line, rows
