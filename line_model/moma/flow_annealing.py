"""MOMA's local search when only makespan counts: annealing that re-draws the place of a run of blocks.

Adding Gumbel noise to the makespans and taking the least picks each place with its Boltzmann
probability. Most runs stay where they were, which is why sixteen are tried at once.
"""

import numpy as np

from line_model.moma.annealing import Cooling
from line_model.moma.budget import progress
from line_model.moma.chance import below, exponential
from line_model.moma.flow import LONGEST_RUN, NOISE_ROWS, Flow, place_runs
from line_model.moma.jit import Array, Record, copy, inlined, int64, kernel
from line_model.moma.lanes import TICK_WIDTH
from line_model.moma.variation import relocate

_HEAT_LEFT = 0.22  # at the end, as a share of the first
_MEAN_RUN = 2.5
_TEMPERATURES = 24
_GUMBEL = np.log(
    -np.log(
        np.random.default_rng(0).permutation(
            (np.arange(NOISE_ROWS * TICK_WIDTH) + 0.5) / (NOISE_ROWS * TICK_WIDTH)
        )
    )
)
_NOISE = (_GUMBEL - _GUMBEL.min()).reshape(NOISE_ROWS, TICK_WIDTH).astype(np.float32)


@kernel
def anneal_makespan(
    flow: Flow, order: Array, best: Array, cooling: Cooling, dice: Record, budget: Record
) -> None:
    """Walk on from `order`, and leave the shortest order met in `best`."""
    began, spent, least, level = progress(budget), budget.evaluations, np.inf, -1
    copy(order, best)
    while progress(budget) < cooling.until:
        now = progress(budget)
        stage = max((budget.evaluations - spent) / cooling.trials, (now - began) / (cooling.until - began))
        length = min(1 + int(exponential(dice) * _MEAN_RUN), LONGEST_RUN, len(order) // 2)
        trials = TICK_WIDTH * (len(order) - length + 1)
        if stage >= 1 or budget.evaluations + trials > budget.limit:
            return
        budget.evaluations += trials
        if int(stage * _TEMPERATURES) > level:
            level = int(stage * _TEMPERATURES)
            _set_temperature(flow, flow.typical_time * cooling.heat * _HEAT_LEFT**stage)
        makespan = _redraw(flow, order, length, dice)
        if makespan < least:
            least = makespan
            copy(order, best)


@inlined
def _set_temperature(flow: Flow, ticks: float) -> None:
    for row in range(NOISE_ROWS):
        for lane in range(TICK_WIDTH):
            flow.noise[row, lane] = int(_NOISE[row, lane] * ticks)


@inlined
def _redraw(flow: Flow, order: Array, length: int, dice: Record) -> float:
    """Move one run that drew a new place. Returns the new makespan, or infinity if none did."""
    places = len(order) - length + 1
    start = below(dice, places)
    for lane in range(TICK_WIDTH):
        flow.taken_from[lane] = start
        start = start + 1 if start + 1 < places else 0
    place_runs(flow, order, length, below(dice, NOISE_ROWS))
    chosen = -1
    for lane in range(TICK_WIDTH):
        if flow.best_place[lane] != flow.taken_from[lane] and (
            chosen < 0 or flow.makespan[lane] < flow.makespan[chosen]
        ):
            chosen = lane
    if chosen < 0:
        return np.inf
    source, target = int64(flow.taken_from[chosen]), int64(flow.best_place[chosen])
    for moved in range(length):
        offset = length - 1 - moved if target > source else moved
        relocate(order, source + offset, target + offset)
    return float(flow.makespan[chosen])
