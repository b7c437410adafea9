"""Fit `line_model.risk.habits` to what the agent does: python -m tests.benchmarks.closed_loop.habits GOAL

Each forecast's queue is set against the times at which its places really completed. So the fit is of the
later plans alone, and takes in nothing of how well breakdowns and urgent orders were foreseen.
"""

import argparse
import math
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from agent.observe.logs import configure_logging
from agent.planning.outlooks import queue_of
from line_model import DueDate
from line_model.risk.chains import chains_in
from line_model.risk.habits import HABITS, Habits, Moves
from line_model.risk.replanning import is_open
from line_model.risk.standing import Signs, Standing, standing_of
from line_model.risk.steady import steady_timetable, wanted_by
from tests.benchmarks.closed_loop.loop import play
from tests.benchmarks.closed_loop.month import WORKING_MINUTES, Family, draw_month
from tests.benchmarks.closed_loop.policies import Agent

_FIRST_SEED = 1000  # clear of the months that are reported
_LOADS_APART = 3
_DATES_APART = 2400  # minutes, where dates come in batches
_NEAR_ITS_DATE, _HALF_A_PLACE = 2, 0.5
_LAST_STRETCH = 0.7  # of the way to the last place
_SHRINKAGE = 0.05


class Fates(NamedTuple):
    """[block, 1]: what became of the ordinary waiting blocks of many forecasts."""

    standing: Standing
    is_on_time: np.ndarray
    moved: np.ndarray
    slip: np.ndarray
    """Of its place, in takts."""
    had_order: np.ndarray


class Watched(Agent):
    """Also notes the queue now and then, when each block entered, and before which entries plans came."""

    def __init__(self, directory, **settings):
        super().__init__(directory, **settings)
        self.queues, self.entries, self.planned_at = [], {}, []

    def report(self, station, event, minute, **fields):
        super().report(station, event, minute, **fields)
        if (station, event) == (1, "entered"):
            self.entries[fields["block"]] = minute
            self.planned_at += [minute] * (self.plans - len(self.planned_at))
        elif (station, event) == (1, "finished") and len(self.entries) % _LOADS_APART == 0:
            now = self._rig.engine.view.situation
            queue = queue_of(now.waiting, now.new, now.head, now.timebase)
            steady = steady_timetable(now.aim.outset, queue, now.aim.conditions)
            self.queues.append((minute, queue, steady.rows(-len(queue), None), bool(now.new)))


def varied_month(seed):
    """Of no one family. Some have dates that scatter, or that come in batches."""
    chance = random.Random(f"varied {seed}")
    family = Family(
        allowance=chance.uniform(1.0, 1.2),
        urgent_orders=chance.randint(1, 6),
        urgent_lead=(2200, chance.uniform(3500, 7000)),
        breakdowns=chance.choice([0, 2, 4, 4, 6, 8]),
        urgent_at_random=chance.random() < 0.3,
    )
    month, kind = draw_month(seed, family), chance.random()

    def redated(block):
        to_batch = -block.due.wanted_by % _DATES_APART - _DATES_APART / 2
        shift = round(chance.gauss(0, 900) if kind < 0.15 else to_batch if kind < 0.3 else 0)
        return replace(block, due=DueDate(*(date + shift for date in block.due)))

    return month._replace(planned=list(map(redated, month.planned))), family


def watch_month(seed, goal):
    configure_logging("warning")
    month, family = varied_month(seed)
    priors = {"breakdowns_per_100_hours": family.breakdowns * 100 * 60 / WORKING_MINUTES}
    with (
        tempfile.TemporaryDirectory() as directory,
        closing(Watched(Path(directory), goal=goal, priors=priors, max_evaluations=100_000)) as agent,
    ):
        _, completed = play(month, agent)
    orders = [minute for minute, _ in month.urgent_orders]
    return [
        fates_of(*noted, completed, agent.entries, agent.planned_at, orders)
        for noted in agent.queues
        if sum(not block.urgent for block in noted[1]) > 1
    ]


def fates_of(now, queue, steady, is_plan_due, completed, entries, planned_at, orders):
    chains = chains_in(queue)  # each of one block, in these months
    ordinary = chains.movable
    done, entered = (np.array([[when[block.id] - now] for block in queue]) for when in (completed, entries))
    by_place = done.copy()
    by_place[ordinary], entered[ordinary] = np.sort(done[ordinary], 0), np.sort(entered[ordinary], 0)

    def before_entry(minutes):
        return (entered >= [minute - now for minute in minutes if minute >= now]).sum(1, keepdims=True)

    return Fates(
        standing_of(queue, chains, steady, by_place, before_entry(planned_at)),
        is_on_time=(done <= wanted_by(queue)[:, None])[ordinary],
        moved=(done - by_place)[ordinary] / steady.takt,
        slip=(by_place - steady.events[:, -1:])[ordinary] / steady.takt,
        had_order=(is_plan_due + before_entry(orders) > 0)[ordinary],
    )


def joined(parts, lengths):
    """One of nested named tuples of columns, from many."""
    if isinstance(parts[0], tuple):
        return type(parts[0])(*(joined(each, lengths) for each in zip(*parts, strict=True)))
    return np.vstack(
        [np.broadcast_to(part, (length, 1)) for part, length in zip(parts, lengths, strict=True)]
    )


def fit_habits(many):
    fates = joined(many, [len(each.moved) for each in many])
    is_late, is_undecided = fates.standing.lateness > 0, is_open(fates.standing)
    kept, saved = (_fit_odds(fates, is_undecided & side) for side in (~is_late, is_late))
    return Habits(_fit_drift(fates), kept, saved, _fit_moves(fates))


def _fit_drift(fates):
    """From the blocks that such a plan would matter to, and that no urgent order has brought one for."""
    rows = ~fates.had_order & (np.abs(fates.standing.lateness) < _NEAR_ITS_DATE)
    share = np.mean(fates.standing.plans[rows] > 0)
    return round(-math.log1p(-share) / float(np.maximum(fates.slip[rows], 0).mean()), 2)


def _fit_odds(fates, rows):
    """Logistic regression."""
    signs, side = np.hstack(fates.standing.signs)[rows[:, 0]], np.where(fates.is_on_time[rows], 1, -1)

    def loss(weights):
        fit = side * (signs @ weights)
        slope = 2 * _SHRINKAGE * weights - signs.T @ (side * expit(-fit))
        return _SHRINKAGE * weights @ weights - log_expit(fit).sum(), slope

    return Signs(*minimize(loss, np.zeros(len(Signs._fields)), jac=True).x.round(2).tolist())


def _fit_moves(fates):
    standing, moved = fates.standing, fates.moved
    was_late, ends = standing.lateness > 0, standing.lateness + moved
    saved, lost = was_late & fates.is_on_time, ~was_late & ~fates.is_on_time
    safe = (standing.plans > 0) & (standing.lateness < -_NEAR_ITS_DATE) & fates.is_on_time
    still_late = is_open(standing) & was_late & ~fates.is_on_time
    forward, back = (still_late & (sign * moved > _HALF_A_PLACE) for sign in (-1, 1))
    # One that reached the last stretch might have gone further, so it adds to the distance only.
    stopped_short = lost & (moved < _LAST_STRETCH * standing.back)
    moves = Moves(
        reshuffle=_laplace_scale(moved[safe]),
        scramble=_laplace_scale(np.minimum(moved, 0)[still_late] / standing.lateness[still_late], 0.9),
        spare=-ends[saved].mean(),
        put_back=max(0, back.sum() - forward.sum()) / still_late.sum(),
        put_back_places=ends[lost].sum() / stopped_short.sum(),
    )
    return Moves(*(float(f"{each:.2g}") for each in moves))


def _laplace_scale(values, share=0.8):
    """Of the distribution whose p10 and p90 are as far from 0 as that share of the values."""
    return np.quantile(np.abs(values), share) / math.log(5)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("goal", choices=HABITS)
    parser.add_argument("--months", type=int, default=200)
    parser.add_argument("--processes", type=int)
    args = parser.parse_args()
    with ProcessPoolExecutor(args.processes) as pool:
        months = pool.map(partial(watch_month, goal=args.goal), range(_FIRST_SEED, _FIRST_SEED + args.months))
        print(fit_habits([fates for month in months for fates in month]))


if __name__ == "__main__":
    main()
