import pytest

from tests.support.messages import at, block, minute_of

FUZZY = [[8, 10, 14], [18, 20, 26], [4, 5, 6]]


@pytest.fixture
def line(rig):
    rig.order_plan(block("A", FUZZY), block("B", FUZZY), block("C", FUZZY))
    rig.event(1, "entered", "A", 0)
    return rig


def free_at(rig, minute):
    """When each station comes free, in minutes from the start, as forecast at a minute."""
    rig.event(3, "up", minute=minute)  # only moves the clock
    rig.engine.refresh_view()
    return [[minute + value for value in each] for each in rig.engine.view.situation.line.free_at]


def test_the_forecast_runs_from_the_observed_entry(line):
    assert free_at(line, 3) == [[8, 10, 14], [26, 30, 40], [30, 35, 46]]


def test_an_observed_time_is_crisp(line):
    line.event(1, "left", "A", 12)
    assert free_at(line, 12) == [[12, 12, 12], [30, 32, 38], [34, 37, 44]]


def test_an_overrun_never_puts_the_forecast_in_the_past(line):
    assert free_at(line, 9)[0] == [9, 10, 14]
    assert free_at(line, 100) == [[100, 100, 100], [118, 120, 126], [122, 125, 132]]


def test_a_finished_block_holds_its_station_until_the_next_is_empty(line):
    line.event(1, "entered", "B", 10)
    line.event(1, "finished", "B", 19)
    assert free_at(line, 19)[0] == [28, 30, 36]  # A entered station 2 at 10


def test_a_breakdown_adds_its_repair_to_the_work_that_was_left(line):
    line.event(1, "down", minute=4, repair=[30, 40, 60])
    assert free_at(line, 20)[0] == [38, 50, 74]  # 4 + repair + (time - 4)
    assert line.state["stations"][0]["state"] == "down"


def test_time_spent_down_is_not_work(line):
    line.event(1, "down", minute=4, repair=500)
    line.event(1, "up", minute=24)
    assert free_at(line, 25)[0] == [28, 30, 34]
    assert line.state["stations"][0]["state"] == "working"


def test_an_empty_station_that_is_down_blocks_the_one_before(line):
    line.event(2, "down", minute=5)
    assert free_at(line, 5)[:2] == [[65, 65, 65], [83, 85, 91]]  # the default repair is 60


def test_an_overdue_repair_is_forecast_to_end_now(line):
    line.event(1, "down", minute=4, repair=10)
    assert free_at(line, 100)[0] == [104, 106, 110]


def test_down_and_up_converge_in_either_order_and_when_repeated(line):
    for event, minute in [("up", 24), ("down", 4), ("down", 4), ("up", 24), ("down", 4)]:
        line.event(1, event, minute=minute)
    assert free_at(line, 25)[0] == [28, 30, 34]


def test_a_station_that_finishes_a_block_is_up_although_it_never_said_so(line):
    line.event(1, "down", minute=4)
    line.event(1, "finished", "A", 30)
    assert line.state["stations"][0]["state"] == "blocked"


def test_down_with_no_time_is_not_doubled_and_can_happen_again(line):
    line.event(1, "down", repair=30)
    seq = line.journal.seq
    line.event(1, "down", repair=30)
    assert line.journal.seq == seq
    line.event(1, "up")
    line.event(1, "down", repair=30)
    assert line.state["stations"][0]["state"] == "down"


def test_the_state_forecasts_every_completion(line):
    completions = [minute_of(each["completion_time"]) for each in line.state["forecast"]]
    assert completions == [35, 55, 75]  # station 2 is the bottleneck, at 20 a block
    assert line.state["forecast"][0]["completion_range"] == [at(30), at(46)]
