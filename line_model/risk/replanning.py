"""What later plans will do to the order of the waiting blocks.

Running the search inside every run would take far too long, so this is a model of its effect. A run says
when each place in the queue completes. From a chain's standing there, the goal's habits give the chance that
it ends up on time, and then how far from its place it is likely to be.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.chains import Chains
from line_model.risk.habits import Habits, Moves
from line_model.risk.standing import Signs, Standing, place_minutes, standing_of
from line_model.risk.steady import Array, SteadyTimetable

_HAIR = 1e-3  # of a place, by which a late block is at least late


class _Luck(NamedTuple):
    """[chain, run]"""

    on_time: Array
    put_back: Array
    """These two are uniform from 0 to 1."""
    nudge: Array
    """From Laplace's distribution."""
    spare: Array
    distance: Array
    """These two are 1 on average. The distance is exponential, and the spare time varies less."""
    last_stretch: Array
    """A share of the way to the last place, and mostly a large one."""


def resequenced(
    waiting: Sequence[Block],
    chains: Chains,
    steady: SteadyTimetable,
    completions: Array,
    plans: Array,
    habits: Habits,
) -> Array:
    """[block, run]: the completions once so many `plans`, [chain, run], have had the chance to move each.

    Each block's are right on their own, but in one run two blocks may get the same place.
    """
    count = len(chains.movable)
    if count < 2:
        return completions
    standing = standing_of(waiting, chains, steady, completions, plans)
    luck = _Luck(*(each[:count] for each in _draw_luck(1 << count.bit_length(), completions.shape[1])))
    is_on_time = luck.on_time < _on_time_chance(standing, habits)
    shifts = np.zeros((len(chains.first), completions.shape[1]))
    shifts[chains.movable] = _places_moved(standing, is_on_time, habits.moves, luck)
    return np.asarray(completions + shifts[chains.of_block] * place_minutes(chains, steady))


def is_open(standing: Standing) -> Array:
    """Whether a later plan could put the chain on either side of its date."""
    return np.asarray(
        (standing.plans > 0) & (standing.lateness < standing.forward) & (standing.lateness > -standing.back)
    )


def _on_time_chance(standing: Standing, habits: Habits) -> Array:
    is_late = standing.lateness > 0
    odds = np.where(is_late, _log_odds(standing, habits.saved), _log_odds(standing, habits.kept))
    return np.where(is_open(standing), 1 / (1 + np.exp(-odds)), ~is_late)


def _log_odds(standing: Standing, weights: Signs) -> Array:
    return np.asarray(sum(weight * sign for weight, sign in zip(weights, standing.signs, strict=True)))


def _places_moved(standing: Standing, is_on_time: Array, moves: Moves, luck: _Luck) -> Array:
    """How far back each chain goes, given the side of its date on which it ends up."""
    spare = moves.spare * luck.spare
    # Nothing depends on slack beyond the last place, and a chain with no date has no end of it.
    slack = np.minimum(-standing.lateness, standing.back + spare)
    in_time = np.minimum(moves.reshuffle * luck.nudge, slack - spare)

    scrambled = (moves.reshuffle - moves.scramble * slack) * luck.nudge
    from_date = np.maximum(slack, 0.0)
    put_back = from_date + np.minimum(
        moves.put_back_places * luck.distance, (standing.back - from_date) * luck.last_stretch
    )
    is_put_back = (slack >= 0) | (luck.put_back < moves.put_back)
    too_late = np.maximum(np.where(is_put_back, put_back, scrambled), slack + _HAIR)

    moved = np.clip(np.where(is_on_time, in_time, too_late), -standing.forward, standing.back)
    return np.where(standing.plans > 0, moved, 0.0)


@lru_cache(maxsize=8)
def _draw_luck(chains: int, runs: int) -> _Luck:
    """Always the same. Drawing it anew for each forecast would be much of the work."""
    rng, shape = np.random.default_rng(1), (chains, runs)
    evenly = rng.permuted(np.broadcast_to((np.arange(runs) + 0.5) / runs, shape), axis=1)
    return _Luck(
        on_time=evenly,
        put_back=rng.random(shape),
        nudge=rng.laplace(size=shape),
        spare=rng.gamma(2, 1 / 2, shape),
        distance=rng.exponential(size=shape),
        last_stretch=rng.power(4, shape),
    )
