"""Streams and bursts of messages, and `searching`, with a real agent and Mosquitto."""

import itertools
import time

import pytest

from tests.support.messages import at, block
from tests.support.probe import wait_until

HOURS = (300, 300, 300)


def varied(count):
    return [block(f"B{n}", (1 + 7 * n % 50, 1 + 13 * n % 50, 1 + 29 * n % 50)) for n in range(count)]


@pytest.mark.parametrize("stream", ["outages", "orders"])
def test_a_plan_comes_while_a_stream_of_messages_goes_on(start_agent, probe, stream):
    start_agent()
    probe.request("orders/plan", {"id": "p", "time": at(0), "blocks": varied(40)})
    numbers = itertools.count()

    def send_until_planned():
        number = next(numbers)
        if stream == "outages":
            probe.event(2, "up" if number % 2 else "down", time=at(number / 1000))
        else:
            probe.publish("orders/urgent", {"id": f"u{number}", "blocks": [block(f"U{number}")]})
        time.sleep(0.01)
        return probe.all("plan")

    plan = wait_until(send_until_planned, "a plan", timeout=30)[0]
    assert not plan["fallback"] and plan["explanation"]["gain_over_simple_plan"]["makespan"] > 0


def test_a_burst_of_orders_makes_few_plans(start_agent, probe):
    start_agent(time_limit=2)
    blocks = varied(300)
    for each in blocks:
        probe.publish("orders/plan", {"id": each["id"], "time": at(0), "blocks": [each], "keep_order": True})
    plan = probe.latest("plan", lambda plan: len(plan["sequence"]) == 300)
    assert plan["sequence"] == [each["id"] for each in blocks]
    assert plan["version"] < 30  # it is 4 unless the machine stalls the sender
    wait_until(lambda: len(probe.received["replies"]) == 300, "a reply to each")


def test_the_first_state_that_shows_a_slip_says_that_a_search_runs(start_agent, probe):
    start_agent()
    blocks = [block("A", HOURS), block("B", HOURS, due=9000), block("C", HOURS, due=1500)]
    probe.request("orders/plan", {"id": "p", "time": at(0), "blocks": blocks, "keep_order": True})
    probe.event(1, "entered", "A", at(0))
    probe.event(1, "down", time=at(0), repair=200)

    def is_down(state):
        return state["stations"][0]["state"] == "down"

    probe.latest("state", lambda state: is_down(state) and not state["searching"])
    *during, ended = filter(is_down, probe.all("state"))
    assert during and all(state["searching"] for state in during)
    assert (ended["hold"], ended["pending"][0]["reason"]) == (True, "drift")
