"""Makespan alone on a line with buffers: sixteen orders side by side, one in each lane.

There, a third of the runs that are taken out find another place that is as good. So each lane keeps its own
order and makes its own move, where `makespan.py` tries sixteen moves to make one. The line is a row of
stages, times are ticks, and a run is placed within a window by Taillard's heads and tails.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, aligned_zeros, inlined, int64, kernel, uint64
from line_model.compiled.simd import TICK_WIDTH, Lanes, load, maximum, splat_ticks, store, where_less
from line_model.moma import tuning
from line_model.moma.evaluation.makespan import NOISE_ROWS, MakespanTables, in_ticks, tables_of_ticks
from line_model.moma.evaluation.tables import Tables, list_stages

MOST_BLOCKS = 2**16 - 1
"""A block's number must fit in a lane."""


@bundle
class LaneOrders(NamedTuple):
    """The orders, and the state of the line on either side of the window."""

    tables: MakespanTables
    """With a column for each stage."""
    is_blocked: Array
    """[stage]: whether a block stays there until the next stage is free."""
    rows: Array
    """[position, stage, lane]: the block's times, and after them its number."""
    spare_rows: Array
    window_head: Array
    """[stage, lane]: when the stage comes free for the window."""
    window_tail: Array
    """[stage, lane]: the least time from when the window leaves it to the end."""
    totals: Array
    """[lane]: a sum of its recent makespans."""
    best: Array
    """The shortest order met."""


def new_lane_orders(tables: Tables, makespan: float) -> LaneOrders:
    """`makespan` is that of some plan, in minutes, and sets the length of a tick."""
    stages, blocks = list_stages(tables.places, tuning.MAKESPAN_PLACES), len(tables.times)
    station, place = stages["station"], stages["place"]
    times = tables.times[:, station] * (place == 0)[:, np.newaxis]
    free_at = np.where((place == 0)[:, np.newaxis], tables.free_at[station], tables.held[place - 1, station])
    times, free_at = in_ticks(np.ascontiguousarray(times), free_at, makespan)

    def vectors(*shape: int) -> Array:
        return aligned_zeros((*shape, len(stages) + 1, TICK_WIDTH), np.uint16)

    return LaneOrders(
        tables_of_ticks(times, free_at)._replace(typical_time=float(times[:, place == 0].mean())),
        stages["is_blocked"].astype(bool),
        rows=vectors(blocks),
        spare_rows=vectors(blocks),
        window_head=vectors(),
        window_tail=vectors(),
        totals=np.zeros(TICK_WIDTH, np.int64),
        best=np.zeros(blocks, BLOCK),
    )


@kernel
def fill_lanes(lanes: LaneOrders, order: Array) -> None:
    """Put this order in every lane."""
    for position in range(len(order)):
        for stage in range(len(lanes.is_blocked)):
            store(lanes.rows[position, stage], splat_ticks(lanes.tables.times[order[position], stage]))
        store(lanes.rows[position, -1], splat_ticks(order[position]))


@kernel
def open_window(lanes: LaneOrders, start: int, stop: int) -> None:
    """Time the blocks on either side of these positions."""
    for stage in range(len(lanes.is_blocked)):
        store(lanes.window_head[stage], splat_ticks(lanes.tables.free_at[stage]))
        store(lanes.window_tail[stage], splat_ticks(0))
    for position in range(start):
        _pass(lanes.is_blocked, lanes.rows[position], lanes.window_head, lanes.window_head)
    for position in range(len(lanes.rows) - 1, stop - 1, -1):
        _extend_tail(lanes.is_blocked, lanes.rows[position], lanes.window_tail, lanes.window_tail)


@kernel
def redraw_run(
    lanes: LaneOrders, start: int, stop: int, taken_from: int, length: int, noise_row: int
) -> None:
    """In the open window, move that run to the place with the least makespan plus noise.

    `taken_from` counts from the window's start. The new makespans are left in `tables.makespan`.
    """
    tables, is_blocked, rows, rest = (
        lanes.tables,
        lanes.is_blocked,
        lanes.rows[start:stop],
        stop - start - length,
    )
    _copy_vectors(lanes.window_tail, tables.tails[rest])
    for place in range(rest - 1, -1, -1):
        times = rows[place if place < taken_from else place + length]
        _extend_tail(is_blocked, times, tables.tails[place + 1], tables.tails[place])
    _copy_vectors(lanes.window_head, tables.head)
    least = makespan = best_place = splat_ticks(2**16 - 1)
    for place in range(rest + 1):
        free = tables.head
        for offset in range(length - 1):
            _pass(is_blocked, rows[taken_from + offset], free, tables.behind_run)
            free = tables.behind_run
        here = _join(is_blocked, rows[taken_from + length - 1], free, tables.tails[place])
        noisy = here + load(tables.noise[(noise_row + place) & (NOISE_ROWS - 1)])
        makespan = where_less(least, noisy, makespan, here)
        best_place = where_less(least, noisy, best_place, splat_ticks(place))
        least = where_less(least, noisy, least, noisy)
        if place < rest:
            _pass(is_blocked, rows[place if place < taken_from else place + length], tables.head, tables.head)
    store(tables.makespan, makespan)
    store(tables.best_place, best_place)
    _move_run(rows, lanes.spare_rows, tables.best_place, taken_from, length)


@inlined
def _pass(is_blocked: Array, times: Array, free_at: Array, departures: Array) -> None:
    start = load(free_at[0])
    for stage in range(len(is_blocked)):
        finish = start + load(times[stage])
        start = maximum(finish, load(free_at[uint64(stage + 1)]))
        store(departures[stage], start if is_blocked[stage] else finish)


@inlined
def _join(is_blocked: Array, times: Array, free_at: Array, tail: Array) -> Lanes:
    """The makespan if this block comes next, and then those of the tail."""
    longest = start = load(free_at[0])
    for stage in range(len(is_blocked)):
        finish = start + load(times[stage])
        start = maximum(finish, load(free_at[uint64(stage + 1)]))
        longest = maximum(longest, (start if is_blocked[stage] else finish) + load(tail[stage]))
    return longest


@inlined
def _extend_tail(is_blocked: Array, times: Array, later: Array, tail: Array) -> None:
    onward = splat_ticks(0)
    for step in range(len(is_blocked)):
        stage = uint64(len(is_blocked) - 1 - step)
        from_departure = maximum(onward, load(later[stage]))
        store(tail[stage + uint64(1)], from_departure if is_blocked[stage] else onward)
        onward = from_departure + load(times[stage])
    store(tail[0], onward)


@inlined
def _move_run(rows: Array, spare: Array, places: Array, taken_from: int, length: int) -> None:
    first = last = taken_from
    for lane in range(TICK_WIDTH):
        first, last = min(first, int64(places[lane])), max(last, int64(places[lane]))
    if first == last:
        return
    for position in range(first, last + length):
        _copy_vectors(rows[position], spare[position])
    place = load(places)
    for position in range(first, last + length):
        # It holds one of the others if the run goes after it, and an earlier one if the run goes before it.
        ahead, behind = min(position, last - 1), max(position - length, first)
        _copy_vectors(spare[behind if behind < taken_from else behind + length], rows[position])
        for offset in range(min(length, position + 1) - 1, -1, -1):
            _blend(
                splat_ticks(position - offset),
                place + splat_ticks(1),
                spare[taken_from + offset],
                rows[position],
            )
        _blend(
            splat_ticks(position),
            place,
            spare[ahead if ahead < taken_from else ahead + length],
            rows[position],
        )


@inlined
def _blend(left: Lanes, right: Lanes, source: Array, target: Array) -> None:
    """Copy the lanes in which left is less than right."""
    for column in range(len(source)):
        store(target[column], where_less(left, right, load(source[column]), load(target[column])))


@inlined
def _copy_vectors(source: Array, target: Array) -> None:
    for column in range(len(source)):
        store(target[column], load(source[column]))
