"""The PLC loop over Sparkplug, with Eclipse Tahu's client as the edge node and the manual's settings."""

from itertools import pairwise

from tests.agent.gateway.senders import example_path
from tests.agent.sparkplug.bench import ms
from tests.clients.line import Line
from tests.clients.outside import EdgeNode
from tests.support.probe import wait_until


def tags_of(plant):
    values = {}
    for number, occupant in enumerate(plant.occupants, 1):
        values[f"Station{number}/Block"] = occupant.block if occupant else ""
        values[f"Station{number}/State"] = 1 + occupant.finished if occupant else 0
    return values


def test_a_line_builds_every_block_once_through_restarts_of_each_part(broker, planner, start_agent, cleanup):
    node = EdgeNode(broker, "panelline-A")
    cleanup.callback(node.kill)
    agent = start_agent(config=example_path("sparkplug"))

    def offer():
        seen = node.seen[-1]
        return None if seen["hold"] else (seen["block"], seen["version"])

    def scan(news=()):
        happenings.extend(news)
        node.set(ms(line.plant.minute), tags_of(line.plant))

    def is_on_hold_with_no_host():
        return node.seen[-1]["hold"] and not node.seen[-1]["hostIsOnline"]

    happenings = []
    line = Line(planner, offer, scan)
    line.order_plan()
    node.start()
    scan()
    line.load(3)

    agent.kill()  # the broker sets the hold, and the node stores what happens
    wait_until(is_on_hold_with_no_host, "the agent's wills")
    happenings.clear()
    line.empty_station_1()
    line.work(30)  # so that the birth's time is not that of any move
    stored_entries = {(each.block, ms(each.minute) / 1000) for each in happenings if each.event == "entered"}
    agent.start()
    line.load(2)

    line.order_urgent()
    line.load(2)

    node.kill()  # the blocks move on unseen, so only the birth tells
    state = planner.latest("state", lambda state: all(station["stale"] for station in state["stations"]))
    assert "device yard/edge/plc has died" in state["doubts"][0]["text"]
    assert agent.metric("station_stale", station="7") == 1
    line.empty_station_1()
    node.start()
    scan()
    line.load(2)

    broker.stop()
    wait_until(is_on_hold_with_no_host, "the node to miss the broker")
    line.empty_station_1()
    broker.start()
    line.finish()

    line.check()
    observed = {(each["block"], each["at"]) for each in agent.stored("block_observed")}
    assert stored_entries and stored_entries <= observed
    assert agent.metric("sparkplug_rebirth_requests_total") > 0
    assert agent.metric("messages_total", kind="gateway", outcome="rejected") == 0
    for before, after in pairwise(node.seen):
        is_changed = (before["block"], before["version"]) != (after["block"], after["version"])
        assert after["hold"] or not is_changed, "the block changed while the PLC was free to load"
    released = {(seen["block"], seen["version"]) for seen in node.seen if not seen["hold"]}
    assert released <= {(each["block"], each["version"]) for each in planner.all("next") if not each["hold"]}
