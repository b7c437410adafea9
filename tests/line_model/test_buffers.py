import random
from dataclasses import replace

import pytest

from line_model import Problem, ProblemError, Triangle, evaluate, simulate, timetable
from line_model.layout import LineLayout
from line_model.recurrence import BlockingLine, FuzzyBlockingLine
from tests.line_model.buffered import with_buffers, with_zero_time_stations
from tests.line_model.examples import awkward_problem, block

T = Triangle.crisp


def test_a_block_leaves_for_a_free_place_and_holds_its_station_when_there_is_none():
    # B waits in the one place from 2 to 6. C is done at 3, but cannot leave before B has.
    problem = Problem((block("A", 1, 5), block("B", 1, 1), block("C", 1, 1)), buffers=(1,))
    rows = timetable(problem)
    assert [[time.likely for time in row.starts] for row in rows] == [[0, 1], [1, 6], [2, 7]]
    assert [[time.likely for time in row.departures] for row in rows] == [[1, 6], [2, 7], [6, 8]]
    assert simulate(problem, runs=3).makespan.mean == 8


@pytest.mark.parametrize("seed", range(40))
def test_a_place_acts_as_a_station_that_takes_no_time(seed):
    problem = with_buffers(awkward_problem(seed, blocks=9), seed)
    twin, real = with_zero_time_stations(problem)
    for row, other in zip(timetable(problem), timetable(twin), strict=True):
        assert row.starts == tuple(other.starts[station] for station in real)
        assert row.departures == tuple(other.departures[station] for station in real)


@pytest.mark.parametrize("seed", range(20))
def test_the_state_behind_some_blocks_times_the_rest_as_the_whole_sequence_does(seed):
    problem = with_buffers(awkward_problem(seed, blocks=9), seed)
    cut = random.Random(seed).randrange(9)
    line = FuzzyBlockingLine(problem.layout, problem.free_at, problem.buffer_free_at)
    for each in problem.blocks[:cut]:
        line.enter(each.times, each.release)
    rest = Problem(problem.blocks[cut:], line.free_at, (), problem.buffers, line.buffer_free_at)
    assert timetable(rest) == timetable(problem)[cut:]


@pytest.mark.parametrize("seed", range(20))
def test_a_simulation_of_crisp_times_is_the_timetable(seed):
    fuzzy = awkward_problem(seed, blocks=9)
    blocks = tuple(replace(each, times=tuple(T(time.low) for time in each.times)) for each in fuzzy.blocks)
    problem = with_buffers(Problem(blocks, tuple(T(time.low) for time in fuzzy.free_at)), seed)
    completions = [outcome.completion.mean for outcome in simulate(problem, runs=2).blocks]
    assert completions == [row.completion.likely for row in timetable(problem)]


def test_blocks_on_the_line_go_on_from_their_stations_and_places():
    line = BlockingLine(LineLayout(2, buffers=(1,)), [0, 0], max)
    assert line.resume(1, 10, [1, 20]) == [10]
    assert line.resume_before(1, [1, 20]) == [30]
    assert line.resume(0, 2, [5, 20]) == [10, 50]
    assert (line.started_at[1], line.buffer_free_at) == (30, [[30]])


def test_a_score_can_be_kept_in_a_set():
    problem = Problem((block("A", 1, 5),), buffers=(10**30,))
    assert len({evaluate(problem), evaluate(problem)}) == 1


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"buffers": (1, 1)}, "buffers has 2 entries, but 2 stations need 1"),
        ({"buffers": (-1,)}, "buffers after station 1 must be a whole number"),
        ({"buffers": (1.5,)}, "buffers after station 1 must be a whole number"),
        ({"buffer_free_at": ((T(1),),)}, "buffer_free_at after station 1 has 1 times for 0 places"),
        ({"buffers": (2,), "buffer_free_at": ((), ())}, "buffer_free_at has 2 entries for 1 gaps"),
        ({"buffers": (2,), "buffer_free_at": ((T(2), T(1)),)}, "earliest time first"),
        ({"buffers": (2,), "buffer_free_at": ((3,),)}, "after station 1 must be a Triangle"),
    ],
)
def test_buffers_that_do_not_fit_the_line_are_refused(fields, message):
    with pytest.raises(ProblemError, match=message):
        Problem((block("A", 1, 5),), **fields)
