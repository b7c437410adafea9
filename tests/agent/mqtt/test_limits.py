"""The limits of real brokers: announced, set by us, or found out only by breaking them."""

import json
import signal
from contextlib import closing

import pytest

from agent.demo.broker import local_broker
from agent.errors import InputError, ServiceError
from agent.mqtt.request import request
from agent.settings import Settings
from tests.support.broker import Mosquitto
from tests.support.links import Link, retained
from tests.support.probe import Probe, wait_until


def plan(blocks, version=1):
    """About 500 bytes a block, as a real plan has."""
    ids = [f"B{number}" for number in range(blocks)]
    rows = [{"id": each, "starts": [[1000.25, 2000.25, 3000.25]] * 18} for each in ids]
    return json.dumps({"version": version, "sequence": ids, "blocks": rows})


def publish_all(link, blocks, version=1):
    link.retain("plan", plan(blocks, version))
    link.retain("next", json.dumps({"version": version}))
    link.send("replies", json.dumps({"id": version}))


def assert_all_arrived(probe, blocks, limit, version=1):
    probe.latest("next", lambda upcoming: upcoming["version"] == version)
    probe.latest("replies", lambda reply: reply["id"] == version)
    heard = probe.latest("plan", lambda heard: heard["version"] == version)
    assert limit / 2 - 1000 < len(probe.received["plan"][-1]) < limit
    assert (len(heard["sequence"]), heard["cut"]) == (blocks, {"blocks": blocks})


@pytest.mark.parametrize("settings", [{"mqtt_version": "5"}, {"max_payload": 100_000}])
def test_a_known_limit_is_kept_without_losing_the_connection(broker_with, settings):
    broker, probe = broker_with("max_packet_size 100000")
    with Link(broker.url, **settings) as link:
        publish_all(link, 420)
        assert_all_arrived(probe, 420, 100_000)
        assert len(probe.received["plan"][-1]) > 99_000
        wait_until(lambda: link.cut == {"plan"})
        link.retain("plan", plan(5))
        wait_until(lambda: not link.cut)
        assert (link.sessions, link.blocked) == ([False], {})


@pytest.mark.parametrize("limit", [131_072, 20_000])
def test_a_limit_that_is_not_announced_is_found_and_remembered(broker_with, log, limit):
    broker, probe = broker_with(f"max_packet_size {limit}")
    with Link(broker.url) as link:
        publish_all(link, 420)
        assert_all_arrived(probe, 420, limit)
        connections = len(link.sessions)
        publish_all(link, 600, version=2)
        link.retain("state", plan(600))
        assert_all_arrived(probe, 600, limit, version=2)
        assert "cut" in probe.latest("state")
        assert (len(link.sessions), retained(broker.port, "status")) == (connections, b"online")
    assert "same client id" not in log


def test_the_limit_of_a_default_nats_server_is_found(tmp_path):
    with (
        local_broker(tmp_path, "nats") as broker,
        closing(Probe(broker.port)) as probe,
        Link(f"mqtt://127.0.0.1:{broker.port}") as link,
    ):
        publish_all(link, 2620)
        assert_all_arrived(probe, 2620, 2**20)


@pytest.mark.usefixtures("quick_read_back")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
@pytest.mark.parametrize("version", ["3.1.1", "5"])
def test_a_limit_that_drops_messages_without_hanging_up_is_found(broker_with, version):
    broker, probe = broker_with("message_size_limit 100000")
    with Link(broker.url, mqtt_version=version) as link:
        publish_all(link, 420)
        assert_all_arrived(probe, 420, 100_000)


def test_a_reply_that_is_too_large_is_cut_and_does_not_stop_those_behind_it(broker_with):
    broker, probe = broker_with("max_packet_size 20000")
    with Link(broker.url) as link:
        for reply in ({"id": 1}, {"id": 2, "quote": json.loads(plan(100))}, {"id": 3}):
            link.send("replies", json.dumps(reply))
        replies = wait_until(lambda: len(got := {r["id"]: r for r in probe.all("replies")}) == 3 and got)
    assert replies[2]["cut"]["quote.blocks"] == 100


def test_a_broker_that_dies_under_a_large_plan_is_not_taken_for_a_strict_one(broker, probe):
    broker.restart()  # which saves the probe's session
    with Link(broker.url) as link:
        link.ready()
        broker.process.send_signal(signal.SIGSTOP)
        link.retain("plan", plan(420))
        wait_until(lambda: "plan" in link._outbox._retained_in_flight)
        broker.kill()
        broker.start()
        assert "cut" not in probe.latest("plan")


def test_no_more_messages_are_in_flight_than_the_brokers_receive_maximum(broker_with, monkeypatch):
    broker, probe = broker_with("max_inflight_messages 10")
    with Link(broker.url, mqtt_version="5") as link:
        client, in_flight = link.ready()._connection._client, []
        publish = client.publish

        def counted(*arguments):
            in_flight.append(len(set(client._out_messages) - confirmed) + 1)
            return publish(*arguments)

        confirmed, on_publish = set(), client.on_publish
        client.on_publish = lambda *arguments: (confirmed.add(arguments[2]), on_publish(*arguments))
        monkeypatch.setattr(client, "publish", counted)
        broker.process.send_signal(signal.SIGSTOP)
        for number in range(100):
            link.send("replies", str(number))
        link.retain("next", "1")
        wait_until(lambda: 10 in in_flight)
        broker.process.send_signal(signal.SIGCONT)
        wait_until(lambda: probe.all("replies") == list(range(100)) and probe.received["next"])
    assert max(in_flight) == 10


@pytest.mark.parametrize(
    ("lines", "warnings"),
    [
        (["max_qos 0"], ["only QoS 0"]),
        (["retain_available false"], ["retains nothing"]),
        (["max_qos 0", "retain_available false"], ["only QoS 0", "retains nothing"]),
    ],
)
def test_a_broker_without_qos_1_or_retained_messages_is_used_with_a_warning(
    broker_with, log, lines, warnings
):
    broker, probe = broker_with(*lines)
    with Link(broker.url, mqtt_version="5") as link:
        publish_all(link.ready(), 3)
        assert probe.latest("next") and probe.latest("replies")
        probe.publish("orders/plan", b"order", qos=0)
        assert link.delivery(b"order") and link.sessions == [False]
    assert all(warning in log for warning in warnings)


def test_in_mqtt_3_such_a_broker_gives_no_reason_so_the_log_points_to_mqtt_5(broker_with, log):
    broker, _ = broker_with("retain_available false")
    with Link(broker.url):
        log.wait_for('mqtt_version = "5"')


def test_the_brokers_keep_alive_overrides_ours(tmp_path):
    with (
        Mosquitto(tmp_path, "allow_anonymous true\nmax_keepalive 10") as broker,
        Link(broker.url, mqtt_version="5", keepalive=600) as link,
    ):
        assert link.ready()._connection._client.keepalive == 10


@pytest.mark.parametrize(
    ("settings", "error", "text"),
    [
        ({"mqtt_version": "5"}, InputError, r"nothing was sent.*too large for a limit of 20,000"),
        ({"max_payload": 20_000}, InputError, r"nothing was sent.*too large for a limit of 20,000"),
        ({}, ServiceError, r"has 30,0\d\d bytes, which may be more than the broker allows"),
    ],
)
def test_an_order_too_large_for_the_broker_is_explained(broker_with, settings, error, text):
    broker, _ = broker_with("max_packet_size 20000")
    with pytest.raises(error, match=text):
        request(Settings(broker=broker.url, **settings), "orders/plan", {"id": "7", "x": "x" * 30_000}, 60)
