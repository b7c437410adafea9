"""`solve` on lines with buffers, and under pairs and spacing."""

import threading
from dataclasses import replace

import moocore
import numpy as np
import pytest

from line_model import evaluate, nearest_feasible, simple_plan, solve, violations
from tests.line_model.buffered import with_buffers, with_zero_time_stations
from tests.line_model.data import costs
from tests.line_model.examples import awkward_problem, passes_guard
from tests.line_model.ruled import allowed_orders, with_sequence_rules
from tests.line_model.synthetic import rescheduling_problem


def varied(problem, seed):
    """With buffers, with sequence rules, or with both."""
    if seed % 3 != 0:
        problem = with_buffers(problem, seed)
    return problem if seed % 3 == 1 else with_sequence_rules(problem, seed, constrained=seed % 2)


def is_covered(points, by, tolerance=1e-4):
    return (by[np.newaxis] <= points[:, np.newaxis] + tolerance).all(axis=2).any(axis=1).all()


def share_of(front, best):
    ideal, spread = best.min(axis=0), np.maximum(np.ptp(best, axis=0), 1e-3)
    ours, theirs = (moocore.hypervolume((each - ideal) / spread, ref=[1.1] * 3) for each in (front, best))
    return ours / theirs


@pytest.mark.parametrize("seed", range(36))
def test_a_small_problem_gets_its_exact_front(seed):
    problem, date_guard = varied(awkward_problem(seed, 5 if seed % 3 == 1 else 6), seed), seed % 4 > 0
    simple = evaluate(problem, simple_plan(problem))
    scores = [
        evaluate(problem, each) for each in allowed_orders(problem.blocks, problem.spacing, problem.loaded)
    ]
    allowed = [score for score in scores if not date_guard or passes_guard(score, simple)]
    front = solve(problem, max_evaluations=10_000, date_guard=date_guard).front
    assert set(front) <= set(allowed)
    assert is_covered(costs(allowed), by=costs(front))


@pytest.mark.parametrize("seed", range(12))
def test_the_search_comes_close_to_the_exact_front_with_a_fraction_of_the_evaluations(seed):
    problem = varied(rescheduling_problem(9, seed), seed)
    exact = solve(problem, max_evaluations=700_000, threads=1).front
    found = solve(problem, max_evaluations=60_000, threads=1).front
    assert share_of(costs(found), costs(exact)) > 0.97


@pytest.mark.parametrize("algorithm", ["moma", "paper"])
@pytest.mark.parametrize("seed", range(24))
def test_every_plan_keeps_the_rules_and_the_guard_and_has_its_true_score(seed, algorithm):
    problem = varied(awkward_problem(seed, 20), seed)
    simple, backwards = evaluate(problem, simple_plan(problem)), list(problem.numbers)[::-1]
    found = solve(problem, max_evaluations=20_000, threads=2, algorithm=algorithm, warm_start=[backwards])
    for score in found.front[:: 1 + len(found.front) // 10]:
        assert score == evaluate(problem, score.sequence)
    for score in found.front:
        assert violations(problem, score.sequence) == []
        assert passes_guard(score, simple)


@pytest.mark.parametrize("seed", range(9))
def test_a_search_that_is_stopped_at_once_keeps_the_rules_and_its_warm_start(seed):
    problem, cancel = varied(rescheduling_problem(24, seed), seed), threading.Event()
    earlier = solve(problem, max_evaluations=30_000, threads=1).front
    cancel.set()
    given = [list(problem.numbers)[::-1], *(score.sequence for score in earlier)]
    front = solve(problem, cancel=cancel, warm_start=given).front
    assert not any(violations(problem, score.sequence) for score in front)
    assert is_covered(costs(earlier), by=costs(front))


@pytest.mark.parametrize("seed", range(3))
def test_buffers_give_as_good_a_front_as_stations_that_take_no_time(seed):
    plain = rescheduling_problem(16, seed)
    blocks = tuple(replace(each, reference_starts=None) for each in plain.blocks)
    problem = with_buffers(replace(plain, blocks=blocks), seed)
    twin, _ = with_zero_time_stations(problem)
    ours, theirs = (costs(solve(each, max_evaluations=300_000, threads=1).front) for each in (problem, twin))
    assert share_of(ours, theirs) > 0.97


def test_a_chain_too_long_for_any_move_still_gets_a_plan():
    problem = rescheduling_problem(230, seed=0)
    ids = [None, *problem.numbers]
    chained = [
        replace(each, follows=ids[place] if place != 229 else None)
        for place, each in enumerate(problem.blocks)
    ]
    problem = replace(problem, blocks=tuple(chained))
    front = solve(problem, max_evaluations=5000, threads=1, date_guard=False).front
    assert {score.sequence for score in front} <= {nearest_feasible(problem), (ids[-1], *ids[1:-1])}
