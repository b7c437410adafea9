"""The timetable of a line that keeps its learned pace and meets no disruption."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from line_model.block import Block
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
    takt: float
    """The usual minutes between one block and the next."""

    def rows(self, start: int, stop: int) -> "SteadyTimetable":
        """A part of it."""
        return SteadyTimetable(self.work[start:stop], self.events[start:stop], self.takt)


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
    times = work[len(rows) :].tolist()
    rows += [line.enter(row, block.release) for block, row in zip(waiting, times, strict=True)]
    return SteadyTimetable(work, np.array(rows), takt_of(work))


def line_behind_underway(outset: Outset, work: Array) -> tuple[BlockingLine[float], list[list[float]]]:
    """The line once the blocks under way have been put through it, and their events."""
    line, rows = BlockingLine[float](outset.layout, (each.expected for each in outset.usable_at), max), []
    for (_, station, worked), row in zip(outset.underway, work[: len(outset.underway)].tolist(), strict=True):
        left = 0.0 if worked is None else outset.usable_at[station].expected + max(0.0, row[station] - worked)
        rows.append([0.0] * (station + 1) + line.resume(station, left, row))
    return line, rows
