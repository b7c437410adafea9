"""MOMA's local search when only makespan counts: annealing that re-draws the place of a run of blocks.

Adding Gumbel noise to the makespans and taking the least picks each place with its Boltzmann
probability. Most runs stay where they were, which is why sixteen are tried at once.
"""

import numpy as np

from line_model.compiled.jit import Array, Record, copy, inlined, int64, kernel
from line_model.compiled.rng import exponential, random_below
from line_model.compiled.simd import TICK_WIDTH
from line_model.moma import tuning
from line_model.moma.evaluation.makespan import LONGEST_RUN, NOISE_ROWS, MakespanTables, place_runs
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.mutation import relocate
from line_model.moma.runtime.stopping import progress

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
    tables: MakespanTables, order: Array, best: Array, cooling: Cooling, rng: Record, budget: Record
) -> None:
    """Anneal from `order`, and leave the shortest order met in `best`."""
    began, spent, least, level = progress(budget), budget.evaluations, np.inf, -1
    copy(order, best)
    while progress(budget) < cooling.until:
        now = progress(budget)
        stage = max((budget.evaluations - spent) / cooling.trials, (now - began) / (cooling.until - began))
        length = min(1 + int(exponential(rng) * tuning.MEAN_RUN), LONGEST_RUN, len(order) // 2)
        trials = TICK_WIDTH * (len(order) - length + 1)
        if stage >= 1 or budget.evaluations + trials > budget.limit:
            return
        budget.evaluations += trials
        if int(stage * tuning.MAKESPAN_TEMPERATURES) > level:
            level = int(stage * tuning.MAKESPAN_TEMPERATURES)
            set_temperature(tables, tables.typical_time * cooling.heat * tuning.MAKESPAN_HEAT_LEFT**stage)
        makespan = _redraw(tables, order, length, rng)
        if makespan < least:
            least = makespan
            copy(order, best)


@inlined
def set_temperature(tables: MakespanTables, ticks: float) -> None:
    """Scale the noise to that temperature."""
    for row in range(NOISE_ROWS):
        for lane in range(TICK_WIDTH):
            tables.noise[row, lane] = int(_NOISE[row, lane] * ticks)


@inlined
def draw_starts(tables: MakespanTables, places: int, rng: Record) -> None:
    """Take the lanes' runs from places in a row, beginning at a random one."""
    start = random_below(rng, places)
    for lane in range(TICK_WIDTH):
        tables.taken_from[lane] = start
        start = start + 1 if start + 1 < places else 0


@inlined
def _redraw(tables: MakespanTables, order: Array, length: int, rng: Record) -> float:
    """Move one run that drew a new place. Returns the new makespan, or infinity if none did."""
    draw_starts(tables, len(order) - length + 1, rng)
    place_runs(tables, order, length, random_below(rng, NOISE_ROWS))
    chosen = -1
    for lane in range(TICK_WIDTH):
        if tables.best_place[lane] != tables.taken_from[lane] and (
            chosen < 0 or tables.makespan[lane] < tables.makespan[chosen]
        ):
            chosen = lane
    if chosen < 0:
        return np.inf
    source, target = int64(tables.taken_from[chosen]), int64(tables.best_place[chosen])
    for moved in range(length):
        offset = length - 1 - moved if target > source else moved
        relocate(order, source + offset, target + offset)
    return float(tables.makespan[chosen])
