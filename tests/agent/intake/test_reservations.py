"""What one line promises a sender that shares an order among several."""

import pytest

from tests.support.messages import block


def reserve(rig, round_, *blocks, lines=("A", "B")):
    return rig.request("commands/reserve", order="rush", blocks=blocks, round=round_, lines=lines)


def share(rig, round_, *blocks):
    shared = {"id": "rush", "round": round_}
    return rig.request("orders/urgent", blocks=list(map(block, blocks)), shared_order=shared)


def located(rig, *blocks, order="rush"):
    reply = rig.accept("commands/locate", order=order, blocks=blocks)
    return {each["id"]: (each["where"], each["taken"]) for each in reply["locations"]}


def test_a_share_is_taken_only_in_the_round_of_its_reservation_even_after_a_restart(rig):
    assert "'U' is not reserved" in share(rig, 1, "U")["error"]
    assert reserve(rig, 1, "U", "V")["status"] == reserve(rig, 2, "V")["status"] == "accepted"
    rig.restart()
    assert "'V' is reserved in round 2, and this is round 1" in share(rig, 1, "U", "V")["error"]
    assert rig.state["waiting"] == []
    assert share(rig, 1, "U")["status"] == share(rig, 2, "V")["status"] == "accepted"


@pytest.mark.parametrize(
    ("round_", "lines", "cause"),
    [
        (2, ("A", "B"), "in round 2 already"),
        (1, ("A", "B"), "in round 2 already"),
        (3, ("A", "C"), "'B' too"),
    ],
)
def test_a_reservation_needs_a_higher_round_and_every_line_named_before(rig, round_, lines, cause):
    reserve(rig, 2, "V")
    assert cause in reserve(rig, round_, "U", "V", lines=lines)["error"]
    assert located(rig, "U") == {}


def test_a_line_tells_where_each_block_is_and_remembers_what_it_took(rig):
    rig.order_plan(block("built"), block("entered"), block("waits"))
    for station in (1, 2, 3):
        rig.event(station, "entered", "built", minute=10 * station)
    rig.event(3, "left", "built", minute=40)
    rig.event(1, "entered", "entered", minute=41)
    rig.event(2, "entered", "entered", minute=51)
    rig.event(1, "entered", "stranger-904", minute=52)
    reserve(rig, 1, "U")
    share(rig, 1, "U")
    rig.accept("commands/cancel", block="U")
    rig.restart()
    assert located(rig, "built", "entered", "waits", "stranger-904", "U", "nobody") == {
        "built": ("built", False),
        "entered": ("on_line", False),
        "waits": ("waiting", False),
        "stranger-904": ("unordered", False),
        "U": (None, True),
    }
    assert located(rig, "U", order="another") == {"U": (None, False)}


def test_an_order_that_has_been_shared_is_refused_whole_under_its_own_id(rig):
    reserve(rig, 1, "U")
    assert "--lines A,B" in rig.deliver("orders/urgent", {"id": "rush", "blocks": [block("U")]})["error"]
    assert rig.deliver("orders/urgent", {"id": "by-hand", "blocks": [block("U")]})["status"] == "accepted"


def test_a_share_that_is_refused_is_not_counted_as_taken(rig):
    reserve(rig, 1, "U")
    shared = {"id": "rush", "round": 1}
    rig.refuse("orders/urgent", blocks=[block("U", (1, 2))], shared_order=shared)
    assert "not both" in rig.refuse("orders/plan", blocks=[block("U")], shared_order=shared, replace=True)
    assert located(rig, "U") == {"U": (None, False)}
