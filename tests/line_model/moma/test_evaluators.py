"""The compiled evaluators against the plain one."""

import platform
import random
import re
from dataclasses import replace

import numba
import numpy as np
import pytest

from line_model import Problem, Triangle, evaluate, simple_plan
from line_model.compiled.jit import BLOCK
from line_model.moma.algorithm.instance import Instance
from line_model.moma.evaluation.estimate import estimate, new_estimator, summarise
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.evaluation.incremental import (
    accept,
    new_evaluator,
    score_current,
    set_current,
    time_trial,
)
from line_model.moma.evaluation.makespan import place_runs
from line_model.moma.operators.moves import move_at, neighbourhood, propose
from tests.line_model.buffered import with_buffers
from tests.line_model.data import taillard
from tests.line_model.examples import awkward_problem, figures

BLOCKS = 12


@numba.njit
def make_move(evaluator, estimator, constraints, moves, index, place):
    """Make a move, and return its estimate and its score."""
    blocks = len(evaluator.trial.order)
    summarise(evaluator, estimator, np.int64(0), blocks)
    start, stop = propose(evaluator, constraints, move_at(moves, index), place)
    time_trial(evaluator, evaluator.current, start, stop)
    expected = estimate(evaluator.packed, estimator, evaluator.trial, stop)
    accept(evaluator, start, stop, stop, expected)
    point = score_current(evaluator)
    return expected, point


@numba.njit
def scored(evaluator, order):
    return set_current(evaluator, order)


@numba.njit
def placed(tables, order, length):
    place_runs(tables, order, length, np.int64(0))


def awkward(seed):
    """From seed 100 on, the line has buffers."""
    problem = awkward_problem(seed, BLOCKS)
    return problem if seed < 100 else with_buffers(problem, seed, sizes=(0, 0, 1, 2, 3, 8, 12, 1000))


@pytest.mark.parametrize("seed", range(180))
def test_the_float64_evaluator_agrees_with_the_plain_one_to_the_last_bit(seed):
    problem, rng = awkward(seed), np.random.default_rng(seed)
    orders = np.array([range(BLOCKS), *(rng.permutation(BLOCKS) for _ in range(4))], BLOCK)
    for order, found in zip(orders, score_exactly(Instance.of(problem, True).tables, orders), strict=True):
        wanted = figures(evaluate(problem, problem.sequence_of(order)))
        assert np.hstack(found.tolist()).tolist() == wanted


@pytest.mark.parametrize("seed", range(180))
def test_the_vector_evaluator_agrees_with_the_plain_one_move_after_move(seed):
    problem, rng = awkward(seed), random.Random(seed)
    instance, simple = Instance.of(problem, date_guard=True), evaluate(problem, simple_plan(problem))
    evaluator, estimator, moves = (
        new_evaluator(instance.packed),
        new_estimator(instance.packed),
        neighbourhood(BLOCKS).nearby,
    )
    at_simple, unit = scored(evaluator, instance.simple), instance.packed.unit
    assert at_simple.excess == 0
    scored(evaluator, instance.present)
    for _ in range(10):
        move = rng.randrange(len(moves))
        expected, point = make_move(
            evaluator, estimator, instance.constraints, moves, move, rng.randint(0, BLOCKS - moves[move, 0])
        )
        plain = evaluate(problem, problem.sequence_of(evaluator.current.order))
        longer = (plain.makespan.expected - simple.makespan.expected) / unit
        assert point.makespan - at_simple.makespan == pytest.approx(longer, abs=2e-6)
        assert expected.makespan == pytest.approx(point.makespan, abs=2e-6)
        assert -point.aicd_cost == pytest.approx(plain.aicd if instance.tables.has_due.any() else 0, abs=1e-4)
        assert -point.aiss_cost == pytest.approx(
            plain.aiss if instance.tables.has_reference.any() else 0, abs=1e-4
        )
        over = max(
            plain.urgent_lateness - simple.urgent_lateness, plain.worst_lateness - simple.worst_lateness
        )
        assert (point.excess > 0) == (over > 1e-6)


@pytest.mark.parametrize("length", [1, 2, 5])
def test_the_makespan_kernel_finds_each_runs_best_place(length):
    free_at = tuple(Triangle.crisp(time) for time in (100, 300, 50, 400, 390))
    problem = replace(taillard("ta001"), station_free_at=free_at)
    tables, order = Instance.of(problem, True).new_makespan_tables(), list(range(20))
    tables.taken_from[:] = range(16)
    placed(tables, np.array(order, BLOCK), length)
    for start in range(16):
        run, rest = order[start : start + length], order[:start] + order[start + length :]
        trials = (problem.sequence_of(rest[:place] + run + rest[place:]) for place in range(len(rest) + 1))
        makespans = [evaluate(problem, trial).makespan.likely for trial in trials]
        assert makespans[tables.best_place[start]] == min(makespans)


def test_the_evaluator_is_made_of_vector_instructions():
    instance = Instance.of(Problem(taillard("ta001").blocks), True)
    scored(new_evaluator(instance.packed), instance.simple)
    vector_division = r"divps" if platform.machine().lower() in ("x86_64", "amd64") else r"fdiv\S*\s+v\d"
    assert re.search(vector_division, scored.inspect_asm(scored.signatures[0]))
