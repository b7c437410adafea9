"""The non-dominated orders found so far, bounded in number."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import (
    BLOCK,
    Array,
    Record,
    aligned_zeros,
    copy,
    entry,
    inlined,
    kernel,
    new_record,
)
from line_model.compiled.simd import WIDTH, Lanes, any_at_most, load, maximum, splat
from line_model.moma import tuning
from line_model.moma.evaluation.packed import FAR, VECTOR
from line_model.moma.evaluation.point import Point, weighted_cost

_COSTS = np.dtype([("makespan", VECTOR), ("aicd_cost", VECTOR), ("aiss_cost", VECTOR)])
_NOTES = np.dtype([("distance", np.int64), ("explored", np.int32), ("shared", np.bool_)], align=True)
_STATE = np.dtype(
    [("size", np.int64), ("last_group", np.int64), ("grain", np.float64), ("gaps", np.float64, 3)]
)
_SAME_AGREEMENT = 4e-7  # float32 rounding in a mean of agreements


@bundle
class Archive(NamedTuple):
    """Members are numbered from 0 up to `state.size`, in no particular order."""

    costs: Array
    """[member // WIDTH], in lane member % WIDTH, so that a vector compares eight. Unused lanes hold FAR."""
    orders: Array
    notes: Array
    """Each member's distance from the present order, how many of its moves have been explored, and
    whether the other threads have it."""
    state: Record
    """Once the archive has been full, a newcomer must beat each member by `gaps` in some objective."""
    same_makespan: float


def front_capacity(blocks: int) -> int:
    """The most plans that an archive holds."""
    return min(tuning.MOST_PLANS, max(tuning.FEWEST_PLANS, tuning.MOST_POSITIONS // blocks))


def new_archive(capacity: int, blocks: int, same_makespan: float) -> Archive:
    """An empty archive, which takes makespans that close for equal."""
    costs = aligned_zeros((capacity // WIDTH + 1,), _COSTS)
    costs.view(np.float32).fill(FAR)
    orders = np.empty((capacity, blocks), BLOCK)
    return Archive(costs, orders, np.zeros(capacity, _NOTES), new_record(_STATE), same_makespan)


@inlined
def member(archive: Archive, index: int) -> Point:
    """That member's costs."""
    group, lane = archive.costs[index // WIDTH], index % WIDTH
    return Point(
        np.float64(group.makespan[lane]),
        np.float64(group.aicd_cost[lane]),
        np.float64(group.aiss_cost[lane]),
        0.0,
    )


@inlined
def _set_costs(archive: Archive, index: int, point: Point) -> None:
    group, lane = archive.costs[index // WIDTH], index % WIDTH
    group.makespan[lane], group.aicd_cost[lane], group.aiss_cost[lane] = (
        point.makespan,
        point.aicd_cost,
        point.aiss_cost,
    )


@inlined
def _worst_difference(group: Record, point: Point, sign: Lanes) -> Lanes:
    makespan = (load(group.makespan) - splat(point.makespan)) * sign
    aicd_cost = (load(group.aicd_cost) - splat(point.aicd_cost)) * sign
    return maximum(maximum(makespan, aicd_cost), (load(group.aiss_cost) - splat(point.aiss_cost)) * sign)


@inlined
def covers(archive: Archive, point: Point) -> bool:
    """Whether some member is at least as good in all three objectives."""
    # Successive candidates are alike, so the group that beat the last one usually beats this one.
    if any_at_most(_worst_difference(archive.costs[archive.state.last_group], point, splat(1)), splat(0)):
        return True
    for group in range((archive.state.size + WIDTH - 1) // WIDTH):
        if any_at_most(_worst_difference(archive.costs[group], point, splat(1)), splat(0)):
            archive.state.last_group = group
            return True
    return False


@inlined
def _nudged(archive: Archive, point: Point, steps: float) -> Point:
    """The point, made worse by that many rounding errors."""
    agreement = steps * _SAME_AGREEMENT
    makespan = point.makespan + steps * archive.same_makespan
    return Point(makespan, point.aicd_cost + agreement, point.aiss_cost + agreement, 0.0)


@inlined
def _no_worse(one: Point, other: Point) -> bool:
    return (
        one.makespan <= other.makespan
        and one.aicd_cost <= other.aicd_cost
        and one.aiss_cost <= other.aiss_cost
    )


@kernel
def offer(archive: Archive, order: Array, point: Point) -> bool:
    """Admit the order if it passes the date guard and adds to the front, or ties and is nearer."""
    if point.excess > 0:
        return False
    generous, strict = _nudged(archive, point, -1.0), _nudged(archive, point, 1.0)
    if covers(archive, strict):
        return _break_tie(archive, order, generous, strict)
    if not _remove_beaten(archive, generous) and archive.state.grain > 0 and _is_crowded(archive, point):
        return False
    index = archive.state.size
    archive.state.size += 1
    _set_costs(archive, index, point)
    _set_order(archive, index, order)
    if archive.state.size == len(archive.orders):
        _thin(archive)
    return True


@kernel
def _break_tie(archive: Archive, order: Array, generous: Point, strict: Point) -> bool:
    group = archive.state.last_group
    for index in range(group * WIDTH, min((group + 1) * WIDTH, archive.state.size)):
        rival = member(archive, index)
        if (
            _no_worse(generous, rival)
            and _no_worse(rival, strict)
            and _distance(order) < archive.notes[index].distance
        ):
            _set_order(archive, index, order)
            return True
    return False


@kernel
def _distance(order: Array) -> int:
    """How many places the blocks have moved from the present order, in all."""
    total = 0
    for position in range(len(order)):
        total += abs(order[position] - position)
    return total


@kernel
def _set_order(archive: Archive, index: int, order: Array) -> None:
    copy(order, archive.orders[index])
    notes = archive.notes[index]
    notes.distance, notes.explored, notes.shared = _distance(order), 0, False


@kernel
def _remove(archive: Archive, index: int) -> None:
    archive.state.size -= 1
    last = archive.state.size
    _set_costs(archive, index, member(archive, last))
    _set_costs(archive, last, Point(FAR, FAR, FAR, 0.0))
    copy(archive.orders[last], archive.orders[index])
    archive.notes[index] = archive.notes[last]


@kernel
def _remove_beaten(archive: Archive, point: Point) -> bool:
    size = archive.state.size
    for group in range((size - 1) // WIDTH, -1, -1):
        if any_at_most(_worst_difference(archive.costs[group], point, splat(-1)), splat(0)):
            for index in range(min((group + 1) * WIDTH, archive.state.size) - 1, group * WIDTH - 1, -1):
                if _no_worse(point, member(archive, index)):
                    _remove(archive, index)
    return bool(archive.state.size < size)


@kernel
def _is_crowded(archive: Archive, point: Point) -> bool:
    """Whether a member is nearly as good, and the point sets no record in any one objective."""
    makespan, aicd_cost, aiss_cost = archive.state.gaps[0], archive.state.gaps[1], archive.state.gaps[2]
    limit = FAR / 2
    for probe in (
        Point(point.makespan + makespan, point.aicd_cost + aicd_cost, point.aiss_cost + aiss_cost, 0.0),
        Point(point.makespan, limit, limit, 0.0),
        Point(limit, point.aicd_cost, limit, 0.0),
        Point(limit, limit, point.aiss_cost, 0.0),
    ):
        if not covers(archive, probe):
            return False
    return True


@kernel
def _thin(archive: Archive) -> None:
    """Drop the members that add least: those that another comes within a grain of, on a coarser grain."""
    state, spread = archive.state, extent(archive)
    target = int(tuning.KEPT_BY_THINNING * len(archive.orders))
    state.grain = max(state.grain / 1.5, tuning.FINEST_GRAIN)
    while state.size > target:
        state.grain *= 1.5
        state.gaps[0] = state.grain * spread.makespan
        state.gaps[1] = state.grain * spread.aicd_cost
        state.gaps[2] = state.grain * spread.aiss_cost
        for index in range(state.size - 1, -1, -1):
            point = member(archive, index)
            _set_costs(archive, index, Point(FAR, FAR, FAR, 0.0))
            if state.size > target and _is_crowded(archive, point):
                _remove(archive, index)
            else:
                _set_costs(archive, index, point)


@kernel
def extent(archive: Archive) -> Point:
    """How far the front stretches in each objective."""
    best = worst = member(archive, 0)
    for index in range(archive.state.size):
        makespan, aicd_cost, aiss_cost, _ = member(archive, index)
        best = Point(
            min(best.makespan, makespan), min(best.aicd_cost, aicd_cost), min(best.aiss_cost, aiss_cost), 0.0
        )
        worst = Point(
            max(worst.makespan, makespan),
            max(worst.aicd_cost, aicd_cost),
            max(worst.aiss_cost, aiss_cost),
            0.0,
        )
    return Point(
        worst.makespan - best.makespan,
        worst.aicd_cost - best.aicd_cost,
        worst.aiss_cost - best.aiss_cost,
        0.0,
    )


@kernel
def cheapest(archive: Archive, weights: Point) -> int:
    """The member with the least weighted cost."""
    best, least = 0, np.inf
    for index in range(archive.state.size):
        value = weighted_cost(weights, member(archive, index))
        if value < least:
            best, least = index, value
    return best


@entry
def merge(archive: Archive, other: Archive) -> None:
    """Offer each of the other's members that it has not shared before."""
    for index in range(other.state.size):
        if not other.notes[index].shared:
            offer(archive, other.orders[index], member(other, index))


def share(archives: list[Archive]) -> Archive:
    """Make every archive hold the best of them all, and return one."""
    first, *others = archives
    for other in others:
        merge(first, other)
    size = first.state["size"]
    first.notes["shared"] = True
    for other in others:
        other.costs[:], other.notes[:], other.orders[:size] = first.costs, first.notes, first.orders[:size]
        for field in _STATE.names or ():
            other.state[field] = first.state[field]
    return first
