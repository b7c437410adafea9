"""The recurrence with buffers, in vectors. The evaluator and its estimates call it only if there are any.

Without buffers a block leaves a station just as it starts the next. With a buffer of b places, it leaves once
it has finished and the block b ahead has started the next station. So a timetable holds departures beside
its starts, and each row reads one earlier row for each size of buffer, however many places that has.
"""

from line_model.compiled.jit import Array, kernel
from line_model.compiled.simd import (
    Lanes,
    load,
    max_from_here,
    maximum,
    shift_down,
    shift_up,
    splat,
    splat_fuzzy,
    spread_first,
    spread_max,
    store,
)
from line_model.moma import tuning
from line_model.moma.evaluation.packed import FAR, PackedProblem
from line_model.moma.evaluation.recurrence import time_chunk


@kernel
def leave_stations(
    packed: PackedProblem,
    block: int,
    row: int,
    above: Array,
    events: Array,
    departures: Array,
    older: Array,
    split: int,
) -> None:
    """Fill that row of `events` and `departures` with the block's, behind the departures `above`.

    The events of rows up to `split` are read from `older`.
    """
    cells, gaps = packed.cells[block], packed.gaps
    delay, before = splat_fuzzy(packed.dates[block].release), splat_fuzzy(-FAR)
    for chunk in range(len(cells)):
        starts, delay = time_chunk(cells, above, chunk, delay)
        store(events[row, chunk], starts)
        work = load(cells[chunk].work)
        leaves = maximum(shift_up(before, starts - work) + work, load(packed.held[row, chunk]))
        before = starts - work
        for size in range(len(gaps)):
            ahead = row - gaps[size, chunk].places
            if ahead > 0:
                started = load(events[ahead, chunk]) if ahead > split else load(older[ahead, chunk])
                leaves = maximum(leaves, started + load(gaps[size, chunk].mask))
        store(departures[row, chunk], leaves)


@kernel
def extend_buffered_tail(packed: PackedProblem, block: int, tails: Array, row: int, rows: int) -> Lanes:
    """`extend_tail` for the block behind that row, in an order of so many rows.

    Returns the least makespan that its release allows, and the blocks that are in the buffers already.
    """
    cells, gaps = packed.cells[block], packed.gaps
    onward = later = beyond = floor = splat_fuzzy(-FAR)
    for chunk in range(len(cells) - 1, -1, -1):
        work, below = load(cells[chunk].work), load(tails[row + 1, chunk])
        floor = maximum(floor, load(packed.held[row + 1, chunk]) + below)
        needed = shift_down(below + work, beyond)
        beyond = below + work
        for size in range(len(gaps)):
            behind = row + 1 + gaps[size, chunk].places
            if behind <= rows:
                needed = maximum(needed, load(tails[behind, chunk]) + load(gaps[size, chunk].mask) + work)
        onward = maximum(max_from_here(needed), onward)
        if chunk + 1 < len(cells):
            store(tails[row, chunk + 1], shift_up(onward - work, later))
        later = onward - work
        onward = spread_first(onward)
    store(tails[row, 0], shift_up(splat_fuzzy(-FAR), later))
    return maximum(onward + splat(packed.dates[block].release), spread_max(floor))


@kernel
def longest_through_buffers(gaps: Array, events: Array, tails: Array, row: int, rows: int) -> Lanes:
    """The makespan that is forced by blocks up to that row, through later ones that wait for their places.

    Only the last few blocks are looked at, so for a large buffer it may be too low.
    """
    longest = splat_fuzzy(-FAR)
    for size in range(1, len(gaps)):
        places = gaps[size, 0].places
        for ahead in range(
            max(row - min(places, tuning.ESTIMATED_PLACES), 0) + 1, min(row, rows - places) + 1
        ):
            for chunk in range(gaps.shape[1]):
                through = load(events[ahead, chunk]) + load(tails[ahead + places, chunk])
                longest = maximum(longest, through + load(gaps[size, chunk].mask))
    return longest
