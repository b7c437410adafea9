"""Timing, scoring and simulating a given plan on parallel lines."""

import copy
import pickle
from dataclasses import asdict, replace

import pytest

from line_model import (
    Block,
    Line,
    Problem,
    ProblemError,
    Triangle,
    evaluate,
    simple_plan,
    simulate,
    timetable,
)
from line_model.assignment.split import line_problems
from tests.line_model.lines.cases import crisp, random_arguments

TWO = Line("A"), Line("B")


def blocks(**changes):
    """Three blocks for two stations. On one line in this order they complete at 30, 35 and 45."""
    times = {"x": crisp(10, 20), "y": crisp(5, 5), "z": crisp(10, 5)}
    return tuple(Block(name, times[name], **changes.get(name, {})) for name in times)


def entries(problem, plan=None):
    return [(row.id, row.line, row.starts[0].likely) for row in timetable(problem, plan)]


def test_a_plain_sequence_sends_each_block_where_it_is_done_first():
    score = evaluate(Problem(blocks(), lines=TWO))
    assert score.sequences == {"A": ("x",), "B": ("y", "z")}
    assert (score.sequence, score.makespan.likely) == (("x", "y", "z"), 30)


def test_a_block_goes_only_to_its_allowed_lines_and_a_follower_with_its_leader():
    assert evaluate(Problem(blocks(z={"lines": ("A",)}), lines=TWO)).sequences["A"] == ("x", "z")
    assert evaluate(Problem(blocks(z={"follows": "x"}), lines=TWO)).sequences == {
        "A": ("x", "z"),
        "B": ("y",),
    }


def test_rows_come_in_order_of_entry_behind_each_lines_own_state():
    problem = Problem(blocks(), lines=(Line("A", crisp(7, 7)), Line("B")))
    assert entries(problem, {"A": ["y"], "B": ["z", "x"]}) == [("z", "B", 0), ("y", "A", 7), ("x", "B", 10)]


def test_a_line_with_no_state_of_its_own_has_the_problems():
    problem = Problem(blocks(), crisp(100, 100), lines=(Line("A"), Line("B", crisp(3, 3))))
    assert entries(problem, {"A": ["y"], "B": ["z", "x"]})[::2] == [("z", "B", 3), ("y", "A", 100)]


def test_a_block_waits_for_the_one_that_it_is_after_on_another_line():
    problem = Problem(blocks(z={"after": ("y",)}), lines=TWO)
    plan = {"A": ["z"], "B": ["x", "y"]}
    assert entries(problem, plan) == [("x", "B", 0), ("y", "B", 10), ("z", "A", 10)]
    assert simulate(problem, plan, runs=3).blocks[-1].completion.mean == 25
    assert [block.release for block in line_problems(problem, plan)["A"].blocks] == [10]


def test_the_makespan_is_the_maximum_of_each_figure_over_the_lines():
    steady, doubtful = Block("s", (Triangle(9, 10, 11),)), Block("d", (Triangle(5, 8, 20),))
    problem = Problem((steady, doubtful), lines=TWO)
    assert evaluate(problem).makespan == Triangle(9, 10, 20)
    makespans = simulate(problem, runs=2000).makespans
    assert 9 <= makespans.min() < 9.5 and 18 < makespans.max() <= 20


def test_a_busy_line_counts_only_if_it_takes_a_block_or_there_are_none():
    problem = Problem(blocks(), lines=(Line("A"), Line("B", crisp(900, 900))))
    assert evaluate(problem).sequences == {"A": ("x", "y", "z"), "B": ()}
    assert evaluate(problem).makespan.likely == simulate(problem, runs=2).makespan.mean == 45
    empty = replace(problem, blocks=())
    assert evaluate(empty).makespan.likely == simulate(empty, runs=2).makespan.mean == 900


def test_a_scores_sequence_remembers_its_lines_and_a_list_of_it_does_not():
    problem = Problem(blocks(), lines=TWO)
    score = evaluate(problem, {"B": ["x", "y", "z"]})
    for kept in score, copy.deepcopy(score), pickle.loads(pickle.dumps(score)):
        assert evaluate(problem, kept.sequence) == evaluate(problem, kept.sequences) == score
    assert evaluate(problem, list(score.sequence)) == evaluate(problem) != score
    assert asdict(score)["sequence"] == ("x", "y", "z")
    assert evaluate(Problem(blocks()), score.sequence).makespan.likely == 45


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"A": ["x"], "C": ["y", "z"]}, "unknown lines: C"),
        ({"A": ["x", "y"], "B": ["y"]}, "repeated: y; missing: z"),
        ({"A": "xyz"}, "line A must have a list"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(plan, message):
    with pytest.raises(ProblemError, match=message):
        evaluate(Problem(blocks(), lines=TWO), plan)


def test_a_plan_with_lines_is_refused_by_a_problem_with_none():
    with pytest.raises(ProblemError, match=r"names lines \(A\), but the problem has none"):
        evaluate(Problem(blocks()), {"A": ["x", "y", "z"]})


@pytest.mark.parametrize("seed", range(10))
def test_each_line_is_timed_as_it_would_be_alone(seed):
    problem = Problem(**random_arguments(seed, blocks=9, lines=3, rules=0))
    rows = timetable(problem, plan := simple_plan(problem))
    for line in problem.lines:
        mine = [replace(row, line=None) for row in rows if row.line == line.name]
        alone = Problem(
            tuple(problem.blocks[problem.numbers[row.id]] for row in mine),
            line.station_free_at,
            buffers=problem.buffers,
            buffer_free_at=line.buffer_free_at,
        )
        assert mine == timetable(alone) == timetable(line_problems(problem, plan)[line.name])


@pytest.mark.parametrize("seed", range(5))
def test_one_named_line_is_simulated_as_the_ordinary_one(seed):
    named = Problem(**random_arguments(seed, lines=1, rules=0))
    [ordinary] = line_problems(named, None).values()
    ours, theirs = simulate(named, runs=50, seed=seed), simulate(ordinary, runs=50, seed=seed)
    assert (ours.blocks, ours.makespan) == (theirs.blocks, theirs.makespan)
