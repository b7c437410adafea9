import numpy as np
import pytest

from line_model import Triangle, timetable
from line_model.layout import LineLayout
from line_model.recurrence import BlockingLine, FuzzyBlockingLine
from tests.line_model.examples import awkward_problem

THREE = LineLayout(3)


def test_a_finished_block_holds_its_station_until_the_next_is_free():
    line = BlockingLine(THREE, [0, 50, 0], max)
    assert line.enter([10, 20, 30]) == [0, 50, 70, 100]
    assert line.free_at == [50, 70, 100]


def test_a_block_on_the_line_goes_on_from_its_station_and_leaves_earlier_ones_alone():
    line = BlockingLine(THREE, [0, 0, 40], max)
    assert line.resume(1, 5, [10, 20, 30]) == [40, 70]
    assert line.free_at == [0, 40, 70]


def test_a_station_under_repair_is_not_freed_by_its_block_leaving():
    line = BlockingLine(THREE, [90, 0, 0], max)
    assert line.resume(0, 0, [10, 20, 30]) == [0, 20, 50]
    assert line.enter([1, 1, 1])[0] == 90


def test_each_run_of_an_array_is_timed_on_its_own():
    line = BlockingLine(LineLayout(2), np.array([[0.0, 0.0], [5.0, 50.0]]), np.maximum)
    events = line.enter(np.array([[10.0, 10.0], [1.0, 2.0]]), release=3)
    assert np.array(events).T.tolist() == [[3, 13, 14], [3, 50, 52]]


@pytest.mark.parametrize("seed", range(20))
def test_resuming_a_block_on_the_first_station_gives_its_timetable(seed):
    problem = awkward_problem(seed, blocks=6)
    line = FuzzyBlockingLine(problem.layout, problem.free_at)
    for block, row in zip(problem.blocks, timetable(problem), strict=True):
        departures = line.resume(0, row.starts[0].plus(block.times[0]), block.times)
        assert departures == line.free_at == (*row.starts[1:], row.completion)
        assert all(type(time) is Triangle for time in departures)


def test_stations_are_numbered_unless_they_are_named():
    assert LineLayout(2).station_names == ("station_1", "station_2")
    assert LineLayout(2, ("cut", "weld")).station_names == ("cut", "weld")
