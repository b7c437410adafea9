"""The compiled forms of the blocking recurrence, whose plain form is `line_model.recurrence`.

There is one for each kind of number that an evaluator works in. The package's docstring says why each stays.
The vector form for a line with buffers is in `buffers.py`.
"""

from line_model.compiled.jit import Array, inlined
from line_model.compiled.simd import (
    Lanes,
    load,
    max_from_here,
    max_so_far,
    maximum,
    shift_down,
    shift_up,
    splat_fuzzy,
    spread_first,
    spread_last,
    store,
)
from line_model.moma.evaluation.packed import FAR


@inlined
def depart(entry: float, times: Array, free_at: Array, departures: Array) -> None:
    """When a block that enters at `entry` leaves each station, in scalars. `departures` may be `free_at`."""
    now, last = entry, len(times) - 1
    for station in range(last):
        now = max(now + times[station], free_at[station + 1])
        departures[station] = now
    departures[last] = now + times[last]


@inlined
def pass_line(
    entry: float,
    times: Array,
    places: Array,
    held: Array,
    starts: Array,
    position: int,
    free_at: Array,
    departures: Array,
) -> None:
    """`depart` on a line that may have buffers, whose `places` and `held` are as in `Tables`.

    `starts` is [position, station]. The block's own row is filled, and those before it are read.
    """
    starts[position, 0] = start = entry
    for station in range(len(times) - 1):
        finish, ahead = start + times[station], position - places[station]
        if ahead == position:
            departure = max(finish, free_at[station + 1])
        else:
            departure = max(finish, starts[ahead, station + 1] if ahead >= 0 else held[station])
        starts[position, station + 1] = start = max(departure, free_at[station + 1])
        departures[station] = departure
    departures[len(times) - 1] = start + times[len(times) - 1]


@inlined
def depart_in_lanes(start: Lanes, time: Lanes, next_free_at: Lanes) -> Lanes:
    """When a block leaves one station, for a different order in each lane. After the last, nothing blocks."""
    return maximum(start + time, next_free_at)


@inlined
def time_chunk(cells: Array, above: Array, chunk: int, delay: Lanes) -> tuple[Lanes, Lanes]:
    """A block's events in one chunk, behind the events `above`, and its delay after that chunk.

    An event is the block's work so far plus its longest delay so far. So the chain of sums and
    maxima in the paper's equations becomes one running maximum across the lanes.
    """
    beyond = load(above[chunk + 1]) if chunk + 1 < len(cells) else splat_fuzzy(-FAR)
    work = load(cells[chunk].work)
    delay = maximum(max_so_far(shift_down(load(above[chunk]), beyond) - work), delay)
    return delay + work, spread_last(delay)


@inlined
def extend_tail(cells: Array, below: Array, tail: Array) -> Lanes:
    """From the tail of one block, that of the block before. Returns the time from entry to the end.

    A tail holds, for each event, the least time that the later blocks need after it.
    """
    onward = later = splat_fuzzy(-FAR)
    for chunk in range(len(cells) - 1, -1, -1):
        work = load(cells[chunk].work)
        onward = maximum(max_from_here(load(below[chunk]) + work), onward)
        if chunk + 1 < len(cells):
            store(tail[chunk + 1], shift_up(onward - work, later))
        later = onward - work
        onward = spread_first(onward)
    store(tail[0], shift_up(splat_fuzzy(-FAR), later))
    return onward
