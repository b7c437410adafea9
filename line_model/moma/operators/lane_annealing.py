"""The search for makespan alone on a line with buffers: population annealing.

Sixteen orders are annealed together, by re-drawing the places of runs as in `makespan_annealing.py`.
At each step down in temperature, the one that has lately been worst gives way to a copy of the best.
"""

import numpy as np

from line_model.compiled.jit import Array, Record, copy, entry, inlined, int64
from line_model.compiled.rng import exponential, random_below, uniform
from line_model.compiled.simd import TICK_WIDTH
from line_model.moma import tuning
from line_model.moma.evaluation.lane_orders import LaneOrders, fill_lanes, open_window, redraw_run
from line_model.moma.evaluation.makespan import NOISE_ROWS
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.makespan_annealing import set_temperature
from line_model.moma.runtime.stopping import charge, progress


@entry
def anneal_lanes(lanes: LaneOrders, order: Array, cooling: Cooling, rng: Record, budget: Record) -> None:
    """Anneal from `order`, and leave the shortest order met in `lanes.best`."""
    began, spent, least, level = progress(budget), budget.evaluations, np.inf, -1
    copy(order, lanes.best)
    fill_lanes(lanes, order)
    while progress(budget) < cooling.until:
        now = progress(budget)
        stage = max((budget.evaluations - spent) / cooling.trials, (now - began) / (cooling.until - began))
        if stage >= 1:
            return
        if int(stage * tuning.LANE_TEMPERATURES) > level:
            level = int(stage * tuning.LANE_TEMPERATURES)
            set_temperature(
                lanes.tables, lanes.tables.typical_time * cooling.heat * tuning.LANE_HEAT_LEFT**stage
            )
            _resample(lanes)
        least = _anneal_window(lanes, least, cooling.until, rng, budget)


@inlined
def _anneal_window(lanes: LaneOrders, least: float, until: float, rng: Record, budget: Record) -> float:
    """Returns the least makespan so far."""
    blocks, makespans = len(lanes.best), lanes.tables.makespan
    widest = max(tuning.WIDEST_LANE_WINDOW, blocks if uniform(rng) < tuning.WHOLE_LANE_RATE else 0)
    width = min(
        blocks, int(tuning.NARROWEST_LANE_WINDOW * (widest / tuning.NARROWEST_LANE_WINDOW) ** uniform(rng))
    )
    start = min(max(random_below(rng, blocks - width + 1 + width // 4 * 2) - width // 4, 0), blocks - width)
    open_window(lanes, start, start + width)
    for _ in range(tuning.RUNS_IN_A_WINDOW + blocks // width):
        if progress(budget) >= until:
            break
        length = min(1 + int(exponential(rng) * tuning.MEAN_LANE_RUN), width // 2)
        taken_from, noise_row = random_below(rng, width - length + 1), random_below(rng, NOISE_ROWS)
        redraw_run(lanes, start, start + width, taken_from, length, noise_row)
        charge(budget, float(TICK_WIDTH * (width - length + 1)))
        for lane in range(TICK_WIDTH):
            lanes.totals[lane] += makespans[lane]
            if makespans[lane] < least:
                least = makespans[lane]
                copy(lanes.rows[:, -1, lane], lanes.best)
    return least


@inlined
def _resample(lanes: LaneOrders) -> None:
    best = worst = int64(0)
    for lane in range(TICK_WIDTH):
        best = lane if lanes.totals[lane] < lanes.totals[best] else best
        worst = lane if lanes.totals[lane] > lanes.totals[worst] else worst
    for position in range(len(lanes.rows)):
        copy(lanes.rows[position, :, best], lanes.rows[position, :, worst])
    for lane in range(TICK_WIDTH):
        lanes.totals[lane] = 0
