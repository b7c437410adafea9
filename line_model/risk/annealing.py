"""Simulated annealing on the expected cost. Blocks and pairs are moved among the unpinned positions."""

import math
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, Record, copy, entry, inlined, int64, kernel
from line_model.compiled.rng import exponential, new_rng, random_below, uniform
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.evaluation.tables import NONE
from line_model.risk.cost import (
    GUARD_ROUNDING,
    Scratch,
    Timed,
    block_cost,
    entry_at,
    new_scratch,
    new_timed,
    time_rows,
    total_cost,
    urgent_lateness,
)
from line_model.risk.tables import Tables
from line_model.risk.tuning import (
    CRAMPED_PLACES,
    DOUBLE_MOVE_SHARE,
    EXCHANGE_SHARE,
    FULLY_ANNEALED_BLOCKS,
    MOVER_SHARE,
    ROWS_TO_SETTLE,
    TO_THE_END_SHARE,
)

_NUDGE = 0.03  # takts
_MOVES_PER_SLOPES = 8
_GAIN = 1e-9
_BACK, _ON = np.int64(-1), np.int64(1)


@bundle
class Walk(NamedTuple):
    """The state of one annealing run, and its scratch space."""

    current: Timed
    trial: Timed
    best: Array
    best_cost: Array
    slopes: Array
    """[row]: what the blocks from there on would cost more for each takt that they were put off."""
    place_of: Array
    """[block]: its place among the unpinned positions, or -1."""
    lifted: Array
    """[place]: the blocks that a move has taken up."""
    scratch: Scratch
    rng: Record


def new_walk(tables: Tables, seed: int) -> Walk:
    """Its `current.order` must be set before `anneal` is called."""
    blocks = len(tables.work)
    return Walk(
        current=new_timed(tables),
        trial=new_timed(tables),
        best=np.zeros(blocks, BLOCK),
        best_cost=np.array([math.inf]),
        slopes=np.zeros(blocks + 1),
        place_of=np.full(blocks, -1, BLOCK),
        lifted=np.zeros(blocks, BLOCK),
        scratch=new_scratch(tables),
        rng=new_rng(seed, 0),
    )


@entry
def anneal(tables: Tables, walk: Walk, steps: int, temperature: float) -> None:
    """Take so many steps at one temperature. At least two positions must be unpinned."""
    current, trial, blocks = walk.current, walk.trial, len(walk.best)
    copy(current.order, trial.order)
    _adopt_trial(tables, walk, int64(0), blocks)
    _measure_slopes(tables, walk)
    accepted = 0
    for _ in range(steps):
        start, stop = _propose(tables, walk)
        limit = total_cost(tables, current) + temperature * exponential(walk.rng) - _GAIN
        if (
            keeps_rules(tables.constraints, trial.order, start, stop, walk.scratch.seen)
            and _costs_less(tables, walk, start, stop, limit)
            and urgent_lateness(tables, trial.order, walk.scratch) <= GUARD_ROUNDING
        ):
            _adopt_trial(tables, walk, start, stop)
            accepted += 1
            if accepted % _MOVES_PER_SLOPES == 0:
                _measure_slopes(tables, walk)
        else:
            copy(current.order[start:stop], trial.order[start:stop])


@inlined
def _propose(tables: Tables, walk: Walk) -> tuple[int, int]:
    """Change the trial, and return the range of positions that it changed."""
    is_cramped = tables.constraints.has_sequence_rules and len(tables.constraints.free) <= CRAMPED_PLACES
    start, stop = len(walk.best), int64(0)
    for _ in range(2 if is_cramped and uniform(walk.rng) < DOUBLE_MOVE_SHARE else 1):
        moved = _move(tables, walk)
        start, stop = min(start, moved[0]), max(stop, moved[1])
    return start, stop


@inlined
def _move(tables: Tables, walk: Walk) -> tuple[int, int]:
    """The head and the tail of a span of places change over. Each is widened until it splits no pair."""
    rng, free = walk.rng, tables.constraints.free
    source, target = _draw_ends(tables, walk)
    first, end = (
        _cut(tables, walk, min(source, target), _BACK),
        _cut(tables, walk, max(source, target) + 1, _ON),
    )
    head = tail = 1
    if uniform(rng) >= EXCHANGE_SHARE:
        run = min(
            1 + int(uniform(rng) ** 3 * 3), max(end - first - 1, 1)
        )  # mostly one, at times two or three
        head, tail = (run, 0) if source < target else (0, run)
    head, tail = _cut(tables, walk, first + head, _ON) - first, end - _cut(tables, walk, end - tail, _BACK)
    if head + tail > end - first:
        return int64(free[first]), int64(free[first])
    for place in range(first, end):
        walk.lifted[place] = walk.trial.order[free[place]]
    for place in range(first, end):
        origin = place - tail + head
        if place < first + tail:
            origin = end - tail + place - first
        elif place >= end - head:
            origin = first + place - (end - head)
        walk.trial.order[free[place]] = walk.lifted[origin]
    return int64(free[first]), int64(free[end - 1]) + 1


@inlined
def _cut(tables: Tables, walk: Walk, place: int, step: np.int64) -> int:
    """The nearest place, in that direction, in front of which the order may be cut."""
    rules = tables.constraints
    while (
        rules.has_sequence_rules
        and place < len(rules.free)
        and rules.ties[walk.trial.order[rules.free[place]]].leader != NONE
    ):
        place += int64(step)
    return place


@inlined
def _draw_ends(tables: Tables, walk: Walk) -> tuple[int, int]:
    """The unpinned places that a move goes from and to. Most moves are short."""
    rng, places, kind = walk.rng, len(tables.constraints.free), uniform(walk.rng)
    source, reach = random_below(rng, places), uniform(rng)
    if places > FULLY_ANNEALED_BLOCKS and uniform(rng) < 0.5:
        source = random_below(rng, FULLY_ANNEALED_BLOCKS)
    if kind < MOVER_SHARE and len(tables.movers):
        source = max(0, walk.place_of[tables.movers[random_below(rng, len(tables.movers))]])
    elif kind > 1 - TO_THE_END_SHARE:
        return source, places - 1
    else:
        reach *= reach
    distance = int(math.exp(reach * math.log(places)))
    return source, min(max(source + (distance if uniform(rng) < 0.5 else -distance), 0), places - 1)


@inlined
def _costs_less(tables: Tables, walk: Walk, start: int, stop: int, limit: float) -> bool:
    """Whether the trial costs less than the limit. Most are turned down on an estimate of the tail."""
    current, trial, blocks = walk.current, walk.trial, len(walk.best)
    settled = min(blocks, stop + ROWS_TO_SETTLE)
    copy(current.free_at[start], trial.free_at[start])
    trial.cost[start] = current.cost[start]
    _borrow_starts(tables, walk, start, settled)
    time_rows(tables, trial, start, settled)
    shift = math.inf
    for station in range(len(tables.free_at)):
        shift = min(shift, trial.free_at[settled, station] - current.free_at[settled, station])
    change = trial.cost[settled] - current.cost[settled] + walk.slopes[settled] * shift
    if stop - start < 2 or total_cost(tables, current) + change >= limit:
        return False
    _borrow_starts(tables, walk, start, blocks)
    time_rows(tables, trial, settled, blocks)
    return total_cost(tables, trial) < limit


@inlined
def _borrow_starts(tables: Tables, walk: Walk, start: int, stop: int) -> None:
    """Give the trial those starts ahead of `start` that buffers make it look back to, as far as `stop`."""
    for station in range(len(tables.places) - 1 if tables.has_buffers else 0):
        places = tables.places[station]
        for position in range(max(0, start - places), min(start, stop - places)):
            walk.trial.starts[position, station + 1] = walk.current.starts[position, station + 1]


@kernel
def _adopt_trial(tables: Tables, walk: Walk, start: int, stop: int) -> None:
    current, free = walk.current, tables.constraints.free
    copy(walk.trial.order[start:stop], current.order[start:stop])
    time_rows(tables, current, start, len(current.order))
    for place in range(len(free)):
        walk.place_of[current.order[free[place]]] = place
    if total_cost(tables, current) < walk.best_cost[0] - _GAIN:
        walk.best_cost[0] = total_cost(tables, current)
        copy(current.order, walk.best)


@kernel
def _measure_slopes(tables: Tables, walk: Walk) -> None:
    current, blocks = walk.current, len(walk.best)
    walk.slopes[blocks] = tables.makespan_price
    for position in range(blocks - 1, -1, -1):
        terms, entered = tables.terms[current.order[position]], entry_at(tables, current, position)
        later = block_cost(terms, entered + _NUDGE, current.free_at[position + 1, -1] + _NUDGE)
        slope = (later - (current.cost[position + 1] - current.cost[position])) / _NUDGE
        is_held_back = entered > current.free_at[position, 0]  # by its release, which absorbs a small shift
        walk.slopes[position] = 0.0 if is_held_back else walk.slopes[position + 1] + slope
