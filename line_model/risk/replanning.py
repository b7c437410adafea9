"""What later plans will do to the waiting blocks: pass them with urgent work, move them, and defend them.

Running the search inside every run would take far too long, so this is a model of its effect. The constants
describe each goal's search. They were fitted on synthetic months other than those that are reported.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.risk.conditions import Conditions
from line_model.risk.disruption import draw_urgent_work
from line_model.risk.goals import Goal
from line_model.risk.steady import Array, SteadyTimetable, wanted_by


class Habits(NamedTuple):
    """How a goal's later plans treat the ordinary blocks that are waiting already."""

    urgent_takts: float
    """By how much one urgent block delays those behind it."""
    reshuffle: float
    """The mean number of places by which one plan moves a block for no reason to do with its date."""
    scramble: float
    """The same for each takt by which the block is late, since late blocks are reordered freely."""
    levelling: float
    """The share by which a block's slack is evened out with that of its neighbours."""
    rescue: float
    """The chance that a block which a delay has just made late is brought forward in time."""
    rescue_reach: float
    """Takts of lateness, for each place in the queue, over which that chance falls to about a third."""
    sacrifice: float
    """The chance that a late block which is not rescued is put far back, to make room for others."""


HABITS: dict[Goal, Habits] = {
    "balanced": Habits(1.25, 0.3, 0.18, 1.0, 0.0, 1.0, 0.03),
    "fewest_late": Habits(0.9, 0.4, 0.3, 0.0, 0.96, 0.38, 0.8),
    "insert_only": Habits(1.1, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0),
    "paper": Habits(1.1, 0.5, 0.1, 0.5, 0.0, 1.0, 0.0),
}
_LEAD = 0.5  # takts; an urgent order passes only the blocks that would enter this long after it
_URGENT_PASSED = 0.15  # the share of later urgent work that goes ahead of an urgent block
_DRIFT_PLANS = 0.3  # for each takt by which the line falls behind
_NEIGHBOURS = 4  # on each side
_MOST_SCRAMBLED = 12.0  # takts of lateness
_MOST_LEVELLED = 3.0  # takts
_RESCUED_SLACK = 1.1  # takts by which a rescued block can complete sooner than is now planned


class UrgentWork(NamedTuple):
    """[block, run]: the urgent orders that come before a block enters, and the minutes that they delay it."""

    orders: Array
    delays: Array


def urgent_work_ahead(
    waiting: Sequence[Block],
    steady: SteadyTimetable,
    conditions: Conditions,
    goal: Goal,
    runs: int,
    rng: np.random.Generator,
) -> UrgentWork:
    """`steady` has a row for each of these blocks and no other."""
    entries = steady.events[:, 0]
    reach = np.maximum(0.0, entries - _LEAD * steady.takt)
    orders, blocks = draw_urgent_work(conditions, reach, steady.takt, runs, rng)
    # A line that waits for a block's release has time to spare, which absorbs the urgent work before.
    idle = np.maximum(0.0, entries[1:] - steady.events[:-1, 1])
    delays = blocks * HABITS[goal].urgent_takts * steady.takt
    for place in np.flatnonzero(idle):
        delays[place + 1 :] -= np.minimum(delays[place + 1], idle[place])
    passed = [0.0 if block.pin else _URGENT_PASSED if block.urgent else 1.0 for block in waiting]
    return UrgentWork(orders, delays * np.array(passed)[:, None])


def resequenced(
    waiting: Sequence[Block],
    steady: SteadyTimetable,
    completions: Array,
    urgent: UrgentWork,
    goal: Goal,
    rng: np.random.Generator,
) -> Array:
    """[block, run]: the completions with the urgent work, once later plans have moved the blocks about."""
    habits, takt = HABITS[goal], steady.takt
    is_movable = np.array([not (block.urgent or block.pin) for block in waiting])[:, None]
    plans = urgent.orders + _DRIFT_PLANS * np.maximum(0.0, completions - steady.events[:, -1:]) / takt
    is_replanned = is_movable & (rng.random(plans.shape) < 1 - np.exp(-2 * plans))
    delayed = completions + urgent.delays
    lateness = np.clip((delayed - wanted_by(waiting)[:, None]) / takt, 0.0, _MOST_SCRAMBLED)
    places = habits.reshuffle * np.sqrt(np.maximum(plans, 1.0)) + habits.scramble * lateness
    shifts = places * rng.laplace(size=plans.shape)
    shifts += habits.levelling * _spare_slack(waiting, steady)[:, None]
    releases = np.array([block.release or 0.0 for block in waiting])
    soonest = np.minimum(np.maximum(completions[0], (releases + steady.work.sum(axis=1))[:, None]), delayed)
    last = delayed.max(axis=0)
    moved = np.clip(delayed + is_replanned * shifts * takt, soonest, last)
    return np.where(is_replanned, _triaged(waiting, steady, moved, soonest, habits, rng), moved)


def _spare_slack(waiting: Sequence[Block], steady: SteadyTimetable) -> Array:
    """Takts by which each block has more time to spare than its neighbours. With no date, it has none."""
    slack = (wanted_by(waiting) - steady.events[:, -1]) / steady.takt
    dated = np.flatnonzero(np.isfinite(slack))
    around = np.clip(
        np.arange(len(dated))[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), 0, len(dated) - 1
    )
    spare = np.zeros(len(waiting))
    gaps = slack[dated, None] - slack[dated[around]]
    spare[dated] = np.clip(gaps, -_MOST_LEVELLED, _MOST_LEVELLED).mean(axis=1)
    return spare


def _triaged(
    waiting: Sequence[Block],
    steady: SteadyTimetable,
    completions: Array,
    soonest: Array,
    habits: Habits,
    rng: np.random.Generator,
) -> Array:
    """Of the blocks that would be late, some are brought forward in time and some put far back."""
    due, places = wanted_by(waiting)[:, None], np.arange(1, len(waiting) + 1)[:, None]
    lateness = np.maximum(0.0, completions - due) / steady.takt
    fate, share = rng.random((2, *completions.shape))
    can_be_saved = np.isfinite(due) & (steady.events[:, -1:] <= due) & (soonest <= due)
    rescue = can_be_saved * habits.rescue * np.exp(-lateness / (habits.rescue_reach * places))
    slack = np.where(can_be_saved, due - steady.events[:, -1:], 0.0) + _RESCUED_SLACK * steady.takt
    saved = np.maximum(soonest, due - slack * share)
    dropped = completions + (completions.max(axis=0) - completions) * np.sqrt(share)
    outcomes = [lateness == 0, fate < rescue, fate > 1 - (1 - rescue) * habits.sacrifice]
    return np.asarray(np.select(outcomes, [completions, saved, dropped], completions))
