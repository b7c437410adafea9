"""Makespan alone: the best place for sixteen runs of blocks at once, by Taillard's heads and tails.

Expected times are counted in 16-bit ticks. That is exact for crisp whole minutes, and otherwise close
enough to search by, since whatever is found is scored again. Release times are left out.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from line_model.compiled.jit import Array, aligned_zeros, inlined, kernel
from line_model.compiled.simd import TICK_WIDTH, Lanes, load, maximum, splat_ticks, store, where_less
from line_model.moma.evaluation.recurrence import depart_in_lanes
from line_model.moma.evaluation.tables import Tables

LONGEST_RUN = 16
NOISE_ROWS = 256
_MOST_TICKS = 2**16 - 1
_TICKS_IN_A_PLAN = 56_000  # leaves room for worse plans, and for noise
_unsigned = cast(Callable[[int], int], np.uint64)  # spares Numba its check for a negative index
_EXPECTED = np.array([0.25, 0.5, 0.25])


class MakespanTables(NamedTuple):
    """In each lane a different run is taken out of the order, and tried at every place in the rest."""

    times: Array
    """[block, station]"""
    free_at: Array
    taken_from: Array
    """[lane]: where the run stood."""
    best_place: Array
    """[lane]: how many of the other blocks go before it."""
    makespan: Array
    """[lane]: with the run in that place."""
    noise: Array
    """[row, lane]: added to the makespans before the best is picked."""
    run: Array
    """[block of the run, station, lane]"""
    tails: Array
    """[place, station, lane]: the least time from starting there to the end."""
    head: Array
    """[station, lane]: when each station comes free."""
    behind_run: Array
    typical_time: float


def new_makespan_tables(tables: Tables, makespan: float) -> MakespanTables:
    """`makespan` is that of some plan, in minutes, and sets the length of a tick."""
    blocks, stations, _ = tables.times.shape
    free_at = tables.free_at @ _EXPECTED
    per_minute = _TICKS_IN_A_PLAN / max(makespan - free_at[0], 1e-6)
    per_minute = math.floor(per_minute) or per_minute

    def ticks(minutes: Array) -> Array:
        return np.asarray(np.clip(np.rint(minutes * per_minute), 0, _MOST_TICKS), np.uint16)

    def vectors(*shape: int) -> Array:
        return aligned_zeros((*shape, TICK_WIDTH), np.uint16)

    times = ticks(tables.times @ _EXPECTED)
    return MakespanTables(
        times,
        ticks(free_at - free_at[0]),
        taken_from=vectors(),
        best_place=vectors(),
        makespan=vectors(),
        noise=vectors(NOISE_ROWS),
        run=vectors(LONGEST_RUN, stations),
        tails=vectors(blocks + 1, stations + 1),
        head=vectors(stations + 1),
        behind_run=vectors(stations + 1),
        typical_time=float(times.mean()),
    )


@kernel
def place_runs(tables: MakespanTables, order: Array, length: int, noise_row: int) -> None:
    """Fill `best_place` and `makespan` for the runs of that length that start at `taken_from`."""
    rest = len(order) - length
    _take_runs(tables, order, length)
    _fill_tails(tables, order, length)
    for station in range(len(tables.free_at)):
        store(tables.head[station], splat_ticks(tables.free_at[station]))
    least = makespan = best_place = splat_ticks(_MOST_TICKS)
    for place in range(rest + 1):
        here = _makespan_with_run(tables, length, place)
        noisy = here + load(tables.noise[(noise_row + place) & (NOISE_ROWS - 1)])
        makespan = where_less(least, noisy, makespan, here)
        best_place = where_less(least, noisy, best_place, splat_ticks(place))
        least = where_less(least, noisy, least, noisy)
        if place < rest:
            _advance_head(tables, order[place], order[place + length], place)
    store(tables.makespan, makespan)
    store(tables.best_place, best_place)


@inlined
def _take_runs(tables: MakespanTables, order: Array, length: int) -> None:
    for offset in range(length):
        for lane in range(TICK_WIDTH):
            times = tables.times[order[tables.taken_from[lane] + offset]]
            for station in range(len(times)):
                tables.run[offset, station, lane] = times[station]


@inlined
def _time_at(place: Lanes, taken_from: Lanes, before_run: int, after_run: int) -> Lanes:
    """Each lane's time for the block at that place, which depends on where the lane's run was."""
    return where_less(place, taken_from, splat_ticks(before_run), splat_ticks(after_run))


@inlined
def _fill_tails(tables: MakespanTables, order: Array, length: int) -> None:
    rest, stations, taken_from = len(order) - length, len(tables.free_at), load(tables.taken_from)
    for station in range(stations):
        store(tables.tails[rest, station], splat_ticks(0))
    for place in range(rest - 1, -1, -1):
        before, after = tables.times[order[place]], tables.times[order[place + length]]
        tail, later, onward = tables.tails[place], tables.tails[place + 1], splat_ticks(0)
        for step in range(stations):
            station = _unsigned(stations - 1 - step)
            time = _time_at(splat_ticks(place), taken_from, before[station], after[station])
            onward = maximum(onward, load(later[station]))
            store(tail[station + _unsigned(1)], onward)
            onward = onward + time
        store(tail[0], onward)


@inlined
def _advance_head(tables: MakespanTables, before: int, after: int, place: int) -> None:
    head, taken_from = tables.head, load(tables.taken_from)
    before_times, after_times = tables.times[before], tables.times[after]
    now = load(head[0])
    for station in range(len(tables.free_at)):
        time = _time_at(splat_ticks(place), taken_from, before_times[station], after_times[station])
        now = depart_in_lanes(now, time, load(head[station + 1]))
        store(head[station], now)


@inlined
def _makespan_with_run(tables: MakespanTables, length: int, place: int) -> Lanes:
    free = tables.head
    for offset in range(length - 1):
        now, times = load(free[0]), tables.run[offset]
        for station in range(len(tables.free_at)):
            now = depart_in_lanes(now, load(times[station]), load(free[station + 1]))
            store(tables.behind_run[station], now)
        free = tables.behind_run
    now, times, tail = load(free[0]), tables.run[length - 1], tables.tails[place]
    longest = now
    for station in range(len(tables.free_at)):
        now = depart_in_lanes(now, load(times[station]), load(free[station + 1]))
        longest = maximum(longest, now + load(tail[station]))
    return longest
