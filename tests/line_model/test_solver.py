import math
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import moocore
import pytest

from line_model import (
    Problem,
    ProblemError,
    Triangle,
    Weights,
    evaluate,
    nearest_feasible,
    simple_plan,
    solve,
    timetable,
    violations,
)
from tests.line_model.data import case, costs
from tests.line_model.examples import awkward_problem, block, every_allowed_score, line, passes_guard
from tests.line_model.synthetic import rescheduling_problem

FOREVER = 10**15


def assert_sound(problem, solution, date_guard=True):
    simple = evaluate(problem, simple_plan(problem))
    assert solution.plan in solution.front
    assert solution.plan == evaluate(problem, solution.plan.sequence)
    assert moocore.is_nondominated(costs(solution.front)).all()
    assert (costs(solution.front) <= costs([simple]) + 1e-6).all(axis=1).any()
    for score in solution.front:
        assert violations(problem, score.sequence) == []
        assert passes_guard(score, simple) or not date_guard
    for score in solution.front[:: 1 + len(solution.front) // 5]:
        assert score == evaluate(problem, score.sequence)


@pytest.mark.parametrize("seed", range(150))
def test_no_returned_plan_breaks_a_constraint_or_the_guard(seed):
    rng = random.Random(seed)
    problem = awkward_problem(seed, blocks=rng.randint(1, 25), constrained=True)
    limit, date_guard = rng.choice([1, 30, 3000, 20_000]), rng.random() < 0.7
    solution = solve(
        problem,
        max_evaluations=limit,
        threads=rng.randint(1, 3),
        date_guard=date_guard,
        algorithm=rng.choice(["moma", "moma", "paper"]),
        warm_start=[rng.choices([*problem.numbers, "gone"], k=rng.randint(0, 30)) for _ in range(3)],
    )
    assert_sound(problem, solution, date_guard)
    assert solution.evaluations <= limit


@pytest.mark.parametrize("seed", range(80))
def test_a_tiny_problem_gets_its_exact_front_without_using_the_time(seed):
    problem, date_guard = awkward_problem(seed, blocks=5, constrained=seed % 2), seed % 3 > 0
    solution = solve(problem, time_limit=3600, date_guard=date_guard)
    assert solution.evaluations <= math.factorial(5)
    for point in costs(every_allowed_score(problem, date_guard)):
        assert (costs(solution.front) <= point + 1e-4).all(axis=1).any()


def test_no_blocks_give_an_empty_plan():
    solution = solve(line(free_at=(3, 8)))
    assert (solution.plan.sequence, solution.plan.makespan.likely) == ((), 8)
    assert list(solution.front) == [solution.plan]


@pytest.mark.parametrize("algorithm", ["moma", "paper"])
@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_threads_and_evaluations_give_the_same_result(threads, algorithm):
    def front(seed, **options):
        options |= {"max_evaluations": 50_000, "threads": threads, "algorithm": algorithm}
        return solve(case("n030-1"), seed=seed, **options).front

    assert front(1) == front(1) == front(1, time_limit=3600)
    assert front(1) != front(2)


def test_solves_in_different_threads_do_not_disturb_each_other():
    def front(name):
        return solve(case(name), max_evaluations=100_000, threads=2).front

    names = ["n030-1", "n060-1", "n030-1"]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(front, names)) == list(map(front, names))


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_a_time_limit_ends_the_search_with_an_answer(seconds):
    assert_sound(case("n060-1"), solve(case("n060-1"), time_limit=seconds, max_evaluations=FOREVER))


@pytest.mark.parametrize("algorithm", ["moma", "paper"])
def test_a_cancel_ends_the_search_with_an_answer(algorithm):
    cancel = threading.Event()

    def cancel_once_under_way(done, evaluations):
        if evaluations > 1000:
            cancel.set()

    solution = solve(
        case("n060-1"), time_limit=3600, cancel=cancel, progress=cancel_once_under_way, algorithm=algorithm
    )
    assert solution.evaluations > 1000
    assert_sound(case("n060-1"), solution)


def test_an_error_in_the_progress_callback_stops_the_threads():
    def fail(done, evaluations):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(case("n060-1"), time_limit=3600, progress=fail)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("moma")]


def test_progress_rises_to_one():
    calls = []
    solution = solve(case("n030-1"), max_evaluations=500_000, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[0][0] >= 0
    assert calls[-1] == (1.0, solution.evaluations)


def test_a_warm_start_is_not_lost():
    first = solve(case("n030-1"), max_evaluations=300_000)
    again = solve(case("n030-1"), max_evaluations=5000, warm_start=[score.sequence for score in first.front])
    for point in costs(first.front):
        assert (costs(again.front) <= point + 1e-6).all(axis=1).any()


def cancelled():
    (cancel := threading.Event()).set()
    return cancel


def stall(done, evaluations):
    time.sleep(0.02)


@pytest.mark.parametrize("algorithm", ["moma", "paper"])
@pytest.mark.parametrize("blocks", [7, 60, 3000])
def test_however_soon_the_search_stops_its_front_is_no_worse_than_the_warm_start(blocks, algorithm):
    problem = rescheduling_problem(blocks, seed=2)
    found = solve(problem, max_evaluations=60_000, threads=2).front
    options = {"algorithm": algorithm, "warm_start": [score.sequence for score in found]}
    assert found[0].makespan.expected < evaluate(problem, simple_plan(problem)).makespan.expected
    for stop in (
        {"time_limit": 0},
        {"max_evaluations": 1},
        {"time_limit": 60, "cancel": cancelled()},
        {"time_limit": 0.01, "progress": stall, "threads": 1},
    ):
        again = costs(solve(problem, **options, **stop).front)
        assert all((again <= point + 1e-8).all(axis=1).any() for point in costs(found))


@pytest.mark.parametrize("seed", range(20))
def test_a_warm_start_that_breaks_the_rules_counts_as_mended_even_with_no_time(seed):
    problem, rng = awkward_problem(seed, blocks=20, constrained=True), random.Random(seed)
    given = [rng.sample(list(problem.numbers), 20) for _ in range(10)]
    solution = solve(problem, time_limit=0, date_guard=False, warm_start=given)
    assert_sound(problem, solution, date_guard=False)
    for point in costs(evaluate(problem, nearest_feasible(problem, each)) for each in given):
        assert (costs(solution.front) <= point + 1e-8).all(axis=1).any()


def test_the_one_good_plan_counts_in_a_warm_start_that_is_larger_than_a_front():
    problem = rescheduling_problem(60, seed=2)
    best = solve(problem, max_evaluations=60_000, threads=2).front[0]
    filler = [simple_plan(problem)] * 3000
    assert best in solve(problem, time_limit=0, warm_start=[filler[0], best.sequence, *filler]).front


@pytest.mark.parametrize(("blocks", "evaluations"), [(60, 300_000), (1000, 600_000)])
def test_a_plan_that_a_delay_pushes_over_the_guard_is_mended_even_with_no_time(blocks, evaluations):
    old = rescheduling_problem(blocks, seed=3)
    plan = solve(old, max_evaluations=evaluations, threads=2).plan
    for minutes in 120, 240, 480, 960:
        new = replace(old, station_free_at=tuple(time.plus(Triangle.crisp(minutes)) for time in old.free_at))
        simple, delayed = evaluate(new, simple_plan(new)), evaluate(new, plan.sequence)
        if not passes_guard(delayed, simple):
            break
    assert not passes_guard(delayed, simple)
    mended = solve(new, time_limit=0, warm_start=[plan.sequence])
    assert_sound(new, mended)
    gain = simple.makespan.expected - delayed.makespan.expected
    assert simple.makespan.expected - mended.front[0].makespan.expected > 0.8 * gain > 0


def test_a_warm_start_still_helps_after_one_block_has_gone_and_another_come():
    old = case("n060-1")
    front = solve(old, max_evaluations=500_000, threads=2).front
    new = replace(old, blocks=(*old.blocks[:-1], replace(old.blocks[-1], id="new")))
    warm, cold = (
        solve(new, max_evaluations=3000, threads=2, warm_start=start).front[0].makespan.expected
        for start in ([score.sequence for score in front], [])
    )
    assert warm < cold


def test_weights_pick_from_the_front():
    def solved(*weights):
        return solve(case("n015-1"), max_evaluations=20_000, weights=Weights(*weights))

    front = solved(1, 1, 1).front
    assert solved(5, 0, 0).plan.makespan.expected == min(score.makespan.expected for score in front)
    assert solved(0, 5, 0).plan.aicd == pytest.approx(max(score.aicd for score in front))
    assert solved(0, 0, 5).plan.aiss == pytest.approx(max(score.aiss for score in front))


@pytest.mark.parametrize("blocks", [6, 40])
def test_a_plan_is_not_shuffled_for_nothing(blocks):
    # On one station every order has the same makespan, but for rounding.
    problem = line(*(block(f"b{number}", 0.1 * (1 + number * 7 % 11)) for number in range(blocks)))
    assert [score.sequence for score in solve(problem, max_evaluations=100_000).front] == [
        tuple(problem.numbers)
    ]


@pytest.mark.parametrize("blocks", [5, 30])
def test_of_equally_good_plans_the_nearest_to_the_present_order_wins(blocks):
    # Only the quick start has to move to the front. The others are alike, so they should stay in order.
    alike = [block(f"b{number}", 5, 5) for number in range(blocks)]
    plan = solve(line(*alike, block("quick", 1, 5)), max_evaluations=1_000_000, threads=2).plan
    assert plan.sequence == ("quick", *(each.id for each in alike))


def test_with_crisp_times_the_plan_in_force_is_kept_when_it_can_be():
    bare = line(*(block(f"b{number}", 0.1 * (1 + number % 7), 0.3) for number in range(30)))
    planned = zip(bare.blocks, timetable(bare), strict=True)
    problem = Problem(tuple(replace(each, reference_starts=row.starts) for each, row in planned))
    plan = solve(problem, max_evaluations=50_000, weights=Weights(0, 0, 1)).plan
    assert (plan.sequence, plan.aiss) == (tuple(problem.numbers), 1)


def test_a_thousand_blocks_with_a_frozen_zone_get_a_better_plan_than_the_simple_one():
    loose = rescheduling_problem(1000, seed=1)
    frozen = [replace(each, pin=place) for place, each in enumerate(loose.blocks[:20], start=1)]
    problem = replace(loose, blocks=(*frozen, *loose.blocks[20:]))
    solution = solve(problem, max_evaluations=50_000, threads=2)
    assert_sound(problem, solution)
    assert solution.plan.makespan.expected < evaluate(problem, simple_plan(problem)).makespan.expected


@pytest.mark.parametrize(
    "setting",
    [
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"max_evaluations": 0},
        {"threads": 0},
        {"algorithm": "best"},
        {"weights": Weights(0, 0, 0)},
    ],
    ids=str,
)
def test_a_bad_setting_is_refused_by_name(setting):
    with pytest.raises(ProblemError, match=next(iter(setting))):
        solve(line(block("A", 1)), **setting)


def test_importing_the_model_loads_neither_numba_nor_numpy():
    code = "import sys, line_model; line_model.is_compiled(); print({'numba', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
