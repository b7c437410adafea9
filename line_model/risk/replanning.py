"""What later plans will do to the order of the waiting blocks.

Running the search inside every run would take far too long, so this is a model of its effect. A run says
when each place in the queue completes. Blocks that are on time there mostly keep their places. Of the late
ones, some are put back, some are brought forward in time, and the rest are shuffled.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.chains import Chains
from line_model.risk.habits import Habits
from line_model.risk.steady import Array, SteadyTimetable, wanted_by

_MOST_SCRAMBLED = 12.0  # places of lateness
_RESCUE_SIZE_BIAS = 0.5  # as a share of that of a sacrifice
_PERSISTENCE = 0.4  # ten plans move a block ten to this power times as readily as one does
_LARGEST_SIZE = 0.5  # above or below the usual one, as a share of it


class _Queue(NamedTuple):
    """The chains that later plans may move, of which each has one place. Arrays are [place, run]."""

    plans: Array
    """That are made before the chain enters."""
    lateness: Array
    """If it stayed in its place, in places."""
    size: Array
    """[place, 1]: by what share its blocks are larger than the usual one."""
    is_planned_late: Array
    """[place, 1]"""


class _Luck(NamedTuple):
    sacrifice: Array
    rescue: Array
    exponential: Array
    laplace: Array


def resequenced(
    waiting: Sequence[Block],
    chains: Chains,
    steady: SteadyTimetable,
    completions: Array,
    plans: Array,
    habits: Habits,
) -> Array:
    """[block, run]: the completions once so many `plans`, [chain, run], have had the chance to move each."""
    movable = np.flatnonzero(~(chains.is_urgent | chains.is_pinned))
    if len(movable) < 2 or not any(habits):
        return completions
    leads = chains.first[movable]
    queue = _queue_of(waiting, chains, steady, completions, plans, movable)
    # Moving past a wait for a release gains or loses no time, since the wait would change as much.
    times = completions[leads] - steady.idle.cumsum()[leads, None]
    shifts = np.zeros((len(chains.first), completions.shape[1]))
    shifts[movable] = np.take_along_axis(times, _new_places(queue, habits), axis=0) - times
    releases = np.array([block.release or 0.0 for block in waiting])
    room = np.maximum(0.0, completions - (releases + steady.work.sum(axis=1))[:, None])
    shifts = np.maximum(shifts, -np.minimum.reduceat(room, chains.first))
    return np.asarray(completions + shifts[chains.of_block])


def _queue_of(
    waiting: Sequence[Block],
    chains: Chains,
    steady: SteadyTimetable,
    completions: Array,
    plans: Array,
    movable: Array,
) -> _Queue:
    due, lengths = wanted_by(waiting)[:, None], np.bincount(chains.of_block)[movable]
    longest = steady.work.max(axis=1)
    sizes = np.add.reduceat(longest / (longest.mean() or 1.0), chains.first)[movable] / lengths
    return _Queue(
        plans=plans[movable],
        lateness=np.maximum.reduceat(completions - due, chains.first)[movable]
        / (steady.takt * lengths.mean()),
        size=np.clip(sizes - 1, -_LARGEST_SIZE, _LARGEST_SIZE)[:, None],
        is_planned_late=np.logical_or.reduceat(steady.events[:, -1:] > due, chains.first)[movable],
    )


def _new_places(queue: _Queue, habits: Habits) -> Array:
    """[place, run]: where each chain ends up. Each is right on its own, but two may get the same place."""
    count, runs = queue.plans.shape
    luck = _Luck(*_luck(1 << count.bit_length(), runs)[:, :count])
    places, is_replanned, pressure = np.arange(count)[:, None], queue.plans > 0, queue.plans**_PERSISTENCE
    bias = np.exp(habits.size_bias * queue.size)
    is_picked = luck.sacrifice < habits.sacrifice * bias * pressure
    put_back_to = places + 1 + (luck.exponential * habits.sacrificed_places).astype(int)
    is_sacrificed, gained = _sacrifices(queue.lateness - habits.sacrificed_from, is_picked, put_back_to)
    lateness = np.maximum(0.0, queue.lateness - gained)

    rate = (
        habits.rescue * np.where(queue.is_planned_late, habits.second_rescue, 1.0) / bias**_RESCUE_SIZE_BIAS
    )
    is_rescued = (lateness > 0) & (
        luck.rescue * (1 + lateness / habits.rescue_reach) < -np.expm1(-rate * pressure)
    )
    rescued = places - queue.lateness - habits.rescued_slack - habits.rescued_spread * luck.exponential
    spread = habits.reshuffle + habits.scramble * np.minimum(lateness, _MOST_SCRAMBLED)
    kept = np.where(is_rescued, rescued, places - gained + spread * luck.laplace)
    # Those that are put at the very end share the last places.
    last = count - 1 - np.minimum(gained, count - 1 - places) * luck.rescue
    moved = np.where(is_sacrificed, np.where(put_back_to < count, put_back_to, last), kept)
    moved = np.clip(np.rint(moved), is_replanned.argmax(axis=0), count - 1)
    return np.where(is_replanned, moved.astype(int), places)


def _sacrifices(excess: Array, is_picked: Array, put_back_to: Array) -> tuple[Array, Array]:
    """Which of the picked are put back, and the places that each chain gains by those ahead of it.

    A chain is spared if those gains have taken up its `excess` of lateness.
    """
    count, runs = excess.shape
    is_sacrificed, gained = np.zeros((count, runs), bool), np.zeros((count + 1, runs))
    for place in range(count):
        is_sacrificed[place] = is_picked[place] & (excess[place] > gained[place])
        chosen = np.flatnonzero(is_sacrificed[place])
        gained[place + 1] += gained[place] + is_sacrificed[place]
        gained[np.minimum(put_back_to[place, chosen] + 1, count), chosen] -= 1
    return is_sacrificed, gained[:-1]


@lru_cache(maxsize=8)
def _luck(places: int, runs: int) -> Array:
    """The fields of a `_Luck`. Drawing them anew for each forecast would be much of the work."""
    rng, shape = np.random.default_rng(1), (places, runs)
    draws = (
        rng.exponential(size=shape),
        rng.random(shape),
        rng.exponential(size=shape),
        rng.laplace(size=shape),
    )
    return np.array(draws)
