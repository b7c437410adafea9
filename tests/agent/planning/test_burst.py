"""A burst of orders makes few plans, and a lone order is answered at once."""

import json

import pytest

from tests.support.messages import block


def send(rig, count, gap):
    names = [f"B{number}" for number in range(count)]
    rig.stop_clock()
    for name in names:
        rig.skip(gap)
        rig.order_plan(block(name))
    return names


def test_300_orders_make_four_plans_that_answer_them_all_in_order(rig):
    names = send(rig, 300, 0.01)
    assert rig.next["hold"]
    rig.skip(rig.engine.seconds_to_rest)
    rig.engine.process([])
    plans = [json.loads(each) for each in rig.published["plan"]]
    assert (len(plans), rig.plan["sequence"], rig.next["hold"]) == (4, names, False)
    assert [request for plan in plans for request in plan["requests"]] == [f"r{n + 1}" for n in range(300)]


def test_orders_with_a_pause_between_them_are_each_answered_at_once(rig):
    send(rig, 8, 0.3)
    assert (rig.next["version"], rig.next["hold"]) == (8, False)


def test_a_stream_that_never_pauses_gets_a_plan_in_each_time_limit(make_rig):
    rig = make_rig(time_limit=2)
    send(rig, 103, 0.1)
    assert 3 + 4 <= rig.next["version"] <= 3 + 6


@pytest.mark.parametrize("topic", ["orders/urgent", "commands/reschedule"])
def test_another_request_meets_the_plan_of_the_orders_before_it(rig, topic):
    names = send(rig, 10, 0)
    rig.accept(topic, blocks=[block("U")])
    assert json.loads(rig.published["plan"][-2])["sequence"] == names
    assert rig.plan["reference_version"] == 4
