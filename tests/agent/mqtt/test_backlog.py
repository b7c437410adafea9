"""A queue of QoS 1 and QoS 0 messages, of which Mosquitto 2.0 withholds some on a resumed session."""

import random
from contextlib import closing

import pytest

from agent.demo.broker import local_broker
from agent.mqtt.backlog import Backlog
from agent.mqtt.connection import Connection
from agent.settings import Settings
from tests.support.broker import ShippedMosquitto
from tests.support.links import AcknowledgingLink, Link
from tests.support.probe import Probe, wait_until

QUEUES = {
    "one past the window": [1] * 260 + [0],
    "the last is passed over": [1] * 201 + [0],
    "QoS 0 behind": [1] * 1500 + [0] * 1000,
    "QoS 0 ahead": [0] * 1000 + [1] * 300,
    "mixed": random.Random(1).choices([0, 1], k=2500),
}


def queue_up(url, qualities, **settings):
    """Queue a numbered message at each QoS, in just this order, for an agent that is away."""
    with Link(url, **settings) as link:
        link.ready()
    send(Settings(broker=url), qualities)


def send(settings, qualities):
    with closing(Connection(settings, print).open([])) as sender:
        for number, qos in enumerate(qualities):
            sender._client.publish("panelline/A/orders/plan", str(number), qos)
        sender._client.publish("done", "", 1).wait_for_publish(60)


def work_off(url, count, **settings):
    with AcknowledgingLink(url, **settings) as link:
        wait_until(lambda: len(link.deliveries) >= count, "the whole queue", timeout=30)
    return link


def numbers(link, qos):
    return [int(delivery.payload) for delivery in link.deliveries if delivery.qos == qos]


def places(qualities, qos):
    return [number for number, each in enumerate(qualities) if each == qos]


@pytest.mark.parametrize("version", ["3.1.1", "5"])
@pytest.mark.parametrize("queue", QUEUES)
def test_all_of_it_arrives_once_and_in_order(broker, queue, version):
    queue_up(broker.url, QUEUES[queue], mqtt_version=version)
    link = work_off(broker.url, len(QUEUES[queue]), mqtt_version=version)

    assert numbers(link, 1) == places(QUEUES[queue], 1)
    assert sorted(numbers(link, 0)) == places(QUEUES[queue], 0)
    assert link.sessions == [True]


@pytest.mark.parametrize("window", [1, 20])
def test_it_does_with_a_small_window_too(broker_with, window):
    broker, _ = broker_with(f"max_inflight_messages {window}")
    qualities = [1] * (window + 5) + [0, 1, 0] * 3
    queue_up(broker.url, qualities)
    assert numbers(work_off(broker.url, len(qualities)), 1) == places(qualities, 1)


def test_the_agents_own_will_withholds_no_order(broker, probe):
    killed = Connection(
        Settings(broker=broker.url),
        [].append,
        session_id="panelline-A",
        will=("panelline/A/status", "offline"),
    ).open(["panelline/A/orders/+"], at_most_once=["panelline/A/status"])
    for number in range(260):
        sent = probe.publish("orders/plan", str(number))
    sent.wait_for_publish(60)
    killed._client.socket().shutdown(2)
    wait_until(lambda: probe.received["status"])

    assert numbers(work_off(broker.url, 260), 1) == list(range(260))


def test_live_qos_0_messages_are_not_lost_while_the_connection_is_renewed(broker, probe, log):
    queue_up(broker.url, [1] * 260 + [0])
    with AcknowledgingLink(broker.url) as link:
        live = []

        def send_one_more():
            live.append(1000 + len(live))
            probe.publish("orders/plan", str(live[-1]), qos=0)
            return "connecting afresh" in log and len(numbers(link, 1)) == 260

        wait_until(send_one_more)
        wait_until(lambda: len(numbers(link, 0)) > len(live), "every QoS 0 message", timeout=30)
    assert sorted(numbers(link, 0)) == [260, *live]


def test_the_connection_is_renewed_over_tls_too(tmp_path):
    with ShippedMosquitto(tmp_path) as broker:
        agent = {
            "username": "agent",
            "password": broker.password("agent"),
            "ca_file": broker.secrets / "ca.crt",
        }
        with Link(broker.tls_url, **agent) as link:
            link.ready()
        planner = Settings(broker=broker.url, username="planner", password=broker.password("planner"))
        send(planner, QUEUES["one past the window"])
        assert numbers(work_off(broker.tls_url, 261, **agent), 1) == list(range(260))


def test_a_broker_without_the_fault_delivers_its_queue_once(tmp_path):
    with local_broker(tmp_path, "nats") as broker, closing(Probe(broker.port)) as probe:
        url = f"mqtt://127.0.0.1:{broker.port}"
        queue_up(url, [1] * 300)
        with AcknowledgingLink(url) as link:
            first = link.ready().delivery(b"0").connection
            wait_until(lambda: link._connection is not first or not first.backlog.exists, "the renewal")
            probe.publish("orders/plan", "300")
            link.delivery(b"300")
    assert numbers(link, 1) == list(range(301))


def test_numbers_that_begin_again_or_come_back_late_are_no_gap():
    backlog = Backlog()
    assert all(backlog.admits(1, number) for number in (65_534, 65_535, 1, 2, 65_530, 3))
    assert [backlog.admits(qos, number) for qos, number in ((1, 5), (1, 4), (0, 0))] == [False, False, True]
