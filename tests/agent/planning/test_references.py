"""AISS′ must tell a slip from a change of place, also when every time is a single number."""

import random

import pytest

from tests.support.messages import at, block


def twelve_blocks(seed, spread):
    chance = random.Random(seed)
    for number in range(12):
        likely = [chance.randint(20, 90) for _ in range(3)]
        times = [[each - spread, each, each + spread] if spread else each for each in likely]
        yield block(f"B{number}", times, due=chance.randint(200, 900))


@pytest.mark.parametrize("reference", ["in_force", "first"])
@pytest.mark.parametrize("spread", [0, 0.001])
@pytest.mark.parametrize("seconds", [1, 60])
def test_a_slip_alone_moves_no_block(make_rig, reference, spread, seconds):
    rig = make_rig(reference=reference, max_evaluations=30_000)
    rig.order_plan(*twelve_blocks(1, spread), keep_order=False)
    before = rig.plan["sequence"]
    rig.accept("commands/reschedule", time=at(seconds / 60))
    assert rig.plan["sequence"] == before
    assert 0.95 < rig.plan["aiss"] < 1


def test_a_start_agrees_less_the_further_it_slips_and_not_at_all_a_station_s_time_away(rig):
    rig.order_plan(block("A", (10, 20, 30)))
    for minute, aiss in (0, 1), (5, 0.75), (25, 0):
        rig.accept("commands/reschedule", time=at(minute))
        assert rig.plan["aiss"] == pytest.approx(aiss)
