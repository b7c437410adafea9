import json

import pytest

from tests.support.messages import START, at, block, minute_of

ORDER = {"id": "u1", "time": at(0), "blocks": [block("7", due=100)]}


def test_an_order_sent_again_is_a_duplicate_even_after_its_block_is_built(rig):
    assert rig.deliver("orders/urgent", ORDER)["status"] == "accepted"
    assert rig.deliver("orders/urgent", ORDER | {"time": at(5)})["status"] == "duplicate"
    rig.event(3, "left", "7", 30)
    rig.restart()
    seq = rig.journal.seq
    assert rig.deliver("orders/urgent", ORDER)["status"] == "duplicate"
    assert (rig.journal.seq, rig.state["waiting"]) == (seq, [])


@pytest.mark.parametrize(
    ("topic", "change"),
    [("orders/urgent", {"blocks": [block("8")]}), ("orders/plan", {})],
    ids=["blocks", "topic"],
)
def test_the_same_id_with_other_content_is_rejected(rig, topic, change):
    rig.deliver("orders/urgent", ORDER)
    assert rig.deliver(topic, ORDER | change)["error"] == "id: 'u1' was already accepted with other content"


def test_a_rejected_order_can_be_sent_again_once_it_is_mended(rig):
    assert rig.deliver("orders/urgent", ORDER | {"blocks": []})["status"] == "rejected"
    assert rig.deliver("orders/urgent", ORDER)["status"] == "accepted"


def test_a_command_sent_again_is_a_duplicate(rig):
    rig.order_plan(block("A"), block("B"))
    statuses = [rig.deliver("commands/cancel", {"id": "c", "block": "A"})["status"] for _ in range(2)]
    assert (statuses, rig.plan["version"]) == (["accepted", "duplicate"], 2)


def test_other_spellings_of_an_order_are_the_same_order(rig):
    rig.deliver("orders/urgent", ORDER)
    due = [None, None, str(int(START + 6000) * 1000), "2026-03-02 10:40:00"]
    spelt = {
        "id": "u1\0",
        "blocks": [{"id": 7, "times": ["10", [10, "10.0", 10], 10.0], "due": due, "hull": "H1"}],
    }
    assert (
        rig.deliver("orders/urgent", b"\xef\xbb\xbf" + json.dumps(spelt).encode() + b"\0\0")["status"]
        == "duplicate"
    )


def test_an_event_may_be_spelt_as_a_plc_spells_it(make_rig):
    rig = make_rig(zone="Asia/Seoul")
    rig.deliver("orders/urgent", ORDER)
    rig.deliver(
        "stations/01/events", b'{"event": "ENTERED\\u0000", "block": 7, "time": "DT#2026-3-2-17:5:0"}\0\0\0'
    )
    assert (rig.occupants, rig.state["time"]) == (["7", None, None], at(5))


def test_events_with_no_time_that_are_sent_again_change_nothing(make_rig):
    rig = make_rig(clock="wall")
    rig.order_plan(block("A"), block("B"))
    events = [(1, "entered", "A"), (1, "left", "A"), (1, "entered", "B")]
    for event in events:
        rig.event(*event)
    seq, rig.wall = rig.journal.seq, START + 600
    for event in events:
        rig.event(*event)
    assert rig.journal.seq == seq
    assert rig.metric("messages_total", kind="event", outcome="duplicate") == 3


@pytest.mark.parametrize(
    ("clock", "wrong"),
    [("wall", 0), ("wall", at(300)), ("events", "1970-01-01T00:10:00"), ("events", at(10**6))],
)
def test_a_wrong_clock_is_flagged_and_later_events_still_count(make_rig, clock, wrong):
    rig = make_rig(clock=clock)
    rig.order_plan(block("A"), block("B"))
    rig.event(1, "entered", "A", time=wrong)
    station = rig.state["stations"][0]
    assert (station["block"], station["clock_suspect"], minute_of(station["free_at"])) == ("A", True, 10)
    assert rig.metric("suspect_times_total") == 1

    rig.wall = START + 12 * 60
    rig.event(1, "entered", "B", 12)
    station = rig.state["stations"][0]
    assert (rig.occupants, station["clock_suspect"], minute_of(station["free_at"])) == (
        ["B", "A", None],
        False,
        22,
    )


def test_with_the_events_clock_a_stamp_hours_ahead_does_not_hide_later_events(rig):
    rig.order_plan(block("A"), block("B"))
    rig.event(1, "entered", "A", 300)
    rig.event(1, "left", "A", 10)
    rig.event(1, "entered", "B", 10)
    assert rig.occupants == ["B", "A", None]
