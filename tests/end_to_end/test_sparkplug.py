"""The Sparkplug host on a real broker: its connections, STATE, the ACL, and `listen` beside it."""

import json
import subprocess
import sys
from contextlib import closing
from queue import SimpleQueue

import pytest

from agent.mqtt.connection import Connection
from agent.settings import Settings
from tests.agent.gateway.senders import example_path
from tests.agent.sparkplug.wire import metric, payload, writes_in
from tests.support.agents import Agent, order
from tests.support.broker import ShippedMosquitto
from tests.support.probe import wait_until

STATE = "spBv1.0/STATE/panelline-A"
TAGS = [
    metric(f"Station{n}/{name}", value) for n in (1, 2, 3) for name, value in (("Block", ""), ("State", 0))
]
BIRTH = payload([*TAGS, metric("Next/Block", "a"), metric("Next/Version", 1), metric("Next/Hold", False)], 0)


def loading(name):
    return payload([metric("Station1/Block", name), metric("Station1/State", 1)], 1)


class Node:
    def __init__(self, broker, cleanup):
        self.heard = []
        connection = Connection(Settings(broker=broker.url), self.heard.append)
        self.publish = cleanup.enter_context(closing(connection.open(["spBv1.0/#"]))).publish

    def on(self, topic):
        return [each.payload for each in self.heard if each.topic == topic]

    def states(self, count):
        wait_until(lambda: len(self.on(STATE)) >= count, f"STATE number {count}")
        return [json.loads(each) for each in self.on(STATE)]

    def commands(self):
        return [write[:2] for each in self.on("spBv1.0/yard/NCMD/edge") for write in writes_in(each)]


@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_state_and_the_hold_follow_the_agent_and_nothing_is_queued(version, broker, probe, tmp_path, cleanup):
    node = Node(broker, cleanup)
    agent = Agent(tmp_path, broker.url, config=example_path("sparkplug"), mqtt_version=version)
    cleanup.enter_context(agent)
    (born,) = node.states(1)
    assert born["online"] is True
    node.publish(STATE, json.dumps({"online": False, "timestamp": 1}), retain=True)
    assert node.states(3)[2] == born

    probe.request("orders/plan", order("work", "a", "b", keep_order=True))
    probe.latest("next", lambda upcoming: upcoming["block"] == "a")
    connections = broker.log.read_text().count("New client connected")
    node.publish("spBv1.0/yard/NBIRTH/edge", BIRTH)
    wait_until(lambda: agent.stored("tags_read")[1:], "the birth's values")
    wait_until(lambda: broker.log.read_text().count("New client connected") > connections, "the will")
    assert node.commands() == []
    agent.kill()
    assert node.states(4)[3] == born | {"online": False}
    wait_until(lambda: node.commands() == [("Next/Hold", True)], "the hold")

    node.publish("spBv1.0/yard/NBIRTH/edge", BIRTH)
    node.publish("spBv1.0/yard/NDATA/edge", loading("b"))
    wait_until(lambda: node.on("spBv1.0/yard/NDATA/edge"))
    agent.start()
    wait_until(lambda: ("Node Control/Rebirth", True) in node.commands(), "the request for a rebirth")
    node.publish("spBv1.0/yard/NBIRTH/edge", BIRTH)
    node.publish("spBv1.0/yard/NDATA/edge", loading("a"))
    probe.latest("state", lambda state: state["stations"][0]["block"] == "a")
    assert [seen["block"] for seen in agent.stored("block_observed")] == ["a"]
    assert agent.metric("messages_total", kind="other", outcome="ignored") == 0

    aliased = [
        *TAGS,
        metric("Next/Block", "b"),
        metric("Next/Version", 1),
        metric("Next/Hold", False, alias=7),
    ]
    node.publish("spBv1.0/yard/NBIRTH/edge", payload(aliased, 0))
    probe.latest("state", lambda state: state["stations"][0]["block"] is None)
    agent.stop()
    *_, again, gone = node.states(6)
    holds = [each[2] for sent in node.on("spBv1.0/yard/NCMD/edge")[-2:] for each in writes_in(sent)]
    assert [(hold[1], hold.get(2), hold[14]) for hold in holds] == [
        (b"Next/Hold", 7, 1),
        (b"Next/Hold", None, 1),
    ]
    assert (again["online"], gone["online"]) == (True, False)
    assert born["timestamp"] < again["timestamp"] <= gone["timestamp"]
    assert Node(broker, cleanup).states(1) == [gone]


def test_listen_publishes_nothing_unless_it_is_told_to_ask_for_a_birth(broker, cleanup):
    node = Node(broker, cleanup)
    command = [sys.executable, "-m", "agent", "listen", "--broker", broker.url]
    command += ["--config", str(example_path("sparkplug"))]
    for flags in [], ["--rebirth"]:
        listener = cleanup.enter_context(
            subprocess.Popen([*command, *flags], text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        )
        cleanup.callback(listener.kill)
        assert listener.stderr.readline().startswith("Listening to spBv1.0/yard/")
        assert all("/NDATA/" in each.topic for each in node.heard)
        for name in "ab":
            node.publish("spBv1.0/yard/NDATA/edge", loading(name))
            assert any(f"Station1/Block = '{name}'" in line for line in listener.stdout)
    assert wait_until(node.commands)[0] == ("Node Control/Rebirth", True)


def test_the_acl_lets_only_the_agent_be_a_host_and_only_the_plc_be_a_node(tmp_path, cleanup):
    """Everyone listens to everything and writes everywhere. A last status shows that no more will come."""
    broker = cleanup.enter_context(ShippedMosquitto(tmp_path))
    reports = {
        f"spBv1.0/g/{kind}/n" + "/d" * (kind[0] == "D")
        for kind in ("NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH")
    }
    commands = {"spBv1.0/g/NCMD/n", "spBv1.0/g/DCMD/n/d", STATE}
    heard, confirmed, roles = {user: [] for user in broker.USERS}, SimpleQueue(), {}
    for user in broker.USERS:
        settings = Settings(broker=broker.url, username=user, password=broker.password(user))
        connection = Connection(settings, heard[user].append, on_confirmed=confirmed.put).open(["#"])
        roles[user] = cleanup.enter_context(closing(connection))
    for user, connection in roles.items():
        for topic in reports | commands:
            connection.publish(topic, user)
            confirmed.get(timeout=60)
    roles["agent"].publish("panelline/A/status", "last")
    wait_until(lambda: all(got and got[-1].payload == b"last" for got in heard.values()))

    from_the_host = {(topic, b"agent") for topic in commands}
    assert {user: {(each.topic, each.payload) for each in got[:-1]} for user, got in heard.items()} == {
        "agent": from_the_host | {(topic, b"plc") for topic in reports},
        "plc": from_the_host,
        "planner": set(),
        "viewer": set(),
    }
