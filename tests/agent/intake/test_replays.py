"""Retained messages that the broker sends again. tests/end_to_end/test_retained.py has them on a real one."""

import json
import time

import pytest

from agent.intake.topics import Incoming
from tests.support.messages import block

GATEWAY = {"preset": "node-red", "topics": "plc/#", "stations": {"2": {"fault": "plc/2/fault"}}}
either_way = pytest.mark.parametrize("also_queued", [True, False], ids=["session kept", "session lost"])


@pytest.fixture
def rig(make_rig):
    rig = make_rig(gateways=[GATEWAY])
    rig.engine.session_started(resumed=False)
    rig.order_plan(block("a"), block("b"))
    return rig


def replay(rig, topic, payload, also_queued, restart=True):
    """Say whether it changed anything."""
    if restart:
        rig.restart()
    topic = topic if topic.startswith("plc/") else rig.settings.topic_root + topic
    seq = rig.journal.seq
    rig.engine.process([Incoming(topic, json.dumps(payload).encode(), time.monotonic(), True, also_queued)])
    return rig.journal.seq != seq


@either_way
def test_a_breakdown_that_was_repaired_does_not_come_back(rig, also_queued):
    rig.deliver("stations/2/events", down := {"event": "down"})
    rig.event(2, "up")
    assert not replay(rig, "stations/2/events", down, also_queued)

    rig.deliver("stations/2/events", down)
    assert rig.state["stations"][1]["state"] == "down"


@either_way
def test_an_entry_that_a_sync_took_back_does_not_come_back(rig, also_queued):
    rig.deliver("stations/1/events", entered := {"event": "entered", "block": "a"})
    rig.accept("commands/sync", stations=[None] * 3, waiting=["a"])
    assert not replay(rig, "stations/1/events", entered, also_queued)


@either_way
def test_a_rejected_command_is_not_tried_again_unless_it_is_sent_again(rig, also_queued):
    assert rig.deliver("commands/cancel", cancel := {"id": "c", "block": "X9"})["status"] == "rejected"
    rig.restart()
    rig.order_plan(block("X9"))
    assert not replay(rig, "commands/cancel", cancel, also_queued)
    assert rig.deliver("commands/cancel", cancel)["status"] == "accepted"


@either_way
def test_an_order_that_was_never_seen_is_taken_once(rig, also_queued):
    order = {"id": "kept", "blocks": [block("c")]}
    assert [replay(rig, "orders/plan", order, also_queued) for _ in range(2)] == [True, False]
    assert [json.loads(reply)["status"] for reply in rig.published["replies"][-2:]] == [
        "accepted",
        "duplicate",
    ]


def test_an_event_that_was_never_seen_is_taken_unless_the_session_brings_it_anyway(rig):
    entered = {"event": "entered", "block": "a"}
    assert not replay(rig, "stations/1/events", entered, also_queued=True)
    assert replay(rig, "stations/1/events", entered, also_queued=False)


def test_a_new_store_takes_an_event_although_the_session_is_old(make_rig):
    assert replay(make_rig(), "stations/2/events", {"event": "down"}, also_queued=True, restart=False)


def test_a_tags_value_is_taken_at_first_and_not_once_it_has_been_superseded(rig):
    assert replay(rig, "plc/2/fault", True, also_queued=True)
    rig.deliver("plc/2/fault", False, absolute=True)
    assert not replay(rig, "plc/2/fault", True, also_queued=True)


def test_a_tags_value_is_taken_if_it_may_have_changed_unheard(rig):
    for value in (True, False):
        rig.deliver("plc/2/fault", value, absolute=True)
    assert replay(rig, "plc/2/fault", True, also_queued=False)


def test_a_tags_value_is_read_again_under_a_new_mapping(rig):
    rig.deliver("plc/2/fault", True, absolute=True)
    moved = GATEWAY | {"stations": {"3": {"fault": "plc/2/fault"}}}
    rig.settings = type(rig.settings)(**rig.settings.model_dump() | {"gateways": [moved]})
    assert replay(rig, "plc/2/fault", True, also_queued=True)
    assert rig.state["stations"][2]["state"] == "down"
