"""`solve` on parallel lines: exact on small cases, true to its scores, and under the usual controls."""

import re
import threading
from dataclasses import replace
from functools import cache
from pathlib import Path

import moocore
import numpy as np
import pytest
from numba.core import event

from line_model import (
    Block,
    DueDate,
    Line,
    Problem,
    ProblemError,
    Spacing,
    Weights,
    evaluate,
    simple_plan,
    solve,
    startup,
    violations,
)
from line_model.lines import tuning
from tests.line_model.data import case, costs, taillard
from tests.line_model.lines.cases import crisp, feasible_plans, keeps_rules, random_arguments
from tests.line_model.lines.synthetic import assigned_first, hypervolume, parallel_problem

TWO = Line("A"), Line("B")
PROBLEM, PLAN = parallel_problem(30, 2, seed=1)


def possible(seed, *sizes, **options):
    """The first arguments from that seed on that make a Problem."""
    while True:
        try:
            return Problem(**(arguments := random_arguments(seed, *sizes, **options))), arguments
        except ProblemError:
            seed += 1000


@cache
def enumerated(seed, blocks, lines, dates=True):
    problem, arguments = possible(seed, blocks, lines, dates=dates)
    return problem, [evaluate(problem, plan) for plan in feasible_plans(arguments)]


def true_front(problem, scores, date_guard):
    bar = evaluate(problem, simple_plan(problem))
    points = costs(score for score in scores if not date_guard or passes_guard(score, bar)).round(9)
    return np.unique(points[moocore.is_nondominated(points)], axis=0)


def passes_guard(score, bar):
    return max(score.urgent_lateness - bar.urgent_lateness, score.worst_lateness - bar.worst_lateness) <= 1e-9


SMALL = [(seed, 5, 2) for seed in range(14)] + [(seed, 4, 3) for seed in range(8)]


@pytest.mark.parametrize("date_guard", [True, False])
@pytest.mark.parametrize("is_annealed", [False, True])
@pytest.mark.parametrize(("seed", "blocks", "lines"), SMALL)
def test_a_small_case_gets_its_whole_front(seed, blocks, lines, is_annealed, date_guard, monkeypatch):
    problem, scores = enumerated(seed, blocks, lines)
    monkeypatch.setattr(tuning, "INSTANT_PLANS", 0 if is_annealed else tuning.INSTANT_PLANS)
    front = solve(problem, max_evaluations=40_000, threads=1, date_guard=date_guard).front
    assert np.unique(costs(front).round(9), axis=0) == pytest.approx(true_front(problem, scores, date_guard))
    assert all(score in scores for score in front)


@pytest.mark.parametrize(("seed", "blocks", "lines"), SMALL[::2])
def test_the_search_for_makespan_alone_finds_the_least(seed, blocks, lines, monkeypatch):
    problem, scores = enumerated(seed, blocks, lines, dates=False)
    monkeypatch.setattr(tuning, "INSTANT_PLANS", 0)
    [plan] = solve(problem, max_evaluations=100_000, threads=1).front
    assert plan in scores
    assert plan.makespan.expected == min(score.makespan.expected for score in scores)


@pytest.mark.parametrize("dates", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_every_plan_of_a_larger_front_keeps_the_rules_and_scores_the_same_again(seed, dates):
    problem, arguments = possible(seed, 24, 2 + seed % 3, rules=0.2, dates=dates)
    if seed % 2:
        arguments["blocks"] = tuple(replace(block, after=()) for block in problem.blocks)
        problem = Problem(**arguments)
    solution = solve(problem, max_evaluations=60_000 if dates else 100_000, threads=2)
    bar = evaluate(problem, simple_plan(problem))
    for score in solution.front[:: 1 + len(solution.front) // 10]:
        assert evaluate(problem, score.sequences) == evaluate(problem, score.sequence) == score
        assert keeps_rules(score.sequences, **arguments) and not violations(problem, score.sequences)
        assert passes_guard(score, bar)
    assert solution.front[0].makespan.expected < bar.makespan.expected


def test_a_long_line_is_scored_the_same_again():
    long = tuple(
        replace(block, after=("1",)) if block.id == "7" else block for block in taillard("ta021").blocks
    )
    problem = Problem(long, buffers=(0, 2, 5, *[0] * 15, 1), lines=TWO)
    plan = solve(problem, max_evaluations=30_000, threads=1).plan
    assert evaluate(problem, plan.sequences) == plan
    assert plan.makespan.likely < 0.93 * evaluate(problem).makespan.likely


def test_one_named_line_gives_the_ordinary_result():
    ordinary = case("n015-1")
    named = Problem(ordinary.blocks, lines=(Line("only", ordinary.station_free_at),))
    ours, theirs = (solve(each, max_evaluations=20_000, threads=2) for each in (named, ordinary))
    assert [replace(score, sequences={}) for score in ours.front] == list(theirs.front)
    assert ours.plan.sequences == {"only": theirs.plan.sequence}
    assert ours.plan == evaluate(named, ours.plan.sequences)
    assert startup.parts_for(named, "moma") == startup.parts_for(ordinary, "moma")


def test_a_line_that_is_down_for_long_gets_only_the_block_that_must_go_there():
    blocks = tuple(Block(str(number), crisp(10, 10)) for number in range(20))
    lines = Line("A"), Line("B", crisp(1e6, 1e6)), Line("C")
    plan = solve(Problem(blocks, lines=lines), max_evaluations=200_000).plan
    assert (plan.sequences["B"], plan.makespan.likely) == ((), 110)
    bound = (*blocks, Block("wide", crisp(10, 10), lines=("B",)))
    assert solve(Problem(bound, lines=lines), max_evaluations=200_000).plan.sequences["B"] == ("wide",)


def test_fewer_blocks_than_lines_and_none_at_all():
    lines = tuple(Line(name, crisp(at, at)) for name, at in zip("ABC", (9, 2, 5), strict=True))
    assert solve(Problem((Block("x", crisp(1, 1)),), lines=lines)).plan.sequences == {
        "A": (),
        "B": ("x",),
        "C": (),
    }
    assert solve(Problem((), lines=lines)).plan.sequences == {"A": (), "B": (), "C": ()}


def test_of_equal_plans_the_present_one_is_kept():
    problem = Problem(tuple(Block(str(number), crisp(10, 10)) for number in range(12)), lines=TWO)
    assert solve(problem, max_evaluations=300_000).plan == evaluate(problem)


def test_the_same_seed_and_threads_give_the_same_front_and_another_seed_does_not():
    one, same, other = (solve(PROBLEM, max_evaluations=120_000, threads=2, seed=seed) for seed in (3, 3, 4))
    assert one.front == same.front != other.front
    assert one.evaluations == 120_000


def test_the_weights_choose_from_the_front():
    fastest, steadiest = (
        solve(PROBLEM, max_evaluations=30_000, threads=1, weights=Weights(*weights))
        for weights in [(1, 0, 0), (0, 0, 1)]
    )
    assert fastest.plan == fastest.front[0]
    assert steadiest.plan.aiss == max(score.aiss for score in steadiest.front) > fastest.plan.aiss


@pytest.mark.parametrize(
    "problem", [PROBLEM, replace(taillard("ta031"), lines=TWO)], ids=["dates", "makespan"]
)
def test_a_cancel_ends_the_search_with_an_answer_and_progress_is_told(problem):
    cancel, shares = threading.Event(), []

    def progress(share, evaluations):
        shares.append(share)
        if evaluations:
            cancel.set()

    solution = solve(problem, time_limit=200, cancel=cancel, progress=progress)
    assert solution.plan == evaluate(problem, solution.plan.sequences)
    assert shares == sorted(shares) and shares[-2] < 0.5 and shares[-1] == 1


def test_a_warm_start_is_kept_even_with_no_time():
    front = solve(PROBLEM, max_evaluations=50_000, threads=1).front
    for warm_start in [score.sequences for score in front], [score.sequence for score in front]:
        assert solve(PROBLEM, time_limit=0, warm_start=warm_start).front == front


def test_a_stale_warm_start_is_fitted_to_the_problem():
    first, second, *_ = (block.id for block in PROBLEM.blocks)
    blocks = tuple(
        replace(
            block, kind="curved" if number % 5 == 0 else None, follows=second if block.id == first else None
        )
        for number, block in enumerate(PROBLEM.blocks)
    )
    problem = replace(PROBLEM, blocks=blocks, spacing=(Spacing("curved", 1, 3),))
    stale = [PLAN, {"A": ["gone", *PLAN["B"][::2]], "Z": PLAN["A"]}, [*PLAN["A"], "gone", *PLAN["A"]], {}, []]
    front = solve(problem, time_limit=0, warm_start=stale, date_guard=False).front
    assert not any(violations(problem, score.sequences) for score in front)


def test_a_search_compiles_nothing_but_the_parts_that_it_waits_for():
    problems = [possible(seed, 14, 2 + seed % 2, dates=seed > 2)[0] for seed in range(6)]
    one_station = Problem(tuple(Block(str(number), crisp(number)) for number in range(12)), lines=TWO)
    for problem in *problems, one_station, enumerated(0, 5, 2)[0]:
        parts = startup.parts_for(problem, "moma")
        assert parts == [startup.LINES, startup.LINES_MAKESPAN][: 1 + problem.is_makespan_only]
        startup.prepare(parts)
        with event.install_recorder("numba:compile") as compilations:
            solve(problem, max_evaluations=3000, threads=2, warm_start=[list(problem.numbers)[::-1]])
        assert compilations.buffer == []


def test_blocks_change_lines_in_front_of_a_pin():
    """The first station has 231 minutes of work, so one line has 116, and its last block needs 10 more."""
    blocks = [Block(str(number), crisp(10 + number, 10)) for number in range(14)]
    blocks[0] = replace(blocks[0], pin=4, lines=("B",), due=DueDate(None, None, 60, 70))
    front = solve(Problem(tuple(blocks), lines=TWO), max_evaluations=60_000, threads=1).front
    assert [(score.sequences["B"][3], score.aicd) for score in front] == [("0", 1)]
    assert front[0].makespan.likely == 126


def test_the_manuals_example_runs():
    manual = (Path(__file__).parents[3] / "docs/lines.md").read_text("utf-8")
    [example], names = re.findall(r"```python\n(.*?)```", manual, re.DOTALL), {}
    exec(example, names)
    assert names["plan"].sequences["B"] == ("wide",)


def test_the_papers_algorithm_is_for_one_line():
    with pytest.raises(ProblemError, match="plans one line, and this problem has 2"):
        solve(PROBLEM, algorithm="paper")


def test_choosing_lines_and_sequences_together_beats_assigning_first():
    together = costs(solve(PROBLEM, max_evaluations=400_000, threads=2).front)
    apart = assigned_first(PROBLEM, simple_plan(PROBLEM), 400_000)
    assert hypervolume(apart, together) < 0.9


@pytest.mark.parametrize(("name", "lines", "best_known"), [("ta001", 2, 746), ("ta011", 3, 871)])
def test_twenty_jobs_with_ample_buffers_come_within_one_percent_of_the_best_known(name, lines, best_known):
    problem = taillard(name)
    problem = replace(
        problem, buffers=(20,) * (problem.station_count - 1), lines=tuple(map(Line, "ABC"[:lines]))
    )
    found = solve(problem, max_evaluations=10_000_000, threads=2).plan.makespan.likely
    assert best_known <= found <= 1.01 * best_known
