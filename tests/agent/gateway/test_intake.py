"""Gateway messages through the engine and its journal."""

import pytest
from structlog.testing import capture_logs

from tests.agent.gateway.bench import kepware_gateway, reading
from tests.agent.gateway.senders import BLOCKS, SENDERS, STORY, example, outline
from tests.support.messages import START, block


@pytest.fixture
def rig(make_rig):
    rig = make_rig(gateways=[kepware_gateway()], clock="wall")
    rig.order_plan(block("A"), block("B"))
    rig.wall = START + 3600
    return rig


def send(rig, minute, **values):
    readings = [reading(tag, value, minute) for tag, value in values.items()]
    return rig.deliver("plc", {"values": readings}, absolute=True)


def counted(rig, outcome):
    return rig.metric("messages_total", kind="gateway", outcome=outcome)


@pytest.mark.parametrize("name", SENDERS)
def test_tags_lead_to_the_same_state_as_events_across_restarts(name, make_rig):
    sender = SENDERS[name]
    native, rig = make_rig(), make_rig(**example(sender.example))
    for each in (native, rig):
        each.order_plan(*map(block, BLOCKS))
    for minute, station, event, block_id in STORY:
        native.event(station, event, block_id, minute)
    for index, (topic, payload) in enumerate(sender.messages()):
        rig.deliver(topic, payload, absolute=True)
        if index % 11 == 10:
            rig.restart()
    assert outline(rig.state) == ([("down", "007"), ("blocked", "2"), ("idle", None)], ["4"], 1)
    assert rig.state | {"zone": "UTC"} == native.state or not sender.timed


def test_cyclic_resends_do_not_grow_the_journal_but_show_that_the_station_is_alive(rig):
    send(rig, 0, id1="A", occ1=True)
    rig.restart()
    seq = rig.journal.seq
    for minute in range(1, 21):
        send(rig, minute, id1="A", occ1=True)
    assert (rig.journal.seq, counted(rig, "duplicate"), rig.occupants) == (seq, 20, ["A", None, None])
    assert rig.metric("station_silence_seconds", station="2") > rig.metric(
        "station_silence_seconds", station="1"
    )


def test_a_spent_id_is_still_spent_after_a_restart(rig):
    send(rig, 0, id1="A", occ1=True)
    send(rig, 5, occ1=False)
    rig.restart()
    send(rig, 6, id1="A", occ1=True)
    assert rig.occupants == [None, "A", None]
    send(rig, 7, id1="B")
    assert rig.occupants == ["B", "A", None]


@pytest.mark.parametrize("wrong", [-START / 60, 600], ids=["1970", "hours ahead"])
def test_a_wrong_clock_is_flagged_until_it_is_right(rig, wrong):
    send(rig, wrong, id1="A", occ1=True)
    assert rig.state["stations"][0]["clock_suspect"]
    rig.wall += 120
    send(rig, 61, fin1=True, id1="A")
    assert (rig.state["stations"][0]["state"], rig.state["stations"][0]["clock_suspect"]) == (
        "blocked",
        False,
    )


@pytest.mark.parametrize(
    ("payload", "cause"),
    [
        (b'{"values": [', "payload: not JSON"),
        (b"\xff\xd8\xff", "not valid UTF-8"),
        (b"[" * 100 + b"]" * 100, "nested deeper"),
        ({"vals": []}, "payload: expected a list of objects with 'id' at 'values'"),
        ({"values": [reading("occ1", "maybe")]}, "'maybe' is not a bit"),
        ({"values": [reading("id1", 1.5)]}, "1.5 is not a block id"),
    ],
)
def test_a_malformed_payload_is_counted_each_time_and_logged_once(rig, payload, cause):
    seq = rig.journal.seq
    with capture_logs() as logs:
        replies = [rig.deliver("plc", payload, absolute=True) for _ in range(3)]
    assert (replies, counted(rig, "rejected"), rig.journal.seq) == ([None] * 3, 3, seq)
    assert [(line["topic"], cause in line["cause"]) for line in logs] == [("plc", True)]
    send(rig, 0, id1="A", occ1=True)
    assert rig.occupants[0] == "A"


def test_native_events_and_other_topics_go_their_own_ways(rig):
    rig.event(1, "entered", "A", 0)
    rig.deliver("plc/other", {"values": [reading("id1", "B")]}, absolute=True)
    assert (rig.occupants[0], rig.metric("messages_total", kind="other", outcome="ignored")) == ("A", 1)


def test_bare_next_puts_the_hold_on_first_and_takes_it_off_last(make_rig):
    rig, sent = make_rig(bare_next=True), []
    rig.order_plan(block("A"), block("B"))
    rig.event(1, "entered", "A", 0)
    assert [rig.published[f"next/{name}"][-1] for name in ("version", "block", "hold")] == ["1", "B", "false"]
    retain = rig.retain
    rig.retain = lambda topic, payload: (sent.append((topic, payload)), retain(topic, payload))
    rig.order_urgent(block("U", due=45), minute=1)
    rig.event(1, "left", "A", 10)
    assert [each for each in sent if each[0].startswith("next/")] == [
        ("next/hold", "true"),
        ("next/version", "2"),
        ("next/block", "U"),
        ("next/hold", "false"),
    ]


def test_bare_ready_goes_off_before_the_block_changes(make_rig):
    rig, sent = make_rig(bare_next=True), []
    rig.order_plan(block("A"), block("B", release=START + 3600))
    rig.retain = lambda topic, payload: sent.append((topic, payload))
    rig.event(1, "entered", "A", 0)
    assert sent[1:] == [("next/ready", "false"), ("next/block", "B")]
