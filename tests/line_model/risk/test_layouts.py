"""The goals and the chances on lines with buffers, pairs and spacing, and on parallel lines."""

from dataclasses import replace
from itertools import permutations

import pytest

from line_model import (
    Block,
    DueDate,
    Line,
    Loaded,
    Problem,
    ProblemError,
    Spacing,
    Triangle,
    nearest_feasible,
    solve,
    timetable,
    violations,
)
from line_model.layout import LineLayout
from line_model.risk.aim import Aim, Effort
from line_model.risk.choice import choose_by_outcome
from line_model.risk.conditions import Conditions
from line_model.risk.forecast import forecast
from line_model.risk.outset import Outset, Underway
from line_model.risk.parallel import ParallelRefiner
from tests.line_model.buffered import with_buffers, with_zero_time_stations
from tests.line_model.lines.cases import crisp, feasible_plans, keeps_rules, random_arguments
from tests.line_model.risk.test_forecast import CLOCKWORK, EXACT, ZERO, block
from tests.line_model.risk.test_refinement import GOALS, random_problem, refiner_for
from tests.line_model.ruled import allowed_orders, with_sequence_rules


def refined(refiner, **effort):
    return refiner.improve(refiner.cheapest(), Effort(**effort))


def test_a_buffer_is_priced_and_guarded_as_stations_that_take_no_time_are():
    for seed in range(12):
        problem = with_buffers(random_problem(seed, 5), seed)
        orders = list(permutations(problem.numbers))
        ours, twins = (
            refiner_for(each, "balanced").costs(orders)
            for each in (problem, with_zero_time_stations(problem)[0])
        )
        assert [cost.total for cost in ours] == pytest.approx([cost.total for cost in twins]), seed
        assert [cost.allowed for cost in ours] == [cost.allowed for cost in twins], seed


def test_a_long_sequence_is_refined_as_well_with_buffers_as_with_stations_that_take_no_time():
    totals = []
    for seed in range(6):
        problem = with_buffers(random_problem(seed, 30), seed, sizes=(1, 2, 7))
        ours, twin = (
            refiner_for(each, "balanced") for each in (problem, with_zero_time_stations(problem)[0])
        )
        totals.append([cost.total for cost in twin.costs([refined(ours), refined(twin)])])
    ours, twins = map(sum, zip(*totals, strict=True))
    assert ours <= 1.002 * twins


@pytest.mark.parametrize("goal", GOALS)
def test_small_problems_get_the_cheapest_order_that_keeps_the_rules(goal):
    for seed in range(30):
        problem = with_buffers(with_sequence_rules(random_problem(seed, 6), seed), seed)
        refiner = refiner_for(problem, goal)
        orders = list(allowed_orders(problem.blocks, problem.spacing, problem.loaded))
        least = min(cost.total for cost in refiner.costs(orders) if cost.allowed)
        assert (found := refined(refiner)) in orders, seed
        assert refiner.costs([found])[0].total == pytest.approx(least), seed


def test_the_kernels_allow_exactly_the_orders_that_keep_the_rules():
    for seed in range(25):
        problem = with_sequence_rules(random_problem(seed, 5), seed, constrained=True)
        orders = list(permutations(problem.numbers))
        costs = refiner_for(problem, "balanced", date_guard=False).costs(orders)
        allowed = [order for order, cost in zip(orders, costs, strict=True) if cost.allowed]
        assert allowed == list(allowed_orders(problem.blocks, problem.spacing, problem.loaded)), seed


@pytest.mark.parametrize("goal", GOALS)
def test_the_chosen_plan_of_a_long_problem_keeps_every_rule(goal):
    for seed in range(6):
        problem = with_sequence_rules(random_problem(seed, 40), seed, constrained=seed % 2)
        problem = with_buffers(problem, seed)
        aim = Aim(goal, Outset.of(problem), new={"38", "39"})
        solution = solve(problem, max_evaluations=1000, threads=1)
        assert not violations(
            problem, choose_by_outcome(problem, solution, aim, Effort(glance=True)).plan.sequence
        )


def test_pairs_are_moved_whole():
    """Every block is in a pair, so none may move alone. The dates want the pairs reversed."""
    blocks = [
        block(number, due=3100 - 200 * (number // 2), follows=str(number - 1) if number % 2 else None)
        for number in range(30)
    ]
    refiner = refiner_for(Problem(tuple(blocks)), "fewest_late", conditions=CLOCKWORK)
    assert refined(refiner) == tuple(str(2 * pair + side) for pair in reversed(range(15)) for side in (0, 1))


def test_insert_only_spaces_a_new_block_without_moving_the_old_ones():
    blocks = block("a"), block("b"), block("c", kind="curved"), block("new", kind="curved")
    problem = Problem(blocks, spacing=(Spacing("curved", 1, 2),), loaded=(Loaded("in", "curved"),))
    refiner = refiner_for(problem, "insert_only", new={"new"})
    assert refined(refiner) == ("a", "new", "b", "c")


def test_buffers_in_use_are_forecast_as_stations_that_take_no_time_are():
    for seed in range(6):
        problem = with_buffers(random_problem(seed, 12), seed, sizes=(1, 2, 3))
        ours, twins = (
            forecast(Outset.of(each), each.blocks, Conditions(breakdown_rate=0, urgent_rate=0), "insert_only")
            for each in (problem, with_zero_time_stations(problem)[0])
        )
        for name, outlook in ours.items():
            assert outlook.undisrupted == pytest.approx(twins[name].undisrupted)
            assert outlook[1:3] == pytest.approx(twins[name][1:3], rel=0.02)


def test_a_block_in_a_buffer_waits_its_turn_and_lets_the_next_one_on():
    a, b, c, d = (Block(name, crisp(10, 100)) for name in "abcd")
    underway = Underway(a, 1, 40.0), Underway(b, 1, 0.0, in_buffer=True), Underway(c, 0, None)
    outset = Outset(LineLayout(2, buffers=(1,)), (ZERO, ZERO), underway)
    outlooks = forecast(outset, [d], replace(CLOCKWORK, paces=(EXACT, EXACT)), "balanced")
    for name, completion in zip("abcd", (60, 160, 260, 360), strict=True):
        assert outlooks[name][1:] == pytest.approx((completion,) * 3, abs=1)


@pytest.mark.parametrize("goal", [*GOALS, "paper"])
def test_no_sampled_future_splits_a_pair(goal):
    blocks = [
        block(
            number,
            due=60.0 * number + 500,
            urgent=number % 7 == 6,
            follows=str(number - 1) if number % 2 else None,
        )
        for number in range(30)
    ]
    busy = replace(CLOCKWORK, urgent_rate=1 / 700)
    outlooks = list(forecast(Outset(LineLayout(1), (ZERO,)), blocks, busy, goal).values())
    for leader, follower in zip(outlooks[::2], outlooks[1::2], strict=True):
        assert (follower.p10 - leader.p10, follower.p90 - leader.p90) == pytest.approx((100, 100), abs=2)
    assert outlooks[-1].p90 > 4000


def test_no_urgent_order_is_expected_to_pass_the_rest_of_a_pair_that_has_begun():
    busy, outset = replace(CLOCKWORK, urgent_rate=1 / 500), Outset(LineLayout(1), (Triangle.crisp(900.0),))
    free, bound = (
        forecast(outset, [block("b", follows=leader), block("c")], busy, "balanced")["b"].p90
        for leader in (None, "a")
    )
    assert free > 1300 and bound == pytest.approx(1000, abs=1)


def parallel_problems(count, **options):
    for seed in range(count):
        arguments = random_arguments(seed, **options)
        try:
            yield arguments, Problem(**arguments)
        except ProblemError:
            continue


@pytest.mark.parametrize("goal", GOALS)
def test_on_parallel_lines_the_choice_keeps_the_rules_and_costs_no_more_than_the_papers(goal):
    for arguments, problem in parallel_problems(8, blocks=7):
        aim, solution = (
            Aim(goal, Outset.of(problem), new={"b5", "b6"}),
            solve(problem, max_evaluations=500, threads=1),
        )
        plan = choose_by_outcome(problem, solution, aim, Effort()).plan
        assert keeps_rules(plan.sequences, **arguments)
        ours, papers = ParallelRefiner(problem, aim).costs([plan.sequences, solution.plan.sequences])
        assert ours.allowed and (ours.total <= papers.total or ours.dates <= papers.dates + 0.01)
        for line, before in nearest_feasible(problem).sequences.items() if goal == "insert_only" else ():
            old = [[each for each in ids if each not in aim.new] for ids in (before, plan.sequences[line])]
            assert old[0] == old[1]


def test_on_parallel_lines_no_other_order_of_one_line_is_cheaper():
    for arguments, problem in parallel_problems(4, blocks=4, rules=0):
        refiner = ParallelRefiner(problem, Aim("balanced", Outset.of(problem), date_guard=False))
        plan = refined(refiner).sequences
        latest = max(timetable(problem, plan), key=lambda row: row.completion.expected).line
        rivals = [
            other
            for other in feasible_plans(arguments)
            if all(ids == plan[line] for line, ids in other.items() if line != latest)
        ]
        own, *costs = refiner.costs([plan, *rivals])
        assert own.total <= 1.02 * min(cost.total for cost in costs)


@pytest.mark.parametrize("goal", GOALS)
def test_an_urgent_block_goes_to_the_line_that_has_it_on_time(goal):
    blocks = block("old", lines=("A",)), Block("new", crisp(100), DueDate(None, None, 300, 300), urgent=True)
    problem = Problem(blocks, lines=(Line("A", crisp(195)), Line("B", crisp(100))))
    refiner = ParallelRefiner(problem, Aim(goal, Outset.of(problem), new={"new"}))
    start = nearest_feasible(problem, {"A": ["new", "old"]})
    assert refiner.improve(start, Effort()).sequences == {"A": ("old",), "B": ("new",)}


def test_a_good_assignment_is_not_passed_over_for_its_risky_order():
    """The long block is best on a line of its own, but that offer leaves the urgent one no slack."""
    blocks = block("a"), block("b"), block("urgent", due=301, urgent=True), block("c"), block("long", 400.0)
    problem = Problem(blocks, lines=(Line("A"), Line("B")))
    refiner = ParallelRefiner(problem, Aim("balanced", Outset.of(problem)))
    plan = refiner.cheapest([{"A": ["a", "b", "urgent", "c"], "B": ["long"]}]).sequences
    assert plan["A"][0] == "urgent" and plan["B"] == ("long",)
