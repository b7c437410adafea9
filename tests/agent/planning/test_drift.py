import pytest

from tests.support.messages import block

HOURS = (300, 300, 300)


def slipped(make_rig, repair, due=1500, **settings):
    """C is planned to be done at minute 1500, and would gain 300 by going before B. Station 1 breaks down."""
    rig = make_rig(**settings)
    rig.order_plan(block("A", HOURS), block("B", HOURS, due=9000), block("C", HOURS, due=due))
    rig.event(1, "entered", "A", 0)
    rig.event(1, "down", minute=0, repair=repair)
    rig.settle()
    return rig


def test_a_slip_that_makes_a_block_late_brings_a_better_plan_at_the_trigger(make_rig):
    rig = slipped(make_rig, 200)
    assert rig.next == {"version": 1, "block": "B", "hold": True, "ready": True}
    rig.event(1, "up", minute=200)
    rig.event(1, "left", "A", 500)
    assert (rig.plan["reason"], rig.plan["sequence"], rig.next["hold"]) == ("drift", ["C", "B"], False)


@pytest.mark.parametrize(
    "case",
    [
        {"repair": 30},
        {"repair": 200, "drift": False},
        {"repair": 200, "drift_threshold": 250},
        {"repair": 200, "due": 1400},
        {"repair": 200, "frozen_zone": 1},
    ],
    ids=["noise", "turned off", "under the threshold", "late all along", "no better plan"],
)
def test_otherwise_the_line_is_left_alone(make_rig, case):
    rig = slipped(make_rig, **case)
    assert rig.next == {"version": 1, "block": "B", "hold": False, "ready": True}


def test_if_the_line_catches_up_the_hold_is_lifted_with_no_new_plan(make_rig):
    rig = slipped(make_rig, 200)
    rig.event(1, "up", minute=5)
    rig.event(1, "left", "A", 305)
    assert rig.next == {"version": 1, "block": "B", "hold": False, "ready": True}
