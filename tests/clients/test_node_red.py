"""The PLC loop through real Node-RED, running the shipped flow."""

import json

from tests.clients.line import Line
from tests.clients.outside import FLOW, NodeRed
from tests.support.browser import chromium
from tests.support.messages import at, block
from tests.support.probe import wait_until


def wait_for(flow, topic, text):
    wait_until(lambda: text in json.dumps(flow.last(topic)), f"{text!r} as the flow's {topic}")


def test_a_line_builds_every_block_once_and_waits_when_it_must(
    broker, planner, start_agent, tmp_path, cleanup
):
    agent = start_agent()
    flow = cleanup.enter_context(NodeRed(tmp_path, broker))

    def offer():
        last = flow.last("load")
        return (last["block"], last["version"]) if last["load"] else None

    def report(happenings):
        for minute, station, event, name in happenings:
            flow.send({"station": station, "event": event, "block": f"{name}\0\0", "time": at(minute)})

    line = Line(planner, offer, report)
    wait_for(flow, "load", "no block is waiting")
    line.order_plan()
    line.load(3)
    # A PLC that repeats an entry must not make the flow take the block after it for loaded.
    report([(line.plant.minute, 1, "entered", line.plant.entered[-1])])
    line.load(1)
    line.order_urgent()
    wait_for(flow, "load", "a new plan is on its way")
    line.load(2)

    agent.kill()
    wait_for(flow, "alarm", "the agent is offline")
    assert offer() is None
    line.empty_station_1()
    agent.start()
    line.load(2)

    broker.stop()  # the flow keeps the events meanwhile
    wait_for(flow, "alarm", "no connection to the broker")
    assert offer() is None
    line.empty_station_1()
    broker.start()
    line.finish()
    line.check()
    assert len(agent.stored("block_observed")) == 3 * len(line.loads) * len(line.plant.occupants)

    check_loads_by_hand(flow, planner, agent, line.plant.minute)

    later = block("late", [10] * 7, release=at(line.plant.minute + 600))
    planner.request("orders/plan", {"id": "later", "blocks": [later], "keep_order": True})
    wait_for(flow, "load", "late is not released yet")
    flow.send({"station": 1, "event": "arrived", "block": "late"})
    wait_for(flow, "alarm", "event must be one of")
    flow.send({"station": 9, "event": "down"})
    wait_for(flow, "alarm", "stations/9/events was rejected")
    assert "[error]" not in flow.log.read_text()
    check_in_the_editor(flow)


def check_loads_by_hand(flow, planner, agent, minute):
    """An agent that comes back publishes its old next before it has read the events that waited."""
    blocks = [block(name, [10] * 7) for name in ("first", "second", "third")]
    planner.request("orders/plan", {"id": "by-hand", "blocks": blocks, "keep_order": True})
    wait_for(flow, "load", '"block": "first"')
    agent.kill()
    wait_for(flow, "load", "the agent is offline")
    mark = len(flow.heard)
    moves = [(1, "first"), (2, "first"), (1, "second"), (3, "first"), (2, "second")]
    for step, (station, name) in enumerate(moves, 1):
        flow.send({"station": station, "event": "entered", "block": name, "time": at(minute + step)})
    agent.start()
    wait_for(flow, "load", '"block": "third"')
    assert {said["block"] for topic, said in flow.heard[mark:] if topic == "load"} <= {"", "third"}
    planner.request("commands/cancel", {"id": "no-third", "block": "third"})


def check_in_the_editor(flow):
    """The editor knows every node and finds none wrongly set, with nothing fetched from elsewhere."""
    with chromium() as browser:
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(flow.url, timeout=120_000)
        page.wait_for_selector("#panelline-decide", timeout=120_000)
        ids = [node["id"] for node in json.loads(FLOW.read_text()) if node["type"] not in ("tab", "group")]
        facts = "ids => ids.map(RED.nodes.node).map(node => [node._def.set.module, node.valid])"
        assert page.evaluate(facts, ids) == [["node-red", True]] * len(ids)
    assert [url for url in requests if not url.startswith((flow.url, "blob:", "data:"))] == []
