import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from structlog.testing import capture_logs

from agent.messages import limits
from agent.messages.inbound import REQUESTS
from tests.support.messages import at, block
from tests.support.rig import Rig


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        (block("X", [10, float("nan"), 10]), "blocks[1].times[1]: nan is not a time"),
        (block("X", [10, "inf", 10]), "blocks[1].times[1]: inf is not a time"),
        (block("X", [10, 10, -1]), "blocks[1].times[2]: -1 is not a time"),
        (block("X", [1e12, 10, 10]), "blocks[1].times[0]: 1000000000000.0 is not a time"),
        (block("X", [10**400, 10, 10]), "blocks[1].times[0]"),
        (block("X", [True, 10, 10]), "blocks[1].times[0]: a time is a number"),
        (block("X", [[3, 2, 1], 10, 10]), "blocks[1].times[0]: [3, 2, 1] is not in the order"),
        (block("X", [[1, 2], 10, 10]), "blocks[1].times[0]: a triangle is"),
        (block("X", [10, 10]), "blocks[1].times: 2 given, but the line has 3 stations"),
        ({"id": "X"}, "blocks[1].times: Field required"),
        (block("good"), "blocks: block id 'good' is repeated"),
        (block("A"), "blocks[1].id: block 'A' is already waiting"),
        (block(""), "blocks[1].id: an id has 1 to"),
        (block("a\nb"), "blocks[1].id: an id cannot hold control"),
        (block(1.5), "blocks[1].id: an id is text or a whole number"),
        (
            block("X") | {"due": [at(4), at(3), at(2), at(1)]},
            "blocks[1].due: the instants are not in the order",
        ),
        (block("X") | {"due": [None, at(1), at(2), at(3)]}, "blocks[1].due: a due date is"),
        (
            block("X") | {"due": [None, None, 2600, 2900]},
            "blocks[1].due: 1970-01-01T00:43:20Z is over 20 years",
        ),
        (block("X") | {"deu": at(5)}, "blocks[1]: deu: unknown field; did you mean due?"),
        (block("X") | {"due_date": at(5)}, "did you mean due?"),
        (block("X", release="whenever"), "blocks[1].release: 'whenever' is not an instant"),
        (block("X", after=["nobody"]), "blocks[1].after: block 'nobody' is in no order"),
        (block("X", pin=0), "blocks[1].pin: must be a whole number"),
    ],
)
def test_an_order_with_one_bad_block_is_refused_whole(rig, bad, error):
    rig.order_plan(block("A"))
    assert error in rig.refuse("orders/urgent", blocks=[block("good"), bad])
    assert rig.state["waiting"] == ["A"]
    assert rig.metric("messages_total", kind="order", outcome="rejected") == 1
    rig.order_urgent(block("good"))


@pytest.mark.parametrize(
    ("topic", "payload", "reply_id", "error"),
    [
        ("orders/plan", b'{"id": "p", "blocks": [', "p", "payload: not JSON"),
        ("orders/plan", b'{"id": "p", "x": "\xff"}', "p", "not valid UTF-8"),
        ("orders/plan", b"[1]", None, "payload: must be a JSON object"),
        ("orders/plan", b'{"id": "p", "blocks": []}', "p", "blocks: List should have at least 1"),
        ("orders/plan", b'{"blocks": []}', None, "id: Field required"),
        ("orders/plan", b'{"id": "p", "x": ' + b"[" * 40 + b"]" * 40 + b"}", "p", "nested deeper"),
        ("orders/plan", b"[" * 100_000, None, "nested deeper"),
        ("orders/plan", b'{"id": "p"' + b" " * limits.PAYLOAD_BYTES + b"}", "p", "larger than the limit"),
        ("orders/rush", b'{"id": 7}', 7, "topic: there is no 'orders/rush'"),
        ("commands/explode", b'{"id": "c"}', "c", "use one of commands/quote"),
        ("stations/4/events", b'{"event": "left", "block": "A"}', None, "station: '4' is not"),
        ("stations/one/events", b'{"event": "left", "block": "A"}', None, "station: 'one' is not"),
        ("stations/1/events", b'{"id": "e", "event": "flew", "block": "A"}', "e", "event: Input should be"),
        ("stations/1/events", b'{"event": "left"}', None, "block: needed with left"),
        ("stations/1/events", b'{"event": "left", "block": "A", "time": NaN}', None, "time: an epoch number"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_message_gets_a_reply_that_names_the_fault(rig, topic, payload, reply_id, error):
    reply = rig.deliver(topic, payload)
    assert (reply["id"], reply["status"], reply["topic"]) == (reply_id, "rejected", topic)
    assert error in reply["error"]
    assert rig.journal.seq == 0


def test_a_rejection_is_logged(rig):
    with capture_logs() as logs:
        rig.refuse("orders/plan", blocks=[])
    assert [(line["event"], line["id"]) for line in logs] == [("message rejected", "r1")]


def test_a_cleared_retained_topic_and_an_unknown_topic_are_ignored(rig):
    assert rig.deliver("orders/plan", b"") is None
    assert rig.deliver("elsewhere/orders/plan", b"{}", absolute=True) is None
    assert rig.metric("messages_total", kind="other", outcome="ignored") == 2


def test_a_thousand_blocks_are_planned_and_the_limit_is_refused(rig):
    rig.order_plan(*map(block, range(1000)))
    assert len(rig.plan["sequence"]) == 1000
    too_many = [block(f"x{number}") for number in range(limits.WAITING_BLOCKS - 999)]
    assert "blocks: more than the limit" in rig.refuse("orders/plan", blocks=too_many)


def test_requests_past_the_rate_limit_are_refused_but_a_duplicate_is_still_answered(make_rig, monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_BURST", 2)
    monkeypatch.setattr(limits, "REQUESTS_A_SECOND", 0)
    rig = make_rig()
    rig.order_urgent(block("A"))
    rig.order_urgent(block("B"))
    assert rig.refuse("orders/urgent", blocks=[block("C")]).startswith("rate:")
    assert rig.deliver("orders/urgent", {"id": "r1", "blocks": [block("A")]})["status"] == "duplicate"


NAMES = ["id", "time", "blocks", "block", "times", "due", "release", "after", "pin", "position", "event"]
NAMES += ["repair", "stations", "alternative", "urgent"]
LEAVES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5)
LEAVES |= st.sampled_from(
    ["A", "B", "entered", "left", "down", "fastest", at(5), "0001-01-01T00:00", "9998-01-01", 3]
)
VALUES = st.recursive(
    LEAVES,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(NAMES), inner, max_size=4),
)
SOUND = {
    "event": "entered",
    "block": "A",
    "alternative": "fastest",
    "stations": ["B", None, None],
    "urgent": True,
}


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([*REQUESTS, "stations/1/events", "stations/3/events"]),
            st.dictionaries(st.sampled_from(NAMES), VALUES, max_size=2),
            st.dictionaries(st.sampled_from(NAMES), VALUES, max_size=1),
        ),
        max_size=8,
    ),
    st.sampled_from([None, {"shifts": ["08:00-17:00"]}]),
)
def test_no_message_stops_the_agent_or_escapes_judgement(tmp_path_factory, messages, calendar):
    rig = Rig(tmp_path_factory.mktemp("rig"), calendar=calendar, max_evaluations=50)
    rig.order_plan(block("A", due=50), block("B"), block("C"))
    for number, (topic, fields, block_fields) in enumerate(messages):
        payload = SOUND | {"id": number, "blocks": [block(f"n{number}") | block_fields]} | fields
        reply = rig.deliver(topic, json.dumps(payload).encode())
        assert reply is not None or topic.startswith("stations")
        assert "see" not in ((reply and reply["error"]) or "").split()
        rig.settle()
    before = rig.journal.state
    rig.restart()
    assert rig.journal.state == before
    rig.close()
