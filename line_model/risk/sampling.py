"""Many runs of one sequence on a line whose times scatter and whose stations break down."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.risk.conditions import Conditions, claimed_variance
from line_model.risk.disruption import draw_stoppages
from line_model.risk.outset import Outset
from line_model.risk.steady import Array, SteadyTimetable

RUNS = 400
_LEAST_VARIANCE = 0.002**2
_OVERRUN_TO_COME = 0.5  # of the overrun so far, on average


def sample_completions(
    outset: Outset,
    waiting: Sequence[Block],
    conditions: Conditions,
    steady: SteadyTimetable,
    rng: np.random.Generator,
) -> Array:
    """[block, run], for the blocks under way and then these waiting ones, with which `steady` begins."""
    blocks = [*(each.block for each in outset.underway), *waiting]
    events, work = steady.events[: len(blocks)], steady.work[: len(blocks)]
    times = _draw_times(blocks, work, conditions)
    lost = draw_stoppages(conditions, events, _work_to_come(outset, work), steady.takt, RUNS, rng)
    luck = rng.permutation(RUNS) / RUNS
    line = outset.line(lambda time: _triangular(time, luck), np.maximum)
    usable_at, completions = list(line.free_at), []
    for row, (_, station, worked, in_buffer) in enumerate(outset.underway):
        if in_buffer:
            completions.append(line.resume_before(station, list(times[row] + lost[row]))[-1])
            continue
        finish = np.zeros(RUNS)
        if worked is not None:
            finish = usable_at[station] + _work_left(times[row, station], worked, rng) + lost[row, station]
        completions.append(line.resume(station, finish, list(times[row] + lost[row]))[-1])
    times += lost
    for row, block in enumerate(waiting, len(completions)):
        completions.append(line.enter(list(times[row]), block.release)[-1])
    return np.array(completions)


def _work_to_come(outset: Outset, work: Array) -> Array:
    """A breakdown cannot hold up what a block under way has done already."""
    work = work.copy()
    for row, (_, station, worked, _) in enumerate(outset.underway):
        work[row, : station + (worked is None)] = 0.0
    return work


def _draw_times(blocks: Sequence[Block], work: Array, conditions: Conditions) -> Array:
    """[block, station, run]. Each run has its own idea of a station's pace, within the error of that."""
    paces = [conditions.pace(station) for station in range(work.shape[1])]
    variances = np.array([list(map(claimed_variance, block.times)) for block in blocks])
    spreads = np.sqrt(np.maximum(variances + [pace.extra_variance for pace in paces], _LEAST_VARIANCE))
    noise = _noise(1 << len(blocks).bit_length(), len(paces))
    times: Array = noise[1 : len(blocks) + 1] * spreads[..., None]
    times += 1 + noise[0] * [[pace.error] for pace in paces]
    times *= work[..., None]
    return np.maximum(times, 0.0, out=times)


@lru_cache(maxsize=8)
def _noise(blocks: int, stations: int) -> Array:
    """Standard normal draws, of which half mirror the others. Drawing them anew would be most of the work."""
    half = np.random.default_rng(0).standard_normal((blocks, stations, RUNS // 2))
    return np.concatenate([half, -half], axis=2)


def _work_left(times: Array, worked: float, rng: np.random.Generator) -> Array:
    """Work that has outlasted its draw is not over: the further it has overrun, the longer it will go on."""
    overrun = max(times.std(), worked - times.mean())
    return np.where(times > worked, times - worked, rng.exponential(_OVERRUN_TO_COME * overrun, RUNS))


def _triangular(time: Triangle, shares: Array) -> Array:
    low, likely, high = time
    rising = low + np.sqrt(shares * (high - low) * (likely - low))
    falling = high - np.sqrt((1 - shares) * (high - low) * (high - likely))
    return np.where(shares * (high - low) < likely - low, rising, falling)
