"""The screen against the plain evaluator, and partition crossover."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from line_model import Problem, Triangle, evaluate
from line_model.compiled.jit import BLOCK
from line_model.compiled.simd import WIDE, store
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.population import new_population
from line_model.moma.evaluation.estimate import summarise
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.screen import price_current, rough_changes
from line_model.moma.evaluation.screen_tables import fill_screen
from line_model.moma.operators.recombination import _end_of_stretch
from tests.line_model.data import taillard

MAKESPAN_ALONE = Point(1.0, 0.0, 0.0, 0.0)


@numba.njit
def screen_move(screen, evaluator, estimator, order, move, changes):
    start = np.int64(0)
    set_current(evaluator, order)
    summarise(evaluator, estimator, start, len(order))
    fill_screen(screen, evaluator, estimator, MAKESPAN_ALONE, start, len(order))
    makespan = price_current(screen, MAKESPAN_ALONE, start, len(order))
    store(changes, rough_changes(screen, move, start, makespan, MAKESPAN_ALONE))


def screened_and_true(problem, span, head, tail):
    """The change in makespan of that move at each position."""
    instance, order = Instance.of(problem, date_guard=False), list(range(len(problem.blocks)))
    space = instance.new_island(new_population(1, 1, len(order)), seed=0, thread=0, evaluations=0).workspace
    changes = np.zeros(WIDE, np.float32)
    screen_move(
        space.screen, space.evaluator, space.estimator, np.array(order, BLOCK), (span, head, tail), changes
    )
    true = []
    for start in range(min(WIDE, len(order) - span + 1)):
        part = order[start : start + span]
        moved = (
            order[:start]
            + part[span - tail :]
            + part[head : span - tail]
            + part[:head]
            + order[start + span :]
        )
        true.append(
            evaluate(problem, problem.sequence_of(moved)).makespan.likely - evaluate(problem).makespan.likely
        )
    return (changes[: len(true)] * instance.packed.unit).tolist(), true


@pytest.mark.parametrize("name", ["ta001", "ta011", "ta021"])
@pytest.mark.parametrize("move", [(2, 1, 0), (5, 1, 1), (4, 0, 1), (6, 2, 1)])
def test_the_screen_has_the_exact_makespan_of_a_short_move_with_crisp_times(name, move):
    blocks = [
        replace(each, release=90.0 * place * (place % 3)) for place, each in enumerate(taillard(name).blocks)
    ]
    busy = tuple(Triangle.crisp(70.0 * station) for station in range(len(blocks[0].times)))
    buffers = ((1, 0, 2, 20) * 5)[: len(busy) - 1]
    buffered = Problem(tuple(blocks), busy, buffers=buffers)
    for problem in taillard(name), Problem(tuple(blocks), busy), buffered:
        screened, true = screened_and_true(problem, *move)
        assert screened == true


@pytest.mark.parametrize("move", [(15, 1, 1), (18, 1, 0), (18, 0, 2)])
def test_a_long_move_is_screened_as_the_sum_of_its_two_ends(move):
    screened, true = screened_and_true(taillard("ta031"), *move)
    assert screened == pytest.approx(true, abs=0.1 * np.std(true))


def test_a_stretch_ends_where_both_orders_have_had_the_same_blocks():
    end_of_stretch = numba.njit(lambda *arguments: _end_of_stretch(*arguments))
    one, other, seen = np.arange(7, dtype=BLOCK), np.array([0, 3, 1, 2, 4, 6, 5], BLOCK), np.zeros(7, bool)
    assert [end_of_stretch(one, other, start, seen) for start in (0, 1, 4, 5)] == [1, 4, 5, 7]
    assert not seen.any()
