"""Makespan alone: the best place for sixteen runs of blocks at once, by Taillard's heads and tails.

Expected times are counted in 16-bit ticks. That is exact for crisp whole minutes, and otherwise close
enough to search by, since whatever is found is scored again. Release times are left out.
A station blocks unless it is `ample`, which means that the buffer after it never fills. With None, all block.
"""

import math
from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import Array, aligned_zeros, inlined, kernel, uint64
from line_model.compiled.simd import TICK_WIDTH, Lanes, load, maximum, splat_ticks, store, where_less
from line_model.moma.evaluation.recurrence import depart_in_lanes
from line_model.moma.evaluation.tables import Tables

LONGEST_RUN = 16
NOISE_ROWS = 256
_MOST_TICKS = 2**16 - 1
_TICKS_IN_A_PLAN = 56_000  # leaves room for worse plans, and for noise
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
    return tables_of_ticks(*in_ticks(tables.times, tables.free_at, makespan))


def in_ticks(times: Array, free_at: Array, makespan: float) -> tuple[Array, Array]:
    """Arrays of triangles as ticks. `free_at` may be of several lines, and counts from the first entry."""
    free_at = free_at @ _EXPECTED
    origin = free_at[..., 0].min()
    per_minute = _TICKS_IN_A_PLAN / max(makespan - origin, 1e-6)
    per_minute = math.floor(per_minute) or per_minute

    def ticks(minutes: Array) -> Array:
        return np.asarray(np.clip(np.rint(minutes * per_minute), 0, _MOST_TICKS), np.uint16)

    return ticks(times @ _EXPECTED), ticks(free_at - origin)


def tables_of_ticks(times: Array, free_at: Array) -> MakespanTables:
    """The tables for one line."""
    blocks, stations = times.shape

    def vectors(*shape: int) -> Array:
        return aligned_zeros((*shape, TICK_WIDTH), np.uint16)

    return MakespanTables(
        times,
        free_at,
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
    take_runs(tables, order, tables.taken_from, length)
    fit_runs(tables, None, order, length, length, noise_row)


@inlined
def fit_runs(
    tables: MakespanTables, ample: Array | None, order: Array, taken: int, length: int, noise_row: int
) -> None:
    """The same for runs that are in `run` already, in an order that loses `taken` blocks at `taken_from`."""
    rest = len(order) - taken
    _fill_tails(tables, ample, order, taken)
    for station in range(len(tables.free_at)):
        store(tables.head[station], splat_ticks(tables.free_at[station]))
    least = makespan = best_place = splat_ticks(_MOST_TICKS)
    for place in range(rest + 1):
        here = _makespan_with_run(tables, ample, length, place)
        noisy = here + load(tables.noise[(noise_row + place) & (NOISE_ROWS - 1)])
        makespan = where_less(least, noisy, makespan, here)
        best_place = where_less(least, noisy, best_place, splat_ticks(place))
        least = where_less(least, noisy, least, noisy)
        if place < rest:
            _advance_head(tables, ample, order[place], order[place + taken], place)
    store(tables.makespan, makespan)
    store(tables.best_place, best_place)


@inlined
def take_runs(tables: MakespanTables, order: Array, starts: Array, length: int) -> None:
    """Fill `run` with the times of the runs that start at these positions."""
    for offset in range(length):
        for lane in range(TICK_WIDTH):
            times = tables.times[order[starts[lane] + offset]]
            for station in range(len(times)):
                tables.run[offset, station, lane] = times[station]


@inlined
def _time_at(place: Lanes, taken_from: Lanes, before_run: int, after_run: int) -> Lanes:
    """Each lane's time for the block at that place, which depends on where the lane's run was."""
    return where_less(place, taken_from, splat_ticks(before_run), splat_ticks(after_run))


@inlined
def _if_ample(ample: Array | None, station: int, then: Lanes, otherwise: Lanes) -> Lanes:
    if ample is None:
        return otherwise
    return then if ample[station] else otherwise


@inlined
def _pass_station(
    ample: Array | None, station: int, start: Lanes, time: Lanes, free: Array, left: Array
) -> Lanes:
    """Note in `left` when a block leaves the station. Returns when it starts the next."""
    onward = depart_in_lanes(start, time, load(free[station + 1]))
    store(left[station], _if_ample(ample, station, start + time, onward))
    return onward


@inlined
def _fill_tails(tables: MakespanTables, ample: Array | None, order: Array, length: int) -> None:
    rest, stations, taken_from = len(order) - length, len(tables.free_at), load(tables.taken_from)
    for station in range(stations):
        store(tables.tails[rest, station], splat_ticks(0))
    for place in range(rest - 1, -1, -1):
        before, after = tables.times[order[place]], tables.times[order[place + length]]
        tail, later, onward = tables.tails[place], tables.tails[place + 1], splat_ticks(0)
        for step in range(stations):
            station = uint64(stations - 1 - step)
            time = _time_at(splat_ticks(place), taken_from, before[station], after[station])
            longest = maximum(onward, load(later[station]))
            store(tail[station + uint64(1)], _if_ample(ample, station, onward, longest))
            onward = longest + time
        store(tail[0], onward)


@inlined
def _advance_head(tables: MakespanTables, ample: Array | None, before: int, after: int, place: int) -> None:
    head, taken_from = tables.head, load(tables.taken_from)
    before_times, after_times = tables.times[before], tables.times[after]
    now = load(head[0])
    for station in range(len(tables.free_at)):
        time = _time_at(splat_ticks(place), taken_from, before_times[station], after_times[station])
        now = _pass_station(ample, station, now, time, head, head)


@inlined
def _makespan_with_run(tables: MakespanTables, ample: Array | None, length: int, place: int) -> Lanes:
    free = tables.head
    for offset in range(length - 1):
        now, times = load(free[0]), tables.run[offset]
        for station in range(len(tables.free_at)):
            now = _pass_station(ample, station, now, load(times[station]), free, tables.behind_run)
        free = tables.behind_run
    now, times, tail = load(free[0]), tables.run[length - 1], tables.tails[place]
    longest = now
    for station in range(len(tables.free_at)):
        time = load(times[station])
        finish, now = now + time, depart_in_lanes(now, time, load(free[station + 1]))
        longest = maximum(longest, _if_ample(ample, station, finish, now) + load(tail[station]))
    return longest


@inlined
def time_without_runs(tables: MakespanTables, ample: Array, order: Array, taken: int) -> None:
    """Fill `makespan` for an order that loses `taken` blocks at `taken_from`, and gains none."""
    stations = len(tables.free_at)
    for station in range(stations):
        store(tables.head[station], splat_ticks(tables.free_at[station]))
    for place in range(len(order) - taken):
        _advance_head(tables, ample, order[place], order[place + taken], place)
    store(tables.makespan, load(tables.head[stations - 1]) if len(order) > taken else splat_ticks(0))
    store(tables.best_place, splat_ticks(0))
