"""A broker that is absent, restarts, forgets or goes silent, and the settings that keep its messages."""

import gc
import signal
from contextlib import closing

import psutil
import pytest

from agent.demo.broker import local_broker
from agent.errors import ServiceError
from agent.mqtt.connection import Connection
from agent.settings import Settings
from tests.support.agents import Agent, order
from tests.support.broker import Mosquitto
from tests.support.links import Link, LinkLog, retained
from tests.support.messages import at
from tests.support.probe import Probe, wait_until


@pytest.fixture
def agent(broker, tmp_path, cleanup):
    return cleanup.enter_context(Agent(tmp_path, broker.url))


@pytest.fixture
def session(broker):
    """The broker knows the agent, which is away."""
    with Link(broker.url) as link:
        link.ready()


def test_the_agent_waits_for_a_broker_that_is_absent_at_the_start(tmp_path, cleanup):
    broker = Mosquitto(tmp_path)
    agent = Agent(tmp_path, broker.url)
    cleanup.callback(agent.stop)
    agent.launch()
    wait_until(lambda: agent.get("/readyz") == (503, "not subscribed at the broker\n"), timeout=200)
    assert agent.get("/healthz")[0] == 200
    assert agent.metric("broker_connected") == 0
    assert agent.log.read_text().count("no broker; trying again") == 1

    cleanup.enter_context(broker)
    wait_until(agent.is_ready)
    probe = cleanup.enter_context(closing(Probe(broker.port)))
    assert probe.request("orders/plan", order("first", "a"))["status"] == "accepted"


def test_a_restart_of_the_broker_is_no_gap(broker, probe, agent):
    probe.request("orders/plan", order("before", "a"))
    broker.restart()

    assert probe.request("orders/plan", order("after", "b"))["status"] != "rejected"
    state = probe.latest("state", lambda state: len(state["waiting"]) == 2)
    assert state["possible_gap"] is None
    assert agent.metric("broker_connections_total") == 2


def test_a_broker_that_lost_its_database_is_filled_again_and_flagged(broker, probe, agent):
    probe.request("orders/plan", order("before", "a", "b", keep_order=True))
    probe.latest("next", lambda upcoming: upcoming["block"] == "a")
    before = {topic: probe.received[topic][-1] for topic in ("plan", "next", "status")}
    broker.restart(forget=True)

    probe.latest("state", lambda state: state["possible_gap"])
    assert {topic: retained(broker.port, topic) for topic in before} == before
    assert agent.metric("possible_gap") == 1
    probe.request("commands/sync", {"id": "checked", "stations": [None] * 3})
    probe.latest("state", lambda state: not state["possible_gap"])


@pytest.mark.usefixtures("session")
def test_a_lost_session_is_reported_even_if_the_first_attempt_fails_half_way(broker, monkeypatch):
    broker.restart(forget=True)
    subscribed, faults = Connection._subscribed, ["cut off before the subscription was granted"]
    monkeypatch.setattr(
        Connection,
        "_subscribed",
        lambda self, *rest: self._fail(faults.pop()) if faults else subscribed(self, *rest),
    )
    with Link(broker.url) as link:
        assert (link.ready().sessions, faults) == ([False], [])


def test_a_silent_broker_is_given_up_and_what_it_never_confirmed_is_sent_again(broker, probe, monkeypatch):
    log = LinkLog(monkeypatch)
    broker.restart()  # which saves the probe's session, so that the kill below does not lose it
    with Link(broker.url, keepalive=1) as link:
        link.ready()
        broker.process.send_signal(signal.SIGSTOP)
        link.send("replies", '"unconfirmed"')
        log.wait_for("lost the broker")
        assert not link.connected
        broker.kill()
        broker.start()
        assert probe.latest("replies") == "unconfirmed"


def test_a_broker_that_accepts_and_never_answers_is_an_error(broker, monkeypatch, cleanup):
    monkeypatch.setattr("agent.mqtt.connection.HANDSHAKE_SECONDS", 0.2)
    broker.process.send_signal(signal.SIGSTOP)
    cleanup.callback(broker.process.send_signal, signal.SIGCONT)
    with pytest.raises(ServiceError, match="it does not answer"):
        Connection(Settings(broker=broker.url), print).open(["any"])


def test_connections_leave_no_sockets_or_threads_behind(broker):
    me, settings = psutil.Process(), Settings(broker=broker.url)
    gc.collect()
    descriptors, threads = me.num_fds(), me.num_threads()
    for _ in range(20):
        Connection(settings, print).open(["any"]).close()
    wait_until(lambda: me.num_fds() <= descriptors and me.num_threads() <= threads)


def test_the_status_is_offline_after_a_kill_and_online_after_a_late_will(broker, probe, agent):
    wait_until(lambda: probe.received["status"] == [b"online"])
    probe.publish("status", b"offline", retain=True)
    wait_until(lambda: probe.received["status"] == [b"online", b"offline", b"online"])

    agent.kill()
    wait_until(lambda: probe.received["status"][-1] == b"offline")
    assert retained(broker.port, "status") == b"offline"


@pytest.mark.usefixtures("session")
@pytest.mark.parametrize("qos", [0, 1])
def test_a_backlog_past_mosquittos_default_of_1000_is_kept(broker, probe, qos):
    payloads = [b"%d" % number for number in range(1500)]
    for payload in payloads:
        probe.publish("orders/plan", payload, qos=qos)
    probe.publish("orders/plan", b"last").wait_for_publish(60)

    with Link(broker.url, lambda delivery: delivery.acknowledge()) as link:
        link.delivery(b"last")
    assert [delivery.payload for delivery in link.deliveries] == [*payloads, b"last"]


@pytest.mark.usefixtures("session")
def test_a_killed_broker_has_saved_its_queue_without_being_asked(broker, probe):
    probe.publish("orders/plan", b"queued order")
    wait_until(lambda: broker.database.exists() and b"queued order" in broker.database.read_bytes())
    broker.kill()
    broker.start()
    with Link(broker.url) as link:
        assert link.delivery(b"queued order")


def test_a_broker_that_forgot_its_last_moments_can_repeat_them_and_be_sent_them_again(broker, probe, agent):
    """An older copy of the database stands for what a killed broker comes back with."""
    agent.stop()
    probe.publish("orders/plan", order("saved", "a", keep_order=True)).wait_for_publish(60)
    broker.stop()
    older = broker.database.read_bytes()
    broker.start()
    agent.start()
    probe.request("orders/plan", order("forgotten", "b", keep_order=True))
    broker.kill()
    broker.database.write_bytes(older)
    broker.start()

    assert probe.request("orders/plan", order("forgotten", "b", keep_order=True))["status"] == "duplicate"
    assert agent.stored_orders() == ["saved", "forgotten"]
    wait_until(
        lambda: b'"version":2' in retained(broker.port, "plan"), "the newest plan to be retained again"
    )


def test_events_that_come_back_behind_newer_ones_do_not_move_a_block_back(probe, agent):
    probe.request("orders/plan", order("work", "a", "b", keep_order=True))
    probe.event(3, "entered", "a", at(20))
    probe.event(1, "entered", "a", at(0))
    probe.event(1, "entered", "b", at(10))

    state = probe.latest("state", lambda state: not state["waiting"] and state["version"])
    assert [station["block"] for station in state["stations"]] == ["b", None, "a"]


def test_the_demos_other_broker_keeps_a_session_and_retained_messages(tmp_path):
    with local_broker(tmp_path, "nats") as broker, closing(Probe(broker.port)) as probe:
        url = f"mqtt://127.0.0.1:{broker.port}"
        with Link(url) as first:
            first.ready().retain("plan", "1")
        probe.publish("orders/plan", b"meanwhile").wait_for_publish(60)
        with Link(url) as second:
            assert second.delivery(b"meanwhile")
        assert retained(broker.port, "plan") == b"1"
