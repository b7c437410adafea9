"""Each block's chance of being on time, and the span in which it will probably complete."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.lateness import meets
from line_model.risk.chains import chains_in
from line_model.risk.conditions import Conditions
from line_model.risk.goals import Goal
from line_model.risk.habits import HABITS
from line_model.risk.outset import Outset
from line_model.risk.replanning import resequenced
from line_model.risk.sampling import RUNS, sample_completions
from line_model.risk.steady import Array, SteadyTimetable, steady_timetable, wanted_by
from line_model.risk.urgent_work import passed_by, urgent_work_ahead

_BLOCKS_SAMPLED = 100
# Delays that add up by chance grow with the square root of the horizon, and a misjudged pace in proportion.
_SPREAD_GROWTH = 0.7
_P10, _P90 = round(0.1 * RUNS), round(0.9 * RUNS) - 1


class Outlook(NamedTuple):
    """What to expect of one block, in minutes."""

    on_time_chance: float | None
    """Of completing by its wanted-by date. None if it has no date."""
    p10: float
    p90: float
    """One time in ten it completes before `p10`, and one time in ten after `p90`."""
    undisrupted: float
    """Its completion at the stations' learned pace, if nothing breaks down and no urgent order comes."""


def forecast(
    outset: Outset, waiting: Sequence[Block], conditions: Conditions, goal: Goal, *, is_plan_due: bool = False
) -> dict[str, Outlook]:
    """The outlook of each block under way, and of the waiting ones if they enter in this order.

    It allows for the scatter of working times, for breakdowns and urgent orders to come, and for the way
    in which later plans with this goal will answer them. With `is_plan_due`, one of those will come before
    any waiting block enters. The same input always gives the same forecast.
    """
    blocks = [*(each.block for each in outset.underway), *waiting]
    if not blocks:
        return {}
    rng, near = np.random.default_rng(0), waiting[:_BLOCKS_SAMPLED]
    steady = steady_timetable(outset, waiting, conditions)
    undisrupted = steady.events[:, -1]
    sampled = sample_completions(outset, near, conditions, steady, rng)
    first, count = len(outset.underway), len(sampled)
    if near:
        sampled[first:], behind = _replanned(
            waiting, steady.rows(first, count), sampled[first:], conditions, goal, rng, is_plan_due
        )
        line_delays = behind - undisrupted[count - 1]
    rows = [_summary(blocks[:count], sampled)]
    if count < len(blocks):
        rows.append(_extrapolated(blocks[count:], undisrupted[count:], line_delays, count))
    figures = zip(blocks, np.vstack(rows).tolist(), undisrupted.tolist(), strict=True)
    return {
        block.id: Outlook(chance if block.due else None, p10, p90, steadily)
        for block, (chance, p10, p90), steadily in figures
    }


def _replanned(
    waiting: Sequence[Block],
    steady: SteadyTimetable,
    completions: Array,
    conditions: Conditions,
    goal: Goal,
    rng: np.random.Generator,
    is_plan_due: bool,
) -> tuple[Array, Array]:
    """The first blocks' completions with the urgent work and plans to come, and their last place's."""
    near, habits, runs = waiting[: len(completions)], HABITS.get(goal), completions.shape[1]
    chains = chains_in(near)
    urgent = urgent_work_ahead(chains, steady, len(waiting), conditions, runs, rng)
    delayed = passed_by(urgent, near, chains, completions)
    if habits:
        slips = (completions - steady.events[:, -1:])[chains.first] / steady.takt
        plans = is_plan_due + urgent.orders + (habits.drift_plans * slips > rng.exponential(size=runs))
        delayed = resequenced(near, chains, steady, delayed, plans, habits)
    return delayed, completions[-1] + urgent.delays[-1]


def _summary(blocks: Sequence[Block], completions: Array) -> Array:
    """[block, figure]: the chance, p10 and p90."""
    chances = meets(completions, wanted_by(blocks)[:, None]).mean(axis=1)
    return np.column_stack([chances, np.sort(completions, axis=1)[:, [_P10, _P90]]])


def _extrapolated(blocks: Sequence[Block], undisrupted: Array, delays: Array, sampled: int) -> Array:
    """The same for blocks too far back to be worth sampling, from the delays of the last one that was."""
    reach = 1 + np.arange(1, len(blocks) + 1) / sampled
    middle, spread = undisrupted + reach * delays.mean(), reach**_SPREAD_GROWTH
    deviations = np.sort(delays - delays.mean())
    chances = np.searchsorted(deviations, (wanted_by(blocks) - middle) / spread, "right") / RUNS
    return np.column_stack([chances, middle + spread * deviations[_P10], middle + spread * deviations[_P90]])
