"""Senders that set the retain flag, so that Mosquitto replays their messages at every start."""

import json

from tests.support.agents import Agent, order

GATEWAY = {"preset": "node-red", "topics": "plc/#", "stations": {"3": {"fault": "plc/3/fault"}}}


def test_replays_change_nothing_and_what_was_never_seen_is_taken(broker, probe, tmp_path, cleanup):
    probe.publish("orders/plan", order("early", "a", "b", keep_order=True), retain=True)
    probe.publish("plc/3/fault", "true", retain=True, absolute=True).wait_for_publish(60)
    agent = cleanup.enter_context(Agent(tmp_path, broker.url, gateways=json.dumps([GATEWAY])))
    probe.latest("state", lambda state: state["waiting"] and state["stations"][2]["state"] == "down")

    probe.publish("plc/3/fault", "false", absolute=True)
    probe.publish("stations/2/events", {"event": "down"}, retain=True)
    probe.event(2, "up")
    probe.publish("stations/1/events", {"event": "entered", "block": "a"}, retain=True)
    probe.request("commands/sync", {"id": "s", "stations": [None] * 3, "waiting": ["a"]})
    assert probe.request("commands/cancel", {"id": "c", "block": "X9"}, retain=True)["status"] == "rejected"
    probe.request("orders/urgent", order("late", "X9"))
    probe.latest("state", lambda state: "X9" in state["waiting"] and not state["hold"])

    agent.stop()
    agent.start()
    probe.request("orders/urgent", order("behind the replays", "z"))
    state = probe.latest("state", lambda state: "z" in state["waiting"])
    assert sorted(state["waiting"]) == ["X9", "a", "b", "z"]
    assert [station["state"] for station in state["stations"]] == ["idle"] * 3
