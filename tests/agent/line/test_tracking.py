import pytest

from agent.line.tracking import BUILT_BLOCKS_KEPT
from tests.support.messages import block


@pytest.fixture
def line(rig):
    rig.order_plan(*map(block, "ABCD"))
    return rig


def states(rig):
    return [station["state"] for station in rig.state["stations"]]


def test_a_block_is_working_then_blocked_then_on_the_next_station(line):
    line.event(1, "entered", "A", 0)
    assert (line.occupants, states(line)) == (["A", None, None], ["working", "idle", "idle"])
    line.event(1, "finished", "A", 10)
    assert states(line) == ["blocked", "idle", "idle"]
    line.event(1, "left", "A", 11)
    assert (line.occupants, states(line)) == ([None, "A", None], ["idle", "working", "idle"])
    assert line.next == {"version": 1, "block": "B", "hold": False, "ready": True}


def test_entering_a_station_pushes_the_blocks_ahead_on(line):
    for minute, name in enumerate("ABCD"):
        line.event(1, "entered", name, 10 * minute)
    assert (line.occupants, line.state["built"]) == (["D", "C", "B"], 1)


def test_a_line_that_reports_only_finishing_is_followed(line):
    line.event(1, "finished", "A", 10)
    line.event(2, "finished", "A", 20)
    line.event(1, "finished", "B", 20)
    assert line.occupants == [None, "B", "A"]
    line.event(2, "finished", "B", 30)
    assert states(line) == ["idle", "blocked", "working"]
    line.event(3, "finished", "A", 35)
    assert (line.occupants, line.state["built"]) == ([None, None, "B"], 1)


def test_a_finished_block_stays_on_the_last_station_only_if_exits_are_reported(line):
    line.event(3, "finished", "A", 30)
    assert line.occupants == [None, None, None]
    line.event(3, "left", "A", 31)
    line.event(3, "finished", "B", 40)
    assert line.occupants == [None, None, "B"]


def test_a_late_event_does_not_move_a_block_back(line):
    line.event(3, "entered", "A", 20)
    line.event(1, "entered", "A", 0)
    line.event(1, "left", "A", 10)
    assert line.occupants == [None, None, "A"]


def test_a_block_whose_first_events_were_late_is_put_ahead_and_the_hold_is_lifted(line):
    line.event(1, "entered", "B", 10)
    assert line.next["hold"]
    line.event(2, "entered", "A", 10)
    assert line.occupants == ["B", "A", None]
    assert line.next == {"version": 1, "block": "C", "hold": False, "ready": True}


def test_reported_times_put_blocks_in_their_true_order(line):
    line.event(1, "entered", "A", 10)
    line.event(1, "entered", "C", 0)
    assert line.occupants == ["A", "C", None]


def test_one_station_with_a_slow_clock_is_outvoted(line):
    line.event(1, "entered", "A", 500)
    line.event(1, "entered", "B", 210)
    for station, name, minute in [(2, "A", 510), (3, "A", 520), (2, "B", 520)]:
        line.event(station, "entered", name, minute)
    assert line.occupants == [None, "B", "A"]


def test_blocks_found_on_the_line_at_start_up_keep_their_stations(rig):
    for minute, (station, name) in enumerate([(1, "Z"), (3, "X"), (2, "Y")]):
        rig.event(station, "entered", name, minute)
    assert rig.occupants == ["Z", "Y", "X"]


def test_an_unknown_block_is_flagged_and_has_typical_times(rig):
    rig.order_plan(block("A", (10, 20, 30)), block("B", (12, 22, 32)), block("C", (90, 90, 90)))
    rig.event(1, "entered", "stranger", 0)
    stranger = rig.state["forecast"][0]
    assert (stranger["unknown"], stranger["completion_time"]) == (
        True,
        "2026-03-02T09:06:00Z",
    )  # 12 + 22 + 32
    assert rig.metric("unknown_blocks") == 1


def test_an_order_that_comes_after_its_block_entered_does_not_plan_it_again(rig):
    rig.event(1, "entered", "A", 0)
    rig.order_plan(block("A"), block("B"))
    rig.event(1, "left", "A", 10)
    assert rig.plan["sequence"] == ["B"]
    assert not rig.state["forecast"][0]["unknown"]


def test_a_block_built_long_ago_is_neither_tracked_nor_ordered_again(rig):
    names = [f"b{number}" for number in range(BUILT_BLOCKS_KEPT + 10)]
    rig.order_plan(*map(block, names))
    for minute, name in enumerate(names):
        rig.event(1, "entered", name, minute)
    rig.restart()
    before = rig.state
    assert rig.journal.state.tracker.find("b0") is None
    rig.event(1, "entered", "b0")
    assert rig.state == before
    assert "already entered" in rig.refuse("orders/urgent", blocks=[block("b0")])
