"""The journal says who sent each order and command, and by what way."""

import json

import pytest

from agent.line.entries import Sender
from agent.store.history import open_history
from tests.support.messages import block


def senders(directory):
    with open_history(directory) as history:
        return [record.sender for _, record in history.rows() if record.sender]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, Sender("mqtt")),
        ({"by": " Планёр\0"}, Sender("mqtt", "Планёр")),
        ({"by": 4711, "via": "command_line"}, Sender("command_line", "4711")),
        ({"by": 'a\x1b"sender":', "via": "page"}, Sender("mqtt", 'a\ufffd"sender":')),
        ({"by": "n" * 500}, Sender("mqtt", "n" * 128)),
        ({"by": {"team": 3}, "via": [1], "buy": 1, "vin": 2}, Sender("mqtt")),
    ],
)
def test_a_request_is_stored_with_its_sender_and_never_refused_for_it(rig, fields, expected):
    rig.accept("orders/plan", blocks=[block("A")], keep_order=True, **fields)
    assert senders(rig.settings.state_dir) == [expected]


def test_the_same_request_from_someone_else_is_a_duplicate_and_the_first_sender_stands(rig):
    order = {"id": "week", "blocks": [block("A")], "keep_order": True}
    statuses = [rig.deliver("orders/plan", order | by)["status"] for by in ({"by": "erp"}, {}, {"by": "mes"})]
    assert statuses == ["accepted", "duplicate", "duplicate"]
    assert senders(rig.settings.state_dir) == [Sender("mqtt", "erp")]


def test_a_name_is_no_change_to_a_block(rig):
    rig.order_plan(block("A"))
    assert "give at least one" in rig.refuse("commands/update", block="A", by="erp")
    rig.accept("commands/update", block="A", urgent=True, by="erp")


def test_the_name_that_the_transport_knows_goes_first(rig):
    order = {"id": "week", "blocks": [block("A")], "keep_order": True, "by": "other", "via": "command_line"}
    rig.engine._intake.take_request("orders/plan", json.dumps(order).encode(), 0, Sender("page", "planner"))
    rig.engine.process([])
    assert senders(rig.settings.state_dir) == [Sender("page", "planner")]
