import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from line_model import Block, DueDate, Problem, ProblemError, Triangle, agreement, timetable
from line_model.simulation import relative_error, simulate


def crisp(name, *times, **fields):
    return Block(name, tuple(map(Triangle.crisp, times)), **fields)


def test_a_finished_block_waits_for_the_next_station():
    # a holds station 2 until 11, so b leaves station 1 at 11, and c runs 11-16 and 16-17.
    result = simulate(Problem((crisp("a", 1, 10), crisp("b", 1, 1), crisp("c", 5, 1))), runs=3)
    assert [block.completion.mean for block in result.blocks] == [11, 12, 17]
    assert result.makespan == (17, 17, 17, 17)
    assert result.makespan_error == 0


def test_a_block_does_not_enter_before_its_release():
    problem = Problem((crisp("a", 1, 1, release=100), crisp("b", 1, 1)))
    assert simulate(problem, runs=1).makespan.mean == 103
    assert simulate(problem, ["b", "a"], runs=1).makespan.mean == 102


def test_times_follow_the_triangular_distribution():
    # For the triangle (0, 0, 90), P(x <= t) = 1 - (1 - t/90)², and the mean is 30.
    block = Block("a", (Triangle(0, 0, 90),), due=DueDate(None, None, 45, 60))
    result = simulate(Problem((block,)), runs=200_000)
    assert result.makespan.mean == pytest.approx(30, abs=0.2)
    assert result.makespan.p50 == pytest.approx(90 * (1 - 0.5**0.5), abs=0.3)
    assert result.makespan.p90 == pytest.approx(90 * (1 - 0.1**0.5), abs=0.3)
    assert result.blocks[0].on_time == pytest.approx(3 / 4, abs=0.005)
    assert result.blocks[0].by_latest == pytest.approx(8 / 9, abs=0.005)
    assert result.makespan_error == pytest.approx((30 - 22.5) / 22.5, abs=0.01)


def test_the_time_at_which_a_station_comes_free_is_sampled_too():
    problem = Problem((crisp("a", 0, 10),), (Triangle.crisp(0), Triangle(30, 60, 120)))
    assert simulate(problem, runs=100_000).makespan.mean == pytest.approx(80, abs=0.3)


@pytest.mark.parametrize(
    "due",
    [
        (0, 20, 30, 40),
        (None, None, 5, 25),
        (None, None, 10, 10),
        (10, 10, 10, 10),
        (11, 11, 20, 20),
        (0, 1, 9, 9),
    ],
)
def test_satisfaction_is_the_membership_at_the_completion(due):
    result = simulate(Problem((crisp("a", 10, due=DueDate(*due)), crisp("undated", 1))), runs=2)
    assert result.satisfaction == pytest.approx(agreement(Triangle.crisp(10), DueDate(*due)))
    assert result.blocks[1].on_time is None


def test_with_no_due_dates_satisfaction_is_one():
    assert simulate(Problem((crisp("a", 1),)), runs=1).satisfaction == 1


def test_the_seed_decides_the_runs():
    problem = Problem((Block("a", (Triangle(1, 2, 4),)),))
    assert simulate(problem, runs=50, seed=1) == simulate(problem, runs=50, seed=1)
    assert simulate(problem, runs=50, seed=1).makespan != simulate(problem, runs=50, seed=2).makespan


def test_errors_are_defined_as_in_the_paper():
    assert relative_error(8757, 8960) == pytest.approx(0.0227, abs=5e-5)
    assert relative_error(0.68077, 0.6382) == pytest.approx(0.0667, abs=5e-5)
    assert relative_error(0, 0) == 0
    assert relative_error(0.1, 0) is None


@pytest.mark.parametrize("arguments", [{"runs": 0}, {"runs": 10**9}, {"seed": -1}, {"sequence": ["b"]}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ProblemError, match=next(iter(arguments))):
        simulate(Problem((crisp("a", 1),)), **arguments)


triangles = st.lists(st.integers(0, 50), min_size=3, max_size=3).map(lambda values: Triangle(*sorted(values)))


@hypothesis_settings(max_examples=50)
@given(st.data(), st.integers(1, 4), st.integers(1, 5))
def test_every_run_lies_within_the_fuzzy_timetable(data, stations, count):
    row = st.tuples(*[triangles] * stations)
    blocks = tuple(
        Block(str(number), data.draw(row), release=data.draw(st.none() | st.integers(0, 200)))
        for number in range(count)
    )
    problem = Problem(blocks, data.draw(row))
    result = simulate(problem, runs=30)
    for times, outcome in zip(timetable(problem), result.blocks, strict=True):
        assert times.completion.low - 1e-9 <= outcome.completion.p10
        assert outcome.completion.p90 <= times.completion.high + 1e-9
