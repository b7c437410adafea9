"""Where each waiting chain stands in each run, as far as that bears on what later plans will do with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.chains import Chains
from line_model.risk.steady import Array, SteadyTimetable, wanted_by

_NEIGHBOURS = 4  # on each side
_FARTHEST = 30.0  # places; beyond that, one distance is like another
_NEIGHBOURLY_REACH = 8.0  # places; the most that one neighbour's lateness or slack counts for
_LARGEST_SIZE = 0.5  # above or below the usual one, as a share of it


class Signs(NamedTuple):
    """What tells whether a chain will be on time. Distances count by their logarithms."""

    usual: Array | float
    """Always 1."""
    distance: Array | float
    """From its date, whether it is early or late."""
    room: Array | float
    """By which it could move forward."""
    plans: Array | float
    size: Array | float
    """Against its neighbours'."""
    oddness: Array | float
    """The square of its size against the usual one. The smallest and the largest have few good places."""
    crowding: Array | float
    """Its neighbours' mean lateness, or below 0 their slack."""
    planned_lateness: Array | float
    """In the steady timetable."""
    worst_case: Array | float
    """Its lateness in the last place."""


class Standing(NamedTuple):
    """[chain, run], for the chains that later plans may move. Distances are in places."""

    plans: Array
    """That are made before the chain enters."""
    lateness: Array
    """If it stayed in its place. Below 0, it has that much to spare."""
    forward: Array
    back: Array
    """How far it could move each way."""
    signs: Signs


def place_minutes(chains: Chains, steady: SteadyTimetable) -> float:
    """The time that a place in the queue stands for."""
    return steady.takt * float(np.bincount(chains.of_block)[chains.movable].mean())


def standing_of(
    waiting: Sequence[Block], chains: Chains, steady: SteadyTimetable, completions: Array, plans: Array
) -> Standing:
    """`completions` are [block, run] if the order were kept, and `plans` are [chain, run]."""
    place, due, plans = place_minutes(chains, steady), wanted_by(waiting)[:, None], plans[chains.movable]
    lateness = chains.most(completions - due)[chains.movable] / place
    planned_lateness = chains.most(steady.events[:, -1:] - due)[chains.movable] / place
    forward, back = (minutes / place for minutes in _reach(waiting, chains, steady, completions, plans))
    sizes = _sizes(chains, steady)
    signs = Signs(
        usual=1.0,
        distance=_logarithmic(np.abs(lateness)),
        room=_logarithmic(forward),
        plans=np.log(np.maximum(plans, 1.0)),
        size=sizes - _among_neighbours(sizes),
        oddness=sizes**2,
        crowding=np.arcsinh(_among_neighbours(np.clip(lateness, -_NEIGHBOURLY_REACH, _NEIGHBOURLY_REACH))),
        planned_lateness=_logarithmic(planned_lateness),
        worst_case=_logarithmic(lateness + back),
    )
    return Standing(plans, lateness, forward, back, signs)


def _reach(
    waiting: Sequence[Block], chains: Chains, steady: SteadyTimetable, completions: Array, plans: Array
) -> tuple[Array, Array]:
    """The minutes to the first place that a later plan fills, or to a release, and to the last place."""
    leads = chains.first[chains.movable]
    # Moving past a wait for a release gains or loses no time, since the wait would change as much.
    times = completions[leads] - steady.idle.cumsum()[leads, None]
    first = np.take_along_axis(times, (plans > 0).argmax(axis=0)[None], axis=0)
    soonest = np.array([block.release or 0.0 for block in waiting]) + steady.work.sum(axis=1)
    to_release = -chains.most(soonest[:, None] - completions)[chains.movable]
    return np.maximum(0.0, np.minimum(times - first, to_release)), np.maximum(0.0, times[-1] - times)


def _sizes(chains: Chains, steady: SteadyTimetable) -> Array:
    """[chain, 1]: by what share its blocks are larger than the usual one."""
    longest = steady.work.max(axis=1)
    sizes = np.add.reduceat(longest / (longest.mean() or 1.0), chains.first) / np.bincount(chains.of_block)
    return np.asarray(np.clip(sizes[chains.movable, None] - 1, -_LARGEST_SIZE, _LARGEST_SIZE))


def _among_neighbours(values: Array) -> Array:
    """For each chain, the mean over itself and those around it."""
    count = len(values)
    sums, places = np.vstack([np.zeros_like(values[:1]), values.cumsum(axis=0)]), np.arange(count)
    first, end = np.maximum(places - _NEIGHBOURS, 0), np.minimum(places + _NEIGHBOURS + 1, count)
    return np.asarray((sums[end] - sums[first]) / (end - first)[:, None])


def _logarithmic(places: Array) -> Array:
    return np.asarray(np.log1p(np.clip(places, 0.0, _FARTHEST)))
