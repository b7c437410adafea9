import pytest

from line_model import Problem, Triangle, evaluate, timetable
from tests.line_model.data import taillard, taillard_rows
from tests.line_model.examples import block, line


def likely_events(problem, sequence=None):
    return [[time.likely for time in (*row.starts, row.completion)] for row in timetable(problem, sequence)]


def test_a_finished_block_holds_its_station_until_the_next_is_empty():
    # B is done with station 1 at 2, but A has station 2 until 6. So C cannot enter before 6.
    problem = line(block("A", 1, 5), block("B", 1, 1), block("C", 2, 1))
    assert likely_events(problem) == [[0, 1, 6], [1, 6, 7], [6, 8, 9]]


def test_the_first_block_waits_for_each_station_even_if_they_come_free_out_of_order():
    assert likely_events(line(block("A", 1, 1, 1), free_at=(10, 20, 5))) == [[10, 20, 21, 22]]


def test_a_block_cannot_enter_before_its_release_and_holds_up_those_behind():
    problem = line(block("A", 2), block("B", 3, release=10), block("C", 1, release=4))
    assert likely_events(problem) == [[0, 2], [10, 13], [13, 14]]


def test_a_release_cuts_off_only_the_part_of_a_fuzzy_start_that_is_before_it():
    rows = timetable(line(block("A", (2, 4, 8)), block("B", 1, release=5)))
    assert rows[1].starts == (Triangle(5, 5, 8),)


def test_no_blocks_have_no_times():
    assert timetable(Problem(())) == []


@pytest.mark.parametrize("row", taillard_rows("sequences.csv"), ids=lambda row: row["instance"])
def test_published_job_orders_have_their_published_makespans(row):
    score = evaluate(taillard(row["instance"]), row["sequence_1based"].split())
    assert score.makespan == Triangle.crisp(int(row["makespan"]))
