"""The traps of paho and of MQTT itself, each met on a real Mosquitto."""

import socket
import threading
from contextlib import closing

import pytest

from agent.mqtt import connection
from agent.settings import Settings
from tests.support.agents import Agent, order
from tests.support.links import Link, LinkLog, retained
from tests.support.messages import at
from tests.support.probe import wait_until

WINDOW = 200  # max_inflight_messages in mosquitto/conf.d/durability.conf
VERSIONS = ["3.1.1", "5"]


@pytest.fixture
def log(monkeypatch):
    return LinkLog(monkeypatch)


def test_events_taken_from_the_broker_but_not_yet_stored_survive_kills(broker, probe, tmp_path, cleanup):
    agent = Agent(tmp_path, broker.url)
    agent.with_fault("""
        import os
        from agent.store.journal import Journal
        append, appended = Journal.append, []
        def die_at_the_300th(*arguments):
            appended.append(append(*arguments))
            if len(appended) == 300:
                os._exit(9)
        Journal.append = die_at_the_300th
    """)
    cleanup.enter_context(agent)
    for number in range(1000):
        probe.event(1, "entered", str(number), at(number))
    assert agent.exit_status() == 9
    agent.launch()
    assert agent.exit_status() == 9

    agent.with_fault().start()
    probe.latest("state", lambda state: state["stations"][0]["block"] == "999")
    assert [entry["block"] for entry in agent.stored("block_observed")] == list(map(str, range(1000)))


@pytest.mark.parametrize("version", VERSIONS)
def test_a_qos_2_message_comes_again_until_it_is_acknowledged(broker, probe, version):
    with Link(broker.url, mqtt_version=version) as first:
        first.ready()
        probe.publish("orders/plan", b"one", qos=2)
        assert first.delivery(b"one").qos == 1
    with Link(broker.url, mqtt_version=version) as second:
        second.acknowledge([second.delivery(b"one")])
        second.ready()
    with Link(broker.url, mqtt_version=version) as third:
        probe.publish("orders/plan", b"two")
        assert [third.delivery(b"two")] == third.deliveries


@pytest.mark.parametrize("version", VERSIONS)
def test_the_session_collects_messages_while_the_agent_is_away(broker, probe, version):
    with Link(broker.url, mqtt_version=version) as first:
        assert first.ready().sessions == [False]
    probe.publish("orders/plan", b"meanwhile").wait_for_publish(60)
    with Link(broker.url, mqtt_version=version) as second:
        assert second.ready().sessions == [True]
        assert second.delivery(b"meanwhile")


def test_a_late_acknowledgement_does_not_reach_another_message_of_the_same_number(broker, probe):
    with Link(broker.url) as first:
        first.ready()
        probe.publish("orders/plan", b"old")
        old = first.delivery(b"old")
        broker.restart(forget=True)
        first.ready(connections=2)
        probe.publish("orders/plan", b"new")
        assert first.delivery(b"new").number == old.number
        first.acknowledge([old])
    with Link(broker.url) as second:
        assert second.delivery(b"new")


def test_messages_that_change_nothing_are_acknowledged_too(broker, probe, tmp_path, cleanup):
    """Each kind would fill the broker's window by itself. One comes from a filter left in the session."""
    old_filters = connection.Connection(Settings(broker=broker.url), print, session_id="panelline-A")
    old_filters.open(["retired/#"]).close()
    agent = cleanup.enter_context(Agent(tmp_path, broker.url))
    for _ in range(WINDOW + 1):
        probe.publish("orders/plan", b"{broken")
        probe.publish("retired/topic", b"{}", absolute=True)
        probe.publish("orders/plan", b"", retain=True)  # how a retained order is cleared

    assert probe.request("orders/plan", order("good", "a"))["status"] == "accepted"
    assert [reply["status"] for reply in probe.all("replies")] == ["rejected"] * (WINDOW + 1) + ["accepted"]
    assert agent.metric("messages_total", kind="other", outcome="ignored") == 2 * (WINDOW + 1)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_network_thread_that_dies_is_replaced(broker, probe, log):
    faults = [RuntimeError("in a callback")]

    def fail_once(delivery):
        if faults:
            raise faults.pop()

    with Link(broker.url, fail_once) as survivor:
        survivor.ready()
        probe.publish("orders/plan", b"one")
        assert survivor.delivery(b"one")
    assert "the network thread died" in log


def test_a_network_thread_that_hangs_is_replaced(broker, probe, log, monkeypatch, cleanup):
    monkeypatch.setattr(connection, "STUCK_SECONDS", 1.5)
    release = threading.Event()
    cleanup.callback(release.set)
    hangs = [release]
    with Link(broker.url, lambda delivery: hangs and hangs.pop().wait()) as survivor:
        survivor.ready()
        probe.publish("orders/plan", b"one")
        assert survivor.delivery(b"one")
    assert "the network thread is stuck" in log


def test_messages_flow_during_a_search(broker, probe, tmp_path, cleanup):
    agent = cleanup.enter_context(Agent(tmp_path, broker.url, time_limit=3600))
    probe.request("orders/plan", order("long", *map(str, range(60))))
    probe.event(2, "down", time=at(1))

    state = probe.latest("state", lambda state: state["stations"][1]["state"] == "down")
    assert (state["version"], state["hold"]) == (0, True)
    assert agent.metric("broker_connections_total") == 1


def test_only_the_newest_of_the_plans_made_offline_goes_out(broker, probe):
    with Link(broker.url) as agent:
        agent.retain("plan", "1")
        probe.latest("plan")
        broker.stop()
        wait_until(lambda: not agent.connected)
        for version in "234":
            agent.retain("plan", version)
        broker.start()
        probe.latest("plan", lambda version: version == 4)
    assert set(probe.all("plan")) == {1, 4}
    assert retained(broker.port, "plan") == b"4"


def test_a_retained_order_is_harmless_when_each_subscribe_replays_it(broker, probe, tmp_path, cleanup):
    agent = cleanup.enter_context(Agent(tmp_path, broker.url))
    probe.request("orders/plan", order("kept", "a"), retain=True)
    probe.event(3, "left", "a", at(30))
    built = probe.latest("state", lambda state: state["built"] == 1)

    broker.restart()
    probe.latest("replies", lambda reply: reply["status"] == "duplicate")
    assert agent.stored_orders() == ["kept"]
    assert probe.latest("state") == built


def test_a_shared_client_id_is_named_in_the_log(broker, log):
    with Link(broker.url), Link(broker.url):
        log.wait_for("another client may have the same client id")


def test_small_packets_are_sent_at_once(broker):
    with closing(connection.Connection(Settings(broker=broker.url), print).open(["quiet"])) as opened:
        assert opened._client.socket().getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
