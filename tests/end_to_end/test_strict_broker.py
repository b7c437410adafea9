"""The whole agent and the command line, on a broker that allows less than they would like."""

import json
from contextlib import closing

from agent.cli.main import main
from tests.support.agents import Agent, order
from tests.support.broker import Mosquitto
from tests.support.probe import Probe, wait_until


def test_a_plan_too_large_for_the_broker_does_not_take_the_line_off_the_air(tmp_path, cleanup, capsys):
    broker = cleanup.enter_context(Mosquitto(tmp_path, "allow_anonymous true\nmax_packet_size 65536"))
    probe = cleanup.enter_context(closing(Probe(broker.port)))
    agent = cleanup.enter_context(Agent(tmp_path, broker.url))
    ids = [f"B{number}" for number in range(420)]

    assert probe.request("orders/plan", order("large", *ids, keep_order=True))["status"] != "rejected"
    probe.latest("next", lambda upcoming: upcoming["block"] == "B0")
    plan = probe.latest("plan")
    assert (plan["sequence"], plan["cut"]["blocks"]) == (ids, 420)
    probe.latest("state", lambda state: state["waiting"] == ids)
    wait_until(lambda: agent.metric("output_cut", topic="plan"))
    wait_until(lambda: probe.received["status"][-1] == b"online")
    assert agent.get("/healthz") == (200, "ok\n")

    assert main(["status", "--json", "--broker", broker.url]) == 0
    assert json.loads(capsys.readouterr().out)["plan"] == plan
    assert len(json.loads(agent.stored("plan_published")[-1]["payload"])["blocks"]) == 420


def test_a_denied_next_fails_the_health_check_and_replies_still_flow(tmp_path, cleanup):
    (tmp_path / "acl").write_text("topic #\ntopic deny panelline/A/next\n")
    broker = cleanup.enter_context(Mosquitto(tmp_path, f"allow_anonymous true\nacl_file {tmp_path / 'acl'}"))
    probe = cleanup.enter_context(closing(Probe(broker.port)))
    agent = cleanup.enter_context(Agent(tmp_path, broker.url))

    assert probe.request("orders/plan", order("work", "a"))["status"] == "accepted"
    wait_until(lambda: agent.metric("output_blocked", topic="next"))
    status, text = agent.get("/healthz")
    assert status == 503 and "cannot publish panelline/A/next" in text
    assert (agent.metric("healthy"), agent.metric("output_blocked", topic="plan")) == (1, 0)
