from line_model import simple_plan, solve
from tests.line_model.examples import block, by, line


def test_urgent_blocks_go_first_by_date_and_those_without_one_lead():
    problem = line(
        block("B", 1),
        block("A", 1, due=by(1)),
        block("later", 1, urgent=True, due=by(9)),
        block("sooner", 1, urgent=True, due=by(5)),
        block("undated", 1, urgent=True),
    )
    assert simple_plan(problem) == ("undated", "sooner", "later", "B", "A")


def test_the_simple_plan_keeps_a_frozen_zone():
    problem = line(block("A", 1, pin=1), block("B", 1, pin=2), block("C", 1), block("U", 1, urgent=True))
    assert simple_plan(problem) == tuple("ABUC")


def test_an_urgent_block_brings_its_predecessors_forward():
    problem = line(
        block("A", 1), block("B", 1), block("C", 1, after=("B",)), block("U", 1, urgent=True, after=("C",))
    )
    assert simple_plan(problem) == tuple("BCUA")


def test_the_guard_stops_the_search_from_giving_up_on_an_urgent_block():
    # U is late wherever it goes, so AICD gains nothing from it, and A is on time only if it goes first.
    problem = line(block("A", 10, due=by(10)), block("U", 10, urgent=True, due=by(5)))
    assert solve(problem, date_guard=False).plan.sequence == ("A", "U")
    assert solve(problem).plan.sequence == ("U", "A")


def test_the_guard_stops_the_search_from_giving_up_on_a_late_block():
    problem = line(block("late", 10, due=by(5)), block("B", 10, due=by(10, 20)))
    assert solve(problem, date_guard=False).plan.sequence == ("B", "late")
    assert solve(problem).plan.sequence == ("late", "B")
