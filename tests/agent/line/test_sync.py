import pytest

from tests.support.messages import at, block


@pytest.fixture
def line(rig):
    """C, B and A are on stations 1, 2 and 3, and D and E wait."""
    rig.order_plan(*map(block, "ABCDE"))
    for minute, name in enumerate("ABC"):
        rig.event(1, "entered", name, 10 * minute)
    return rig


def sync(rig, *stations, **fields):
    rig.accept("commands/sync", stations=stations, time=at(25), **fields)


def test_blocks_that_the_operator_no_longer_sees_are_built(line):
    sync(line, None, "D", "C", finished=["D"])
    assert (line.occupants, line.state["built"], line.state["waiting"]) == ([None, "D", "C"], 2, ["E"])
    assert line.state["stations"][1]["state"] == "blocked"
    assert (line.plan["reason"], line.plan["sequence"]) == ("sync", ["E"])


def test_a_finished_block_stays_where_it_is_stated_on_a_line_that_has_reported_nothing(rig):
    sync(rig, None, "A", None, finished=["A"])
    assert rig.occupants == [None, "A", None]


def test_an_empty_line_can_be_stated(line):
    sync(line, None, None, None)
    assert (line.occupants, line.state["built"]) == ([None, None, None], 3)


def test_a_block_behind_one_that_is_still_there_goes_back_to_waiting(line):
    sync(line, None, "B", "A")
    assert line.next == {"version": 2, "block": "C", "hold": False, "ready": True}
    line.event(1, "entered", "C", 20)  # the false report, sent again
    assert line.occupants == [None, "B", "A"]
    line.event(1, "entered", "C", 30)
    assert line.occupants == ["C", "B", "A"]


def test_the_operator_can_send_a_block_back_to_waiting(line):
    sync(line, None, None, None, waiting=["C"])
    assert (line.state["waiting"], line.state["built"]) == (["C", "D", "E"], 2)


def test_a_stated_order_outlasts_the_earlier_reports(line):
    sync(line, "B", "C", "A")
    line.event(1, "finished", "B", 30)
    line.event(2, "finished", "C", 31)
    assert line.occupants == ["B", "C", "A"]


def test_a_block_counts_as_built_before_the_sync_once_its_reports_show_that(line):
    sync(line, "C", "B", "A")
    line.event(1, "entered", "D", -30)
    assert line.occupants[0] == "D"  # one old time may be a clock that was set back
    for station, event, minute in [(2, "entered", -20), (3, "entered", -10), (3, "left", 0)]:
        line.event(station, event, "D", minute)
    assert (line.occupants, line.state["waiting"], line.state["built"]) == (["C", "B", "A"], ["E"], 1)


def test_sync_clears_a_possible_gap(line):
    for _ in range(2):
        line.engine.session_started(resumed=False)
    assert line.state["possible_gap"] == at(20)
    sync(line, "C", "B", "A")
    assert line.state["possible_gap"] is None


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"stations": ["A"]}, "stations: 1 given, but the line has 3"),
        ({"stations": ["A", "A", None]}, "stations: block 'A' is on more than one"),
        ({"stations": [None] * 3, "finished": ["A"]}, "finished: block 'A' is on no station"),
        ({"stations": ["A", None, None], "waiting": ["A"]}, "waiting: block 'A' is also on a station"),
        ({"stations": [None] * 3, "waiting": ["Q"]}, "waiting: block 'Q' is not"),
    ],
)
def test_an_impossible_statement_is_refused(line, fields, error):
    assert error in line.refuse("commands/sync", **fields)
