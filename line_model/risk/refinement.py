"""Choosing by outcome: from the best of the plans at hand to the sequence with the lowest expected cost."""

import time
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import BLOCK, Array
from line_model.constraints import nearest_feasible
from line_model.guard import simple_plan
from line_model.problem import Problem
from line_model.recurrence import FuzzyBlockingLine
from line_model.risk import tuning
from line_model.risk.aim import Aim, Effort
from line_model.risk.annealing import anneal, new_walk
from line_model.risk.cost import APPRAISAL, GUARD_ROUNDING, appraise
from line_model.risk.goals import PRICES
from line_model.risk.tables import tabulate

_LEAST_ROUNDS = 12
_BLOCK_STEPS_PER_ROUND = 400_000  # a round is not interrupted, so it must take no more than milliseconds
_SAME = 1e-9


class Cost(NamedTuple):
    """What a sequence is expected to cost, in late blocks. `dates` and `makespan` are parts of `total`."""

    total: float
    dates: float
    makespan: float
    allowed: bool
    """It keeps every rule, and the date guard: no urgent block is late that the simple plan has on time."""


class Refiner:
    """Prices and improves the sequences of one problem, which must have one line and a block."""

    def __init__(self, problem: Problem, aim: Aim, takt: float | None = None) -> None:
        self._problem, self._aim = aim.restricted(problem), aim
        self._tables, self.takt = tabulate(self._problem, aim, takt)
        self._walk = new_walk(self._tables, 0)
        self._simple = simple_plan(self._problem)
        if not self.costs([self._simple])[0].allowed:
            self._excuse_the_hopeless()

    def costs(self, sequences: Sequence[Sequence[str]]) -> list[Cost]:
        """Each sequence must name every block once."""
        return [
            Cost(total, dates, makespan, keeps_rules and urgent_lateness <= GUARD_ROUNDING)
            for total, dates, makespan, urgent_lateness, keeps_rules in self._appraise(sequences).tolist()
        ]

    def cheapest(self, sequences: Iterable[Sequence[str]] = ()) -> tuple[str, ...]:
        """The best that is allowed of these and the obvious plans. Of equals, the present order wins."""
        candidates = [nearest_feasible(self._problem), *map(tuple, sequences), self._by_date(), self._simple]
        costs = [cost.total if cost.allowed else np.inf for cost in self.costs(candidates)]
        return candidates[next(index for index, cost in enumerate(costs) if cost <= min(costs) + _SAME)]

    def improve(self, start: Sequence[str], effort: Effort) -> tuple[str, ...]:
        """The cheapest sequence that annealing finds from an allowed one. It is never worse than that."""
        places = len(self._tables.constraints.free)
        if places < 2:
            return tuple(start)
        walk, began = new_walk(self._tables, effort.seed), time.monotonic()
        walk.current.order[:] = walk.best[:] = self._problem.order_of(start)
        steps, (hottest, coldest) = _steps(places, effort), self._temperatures(places, effort)
        per_round = max(1, min(steps // _LEAST_ROUNDS, _BLOCK_STEPS_PER_ROUND // len(start)))
        for done in range(0, steps, per_round):
            progress = max(done / steps, _time_used(time.monotonic() - began, effort))
            if progress >= 1 or (effort.cancel and effort.cancel.is_set()):
                break
            temperature = hottest * (coldest / hottest) ** progress
            if done + per_round >= steps:
                walk.current.order[:], temperature = walk.best, 0.0
            anneal(self._tables, walk, per_round, temperature)
        return self._problem.sequence_of(walk.best.tolist())

    def _excuse_the_hopeless(self) -> None:
        """An urgent block that is late even in the simple plan may let each other urgent one pass it."""
        problem, dates, others = self._problem, self._tables.terms["guard_date"], self._tables.guarded - 1
        order = problem.order_of(self._simple)
        line = FuzzyBlockingLine(problem.layout, problem.free_at, problem.buffer_free_at)
        for number in order[: np.flatnonzero(np.isfinite(dates[order]))[-1] + 1]:
            block = problem.blocks[number]
            completion = line.enter(block.times, block.release)[-1].expected / self.takt
            if completion > dates[number]:
                dates[number] = completion * (1 + _SAME) + others

    def _temperatures(self, places: int, effort: Effort) -> tuple[float, float]:
        prices = PRICES[self._aim.goal].weighted(self._aim.weights)
        scale = prices.makespan + prices.late + prices.lateness + prices.movement
        heat = min(1.0, tuning.FULLY_ANNEALED_BLOCKS / places) ** 2 * (
            tuning.GLANCE_HEAT if effort.glance else 1
        )
        return scale * tuning.HOTTEST * heat, scale * tuning.COLDEST * min(1.0, 4 * heat)

    def _by_date(self) -> tuple[str, ...]:
        """The present order, with each new or urgent block put about where its date falls."""
        tables, count = self._tables, len(self._problem.blocks)
        places = np.arange(count, dtype=float)
        lead = tables.free_at[0] + tables.work[tables.movers].sum(axis=1)
        slack = tables.terms["wanted_by"][tables.movers] - lead
        places[tables.movers] = np.minimum(places[tables.movers], tuning.SLACK_USED * slack - 1)
        return nearest_feasible(
            self._problem, self._problem.sequence_of(places.argsort(kind="stable").tolist())
        )

    def _appraise(self, sequences: Sequence[Sequence[str]]) -> Array:
        numbers, walk = self._problem.numbers, self._walk
        orders = np.array([[numbers[block] for block in sequence] for sequence in sequences], BLOCK)
        results = np.zeros(len(orders), APPRAISAL)
        appraise(self._tables, orders, walk.trial, walk.scratch, results)
        return results


def _steps(places: int, effort: Effort) -> int:
    """An evaluation limit bounds only long sequences: a short one takes a few milliseconds in any case."""
    steps = min(tuning.STEPS_PER_BLOCK * places, 60 * places**2)
    steps = min(steps, max(effort.most_steps or steps, tuning.STEPS_PER_BLOCK * tuning.FULLY_ANNEALED_BLOCKS))
    return round(steps * tuning.GLANCE_STEPS) if effort.glance else steps


def _time_used(elapsed: float, effort: Effort) -> float:
    if effort.seconds is None:
        return 0.0
    share = elapsed / effort.seconds if effort.seconds > 0 else 1.0
    return share if effort.most_steps is None else 2 * share - 1
