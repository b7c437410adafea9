"""The compiled evaluators against the plain one."""

import platform
import random
import re
from dataclasses import replace

import numba
import numpy as np
import pytest

from line_model import Problem, Triangle, evaluate, simple_plan
from line_model.moma.exact import score_exactly
from line_model.moma.flow import place_runs
from line_model.moma.jit import BLOCK
from line_model.moma.moves import move_at, neighbourhood, propose
from line_model.moma.outlook import forecast, new_outlook
from line_model.moma.task import Task
from line_model.moma.walk import accept, begin, new_walk, score_trial, time_trial
from tests.line_model.data import taillard
from tests.line_model.examples import awkward_problem, figures

BLOCKS = 12


@numba.njit
def walk_on(walk, outlook, constraints, moves, index, place):
    """Make a move, and return its forecast and its score."""
    start, stop = propose(walk, constraints, move_at(moves, index), place)
    time_trial(walk, walk.current, start, stop)
    expected = forecast(walk, outlook, stop)
    point = score_trial(walk, walk.trial, stop)
    accept(walk, start, stop, point)
    return expected, point


@numba.njit
def scored(walk, order):
    return begin(walk, order)


@numba.njit
def placed(flow, order, length):
    place_runs(flow, order, length, np.int64(0))


@pytest.mark.parametrize("seed", range(100))
def test_the_float64_evaluator_agrees_with_the_plain_one(seed):
    problem, rng = awkward_problem(seed, BLOCKS), np.random.default_rng(seed)
    orders = np.array([range(BLOCKS), *(rng.permutation(BLOCKS) for _ in range(4))], BLOCK)
    for order, found in zip(orders, score_exactly(Task.of(problem, True).tables, orders), strict=True):
        wanted = figures(evaluate(problem, problem.sequence_of(order)))
        assert np.hstack(found.tolist()) == pytest.approx(wanted, abs=1e-9, rel=1e-15)


@pytest.mark.parametrize("seed", range(100))
def test_the_vector_evaluator_agrees_with_the_plain_one_move_after_move(seed):
    problem, rng = awkward_problem(seed, BLOCKS), random.Random(seed)
    task, simple = Task.of(problem, date_guard=True), evaluate(problem, simple_plan(problem))
    walk, outlook, moves = new_walk(task.line), new_outlook(task.line), neighbourhood(BLOCKS).nearby
    at_simple, unit = scored(walk, task.simple), task.line.unit
    assert at_simple.excess == 0
    scored(walk, task.present)
    for _ in range(10):
        move = rng.randrange(len(moves))
        expected, point = walk_on(
            walk, outlook, task.constraints, moves, move, rng.randint(0, BLOCKS - moves[move, 0])
        )
        plain = evaluate(problem, problem.sequence_of(walk.current.order))
        longer = (plain.makespan.expected - simple.makespan.expected) / unit
        assert point.makespan - at_simple.makespan == pytest.approx(longer, abs=2e-6)
        assert expected.makespan == pytest.approx(point.makespan, abs=2e-6)
        assert -point.dates == pytest.approx(plain.aicd if task.tables.has_due.any() else 0, abs=1e-4)
        assert -point.starts == pytest.approx(plain.aiss if task.tables.has_reference.any() else 0, abs=1e-4)
        over = max(
            plain.urgent_lateness - simple.urgent_lateness, plain.worst_lateness - simple.worst_lateness
        )
        assert (point.excess > 0) == (over > 1e-6)


@pytest.mark.parametrize("length", [1, 2, 5])
def test_the_makespan_kernel_finds_each_runs_best_place(length):
    free_at = tuple(Triangle.crisp(time) for time in (100, 300, 50, 400, 390))
    problem = replace(taillard("ta001"), station_free_at=free_at)
    flow, order = Task.of(problem, True).new_flow(), list(range(20))
    flow.taken_from[:] = range(16)
    placed(flow, np.array(order, BLOCK), length)
    for start in range(16):
        run, rest = order[start : start + length], order[:start] + order[start + length :]
        trials = (problem.sequence_of(rest[:place] + run + rest[place:]) for place in range(len(rest) + 1))
        makespans = [evaluate(problem, trial).makespan.likely for trial in trials]
        assert makespans[flow.best_place[start]] == min(makespans)


def test_the_evaluator_is_made_of_vector_instructions():
    task = Task.of(Problem(taillard("ta001").blocks), True)
    scored(new_walk(task.line), task.simple)
    vector_division = r"divps" if platform.machine().lower() in ("x86_64", "amd64") else r"fdiv\S*\s+v\d"
    assert re.search(vector_division, scored.inspect_asm(scored.signatures[0]))
