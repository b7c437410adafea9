"""The moves of one sweep of an anneal: a few shapes, drawn at random, and screened at every place."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, aligned_zeros, copy, kernel
from line_model.compiled.rng import random_below
from line_model.compiled.simd import WIDE, load_wide, splat, store
from line_model.moma import tuning
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.screen import price_current, rough_changes
from line_model.moma.evaluation.screen_tables import Screen
from line_model.moma.operators.moves import Window, move_at

_DRAWS = 4096
_QUANTILES = -np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)
_EXPONENTIAL = np.resize(np.random.default_rng(0).permutation(_QUANTILES), _DRAWS + WIDE).astype(np.float32)


@bundle
class Candidates(NamedTuple):
    """By the Metropolis rule, a move may cost up to the temperature times an exponential random number."""

    moves: Array
    """[shape], as rows of (span, head, tail)."""
    tolerances: Array
    """[shape, position]: what the move may cost."""
    overruns: Array
    """[shape, position]: by how much the screen expects it to cost more than that."""
    exponential: Array
    """Random numbers, which are quicker to read than to draw."""


def new_candidates(blocks: int) -> Candidates:
    """Tables that have yet to be filled by `draw_candidates`."""
    shapes = tuning.MOST_SHAPES
    tolerances, overruns = (aligned_zeros((shapes, blocks + WIDE), np.float32) for _ in range(2))
    return Candidates(np.zeros((shapes, 3), np.int64), tolerances, overruns, _EXPONENTIAL)


@kernel
def draw_candidates(candidates: Candidates, shapes: int, draws: Array, rng: Record, window: Window) -> None:
    """Draw that many shapes of move that fit in the window."""
    fitting, beyond = 1, len(draws)
    while fitting < beyond:
        middle = (fitting + beyond) // 2
        fitting, beyond = (
            (middle + 1, beyond) if draws[middle, 0] <= window.stop - window.start else (fitting, middle)
        )
    for shape in range(shapes):
        draw = random_below(rng, fitting)
        copy(draws[draw], candidates.moves[shape])


@kernel
def screen_candidates(
    candidates: Candidates,
    shapes: int,
    screen: Screen,
    rng: Record,
    window: Window,
    prices: Point,
    temperature: float,
) -> None:
    """Fill the tolerances and overruns of those shapes. The screen must hold the current order."""
    makespan = price_current(screen, prices, window.start, window.stop)
    for shape in range(shapes):
        move = move_at(candidates.moves, shape)
        for first in range(window.start, window.stop - move.span + 1, WIDE):
            tolerance = load_wide(candidates.exponential, random_below(rng, _DRAWS)) * splat(temperature)
            change = rough_changes(screen, move, first, makespan, prices)
            store(candidates.tolerances[shape, first:], tolerance)
            store(candidates.overruns[shape, first:], change - tolerance)
