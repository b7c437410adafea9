import random
import threading
from dataclasses import replace
from itertools import permutations

import pytest

from line_model import Block, DueDate, Problem, Triangle, simple_plan, timetable, violations
from line_model.risk.aim import Aim, Effort
from line_model.risk.outset import Outset
from line_model.risk.refinement import Refiner

GOALS = ["balanced", "fewest_late", "insert_only"]


def random_problem(seed, count):
    """Its present order keeps its pins and precedences, and its last two blocks are urgent."""
    chance, blocks = random.Random(seed), []
    for number in range(count):
        times = tuple(Triangle(0.9 * each, each, 1.3 * each) for each in chance.sample(range(50, 150), 3))
        due = chance.uniform(300, 130 * count)
        blocks.append(
            Block(
                str(number),
                times,
                DueDate(None, None, due, due + 200) if chance.random() < 0.9 else None,
                urgent=number >= count - 2,
                release=chance.uniform(0, 400) if chance.random() < 0.2 else None,
                after=(str(chance.randrange(number)),) if number and chance.random() < 0.15 else (),
                pin=number + 1 if chance.random() < 0.1 else None,
            )
        )
    return Problem(tuple(blocks))


def refiner_for(problem, goal, **fields):
    new = {block.id for block in problem.blocks if block.urgent}
    return Refiner(problem, Aim(goal, Outset.of(problem), **{"new": new} | fields))


@pytest.mark.parametrize("goal", GOALS)
def test_small_problems_get_the_cheapest_order_there_is(goal):
    for seed in range(15):
        problem = random_problem(seed, 6)
        refiner = refiner_for(problem, goal)
        least = min(cost.total for cost in refiner.costs(list(permutations(problem.numbers))) if cost.allowed)
        (found,) = refiner.costs([refiner.improve(refiner.cheapest(), Effort())])
        assert found.total == pytest.approx(least), seed


def keeps_guard(problem, sequence, takt):
    """No urgent block is late, but for one that the simple plan has late, which may wait for the other."""
    urgent = [block for block in problem.blocks if block.urgent and block.due]
    ours, simple = (
        {row.id: row.completion.expected for row in timetable(problem, each)}
        for each in (sequence, simple_plan(problem))
    )
    return all(
        ours[block.id]
        <= 1e-4
        + (
            date
            if simple[block.id] <= (date := block.due.wanted_by)
            else simple[block.id] + takt * (len(urgent) - 1)
        )
        for block in urgent
    )


def test_the_kernels_allow_exactly_the_orders_that_the_plain_rules_do():
    for seed in range(8):
        problem = random_problem(seed, 5)
        orders, takt = list(permutations(problem.numbers)), refiner_for(problem, "balanced").takt
        allowed = [not violations(problem, each) and keeps_guard(problem, each, takt) for each in orders]
        assert [cost.allowed for cost in refiner_for(problem, "balanced").costs(orders)] == allowed
        unguarded = refiner_for(problem, "balanced", date_guard=False).costs(orders)
        assert [cost.allowed for cost in unguarded] == [not violations(problem, each) for each in orders]


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("count", [2, 25, 90])
def test_a_refined_order_keeps_every_rule_is_no_worse_and_is_repeatable(goal, count):
    for seed in range(3):
        problem = random_problem(seed, count)
        refiner = refiner_for(problem, goal)
        start, effort = refiner.cheapest(), Effort(seed=seed, glance=True)
        refined = refiner.improve(start, effort)
        before, after = refiner.costs([start, refined])
        assert not violations(problem, refined) and after.allowed and after.total <= before.total
        assert refined == refiner_for(problem, goal).improve(start, effort)
        if goal == "insert_only":
            assert [block for block in refined if int(block) < count - 2] == list(map(str, range(count - 2)))


def test_the_choice_does_not_depend_on_the_size_of_the_blocks():
    def scaled(block):
        times = tuple(Triangle(*(8 * each for each in time)) for time in block.times)
        due = block.due and DueDate(None, None, 8 * block.due.wanted_by, 8 * block.due.latest)
        return replace(block, times=times, due=due, release=block.release and 8 * block.release)

    small = random_problem(1, 12)
    large, usual = Problem(tuple(map(scaled, small.blocks))), Aim("balanced", Outset.of(small)).conditions
    slower = replace(
        usual,
        breakdown_rate=usual.breakdown_rate / 8,
        urgent_rate=usual.urgent_rate / 8,
        repair_minutes=8 * usual.repair_minutes,
    )
    orders = [tuple(small.numbers), simple_plan(small)]
    costs = [cost.total for cost in refiner_for(large, "balanced", conditions=slower).costs(orders)]
    assert costs == pytest.approx([cost.total for cost in refiner_for(small, "balanced").costs(orders)])


def test_with_no_time_or_after_a_cancel_the_start_is_the_answer():
    refiner, cancel = refiner_for(random_problem(0, 25), "balanced"), threading.Event()
    cancel.set()
    start = refiner.cheapest()
    assert (
        refiner.improve(start, Effort(seconds=0.0)) == refiner.improve(start, Effort(cancel=cancel)) == start
    )
    assert refiner.improve(start, Effort()) != start
