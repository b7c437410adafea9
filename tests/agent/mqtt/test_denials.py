"""A broker whose ACL denies the agent something."""

import json
import signal
from pathlib import Path

import pytest

from agent.demo.broker import local_broker
from tests.support.broker import Mosquitto
from tests.support.links import Link
from tests.support.probe import wait_until

pytestmark = pytest.mark.usefixtures("quick_read_back")

OUTPUTS = ("status", "plan", "next", "state", "replies")


def acl(rights):
    """Anyone may do anything, but for the agent, which has the given right to each of its outputs."""
    lines = [f"topic {right} panelline/A/{topic}" for topic, right in rights.items() if right]
    return "\n".join(["topic #", "user agent", "topic read panelline/A/orders/+", *lines, ""])


def publish_all(link):
    for topic in ("plan", "next", "state"):
        link.retain(topic, json.dumps({"sequence": ["B"] * 2000 * (topic == "plan")}))
    link.send("replies", "1")


@pytest.fixture
def start(broker_with, tmp_path, cleanup):
    def start(rights, **settings):
        (tmp_path / "acl").write_text(acl(rights))
        broker, probe = broker_with(f"acl_file {tmp_path / 'acl'}")
        link = cleanup.enter_context(Link(broker.url, username="agent", **settings))
        publish_all(link)
        return broker, probe, link

    return start


@pytest.mark.parametrize(
    ("version", "others", "denied"),
    [
        ("5", "write", "next"),
        ("5", "write", "replies"),
        ("5", "readwrite", "plan"),
        ("3.1.1", "readwrite", "next"),
        ("3.1.1", "readwrite", "plan"),
        ("3.1.1", "write", "next"),
        ("3.1.1", "write", "status"),
    ],
)
def test_a_denied_topic_is_named_and_the_rest_flow_until_the_acl_is_mended(
    start, tmp_path, log, version, others, denied
):
    rights = dict.fromkeys(OUTPUTS, others)
    broker, probe, link = start(rights | {denied: None}, mqtt_version=version)
    wait_until(lambda: link.blocked)
    assert list(link.blocked) == [denied] and "ACL" in link.blocked[denied]
    log.wait_for(f"'topic': 'panelline/A/{denied}'")
    wait_until(lambda: all(probe.received[topic] for topic in OUTPUTS if topic != denied))

    (tmp_path / "acl").write_text(acl(rights))
    broker.process.send_signal(signal.SIGHUP)
    wait_until(lambda: probe.received[denied] and not link.blocked)
    assert "cut" not in probe.latest("plan") and link.sessions == [False]


@pytest.mark.parametrize(("right", "copies"), [("readwrite", 1), ("write", 2)])
def test_an_agent_that_may_write_raises_no_alarm_whether_or_not_it_may_read(start, log, right, copies):
    _, probe, link = start(dict.fromkeys(OUTPUTS, right))
    wait_until(lambda: len(link._publisher._read_back._proven_bytes) == 4, "the check of each retained topic")
    wait_until(lambda: len(probe.received["next"]) >= copies)
    assert (link.blocked, "cannot publish" in log) == ({}, False)


@pytest.mark.parametrize("rule", ["rights by client id", "no second client"])
def test_a_broker_that_treats_the_second_connection_otherwise_raises_no_alarm(tmp_path, log, rule):
    (tmp_path / "acl").write_text("pattern readwrite %c/#\n")
    line = f"acl_file {tmp_path / 'acl'}" if rule == "rights by client id" else "clientid_prefixes yard"
    with (
        Mosquitto(tmp_path, f"allow_anonymous true\n{line}") as broker,
        Link(broker.url, prefix="yard", client_id="yard") as link,
    ):
        publish_all(link)
        log.wait_for("a denial may go unnoticed")
    assert (link.blocked, "cannot publish" in log) == ({}, False)


def nats_with(directory, permissions):
    broker = local_broker(directory, "nats")
    with Path(broker.command[-1]).open("a") as config:
        user = {"user": "agent", "password": "test-only", "permissions": permissions}
        config.write(f"authorization {json.dumps({'users': [user]})}\n")
    return broker


def test_a_refused_subscription_is_named(tmp_path, log):
    with (
        nats_with(tmp_path, {"subscribe": {"deny": ["panelline.A.orders.*"]}}) as broker,
        Link(f"mqtt://127.0.0.1:{broker.port}", username="agent", password="test-only") as link,
    ):
        log.wait_for("refused the subscription to panelline/A/orders/+")
        assert not link.connected


def test_a_denied_topic_is_named_by_a_broker_that_has_no_mqtt_5(tmp_path, log):
    with (
        nats_with(tmp_path, {"publish": {"deny": ["panelline.A.next"]}}) as broker,
        Link(f"mqtt://127.0.0.1:{broker.port}", username="agent", password="test-only") as link,
    ):
        publish_all(link)
        log.wait_for("'topic': 'panelline/A/next'")
        wait_until(lambda: list(link.blocked) == ["next"])
