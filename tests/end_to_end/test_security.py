"""The shipped broker configuration and ACL, TLS, client certificates and passwords."""

from contextlib import closing
from queue import SimpleQueue

import pytest

from agent.errors import ServiceError
from agent.mqtt.connection import Connection
from agent.mqtt.request import read_retained, request
from agent.settings import Settings
from tests.support.agents import Agent, order
from tests.support.broker import ShippedMosquitto
from tests.support.certificates import issue, make_authority
from tests.support.links import Link
from tests.support.messages import at
from tests.support.probe import wait_until

ROOT = "panelline/A/"
REQUESTS = {"orders/plan", "orders/urgent", "commands/cancel", "commands/sync"}
EVENTS = {"stations/1/events"}
NEXT = {"next", "next/block"}
OUTPUTS = {"plan", "state", "replies", "status"} | NEXT
MAY_WRITE = {"agent": OUTPUTS, "plc": EVENTS, "planner": REQUESTS, "viewer": set()}
MAY_READ = {
    "agent": REQUESTS | EVENTS | OUTPUTS - {"replies"},
    "plc": NEXT | {"replies", "status"},
    "planner": OUTPUTS,
    "viewer": OUTPUTS - {"replies"},
}


@pytest.fixture
def broker(tmp_path_factory, cleanup):
    return cleanup.enter_context(ShippedMosquitto(tmp_path_factory.mktemp("broker")))


@pytest.fixture
def strict_broker(tmp_path_factory, cleanup):
    return cleanup.enter_context(
        ShippedMosquitto(tmp_path_factory.mktemp("broker"), client_certificates=True)
    )


@pytest.fixture
def client(broker, cleanup):
    return lambda user: cleanup.enter_context(closing(broker.probe_as(user)))


def login(broker, user):
    return {"username": user, "password": broker.password(user)}


def over_tls(broker, **settings):
    return Settings(**{"broker": broker.tls_url, "ca_file": broker.secrets / "ca.crt"} | settings)


def certificate(broker, name, authority="ca"):
    issue(broker.secrets, name, authority=authority)
    return {"cert_file": broker.secrets / f"{name}.crt", "key_file": broker.secrets / f"{name}.key"}


def connect(settings):
    Connection(settings, print).open([ROOT + "status"]).close()


def test_each_role_reads_and_writes_just_what_it_should(broker, cleanup):
    """Everyone listens to everything and writes everywhere. A last status shows that no more will come."""
    heard, confirmed, roles = {user: [] for user in broker.USERS}, SimpleQueue(), {}
    for user in broker.USERS:
        settings = Settings(broker=broker.url, **login(broker, user))
        connection = Connection(settings, heard[user].append, on_confirmed=confirmed.put).open(["#"])
        roles[user] = cleanup.enter_context(closing(connection))
    for user, connection in roles.items():
        for topic in REQUESTS | EVENTS | OUTPUTS | {"other"}:
            connection.publish(ROOT + topic, user)
            confirmed.get(timeout=60)
    roles["agent"].publish(ROOT + "status", "last")
    wait_until(lambda: all(got and got[-1].payload == b"last" for got in heard.values()))

    for reader, got in heard.items():
        allowed = {(ROOT + t, user) for user, topics in MAY_WRITE.items() for t in topics & MAY_READ[reader]}
        assert {(each.topic, each.payload.decode()) for each in got[:-1]} == allowed, reader


def test_a_plc_runs_the_line_but_cannot_publish_a_plan_or_an_order(broker, client, tmp_path, cleanup):
    agent = cleanup.enter_context(Agent(tmp_path, broker.url, **login(broker, "agent")))
    plc, planner, viewer = client("plc"), client("planner"), client("viewer")
    planner.request("orders/plan", order("work", "a", "b", keep_order=True))
    upcoming = plc.latest("next", lambda upcoming: upcoming["block"])

    plc.publish("plan", {"version": 99}, retain=True)
    plc.publish("orders/urgent", order("from the plc", "x"))
    plc.event(1, "entered", upcoming["block"], at(1))
    assert viewer.latest("state", lambda state: state["stations"][0]["block"] == "a")["waiting"] == ["b"]
    assert [plan["version"] for plan in viewer.all("plan")] == [1]
    assert agent.stored_orders() == ["work"]


def test_the_agents_queue_and_its_rights_outlast_a_restart_of_the_broker(broker, client):
    with Link(broker.url, **login(broker, "agent")) as link:
        link.ready()
    broker.stop()
    broker.start()
    client("planner").publish("orders/plan", b"meanwhile").wait_for_publish(60)
    with Link(broker.url, **login(broker, "agent")) as link:
        assert link.delivery(b"meanwhile")


@pytest.mark.parametrize("version", ["3.1.1", "5"])
@pytest.mark.parametrize("who", [{}, {"username": "agent", "password": "wrong"}], ids=["anonymous", "wrong"])
def test_both_listeners_refuse_a_client_without_the_password(broker, version, who):
    for settings in (Settings(broker=broker.url, **who), over_tls(broker, **who)):
        with pytest.raises(ServiceError, match="refused the connection: Not authorized"):
            connect(settings.model_copy(update={"mqtt_version": version}))


@pytest.mark.parametrize(("version", "source"), [("3.1.1", "password_file"), ("5", "password")])
def test_an_order_goes_through_tls_and_the_password_is_never_shown(
    broker, tmp_path, cleanup, version, source
):
    secret = broker.password("agent")
    (tmp_path / "password").write_text(f"{secret}\r\n", encoding="utf-8")
    settings = {"username": "agent", source: secret if source == "password" else tmp_path / "password"}
    settings |= {"ca_file": broker.secrets / "ca.crt", "mqtt_version": version, "log_level": "debug"}
    agent = cleanup.enter_context(Agent(tmp_path, broker.tls_url, **settings))
    planner = over_tls(broker, mqtt_version=version, **login(broker, "planner"))

    assert request(planner, "orders/plan", order("work", "a"), 60).status == "accepted"
    assert b'"version":1' in read_retained(planner, ["plan"], 60)["plan"]
    shown = [agent.get(path)[1].encode() for path in ("/", "/metrics", "/healthz", "/readyz")]
    agent.stop()
    shown += [path.read_bytes() for path in (agent.log, *agent.state_dir.iterdir())]
    assert not any(b"test-only" in text for text in shown)


def test_a_refused_password_is_not_logged_and_a_corrected_file_needs_no_restart(broker, tmp_path, cleanup):
    file = tmp_path / "password"
    file.write_text("test-only-mistyped")
    agent = Agent(tmp_path, broker.url, username="agent", password_file=file, log_level="debug")
    cleanup.callback(agent.stop)
    agent.launch()
    agent.wait_for_log("Not authorized")

    file.write_text(broker.password("agent"), encoding="utf-8")
    agent.wait_for_log('"connected"')
    assert "test-only" not in agent.log.read_text()


def test_a_broker_that_another_authority_signed_is_not_trusted(broker):
    make_authority(broker.secrets, "other")
    with pytest.raises(ServiceError, match="certificate verify failed"):
        connect(over_tls(broker, ca_file=broker.secrets / "other.crt", **login(broker, "agent")))


def test_a_broker_with_a_certificate_for_another_host_is_not_trusted(broker):
    issue(broker.secrets, "server", host="DNS:elsewhere.invalid")
    broker.stop()
    broker.start()
    with pytest.raises(ServiceError, match="mismatch"):
        connect(over_tls(broker, **login(broker, "agent")))


def test_a_client_certificate_stands_for_the_user_that_it_names(strict_broker, tmp_path, cleanup):
    broker = strict_broker
    identity = certificate(broker, "agent")
    cleanup.enter_context(Agent(tmp_path, broker.tls_url, ca_file=broker.secrets / "ca.crt", **identity))
    planner = over_tls(broker, **certificate(broker, "planner"))
    plc = over_tls(broker, mqtt_version="5", **certificate(broker, "plc"))

    assert request(planner, "orders/plan", order("work", "a"), 60).status == "accepted"
    with pytest.raises(ServiceError, match=r"publish panelline/A/orders/plan: .*\(Not authorized\)"):
        request(plc, "orders/plan", order("from the plc", "b"), 60)


def test_a_client_with_no_certificate_or_a_strangers_is_refused(strict_broker):
    broker = strict_broker
    make_authority(broker.secrets, "other")
    connect(over_tls(broker, **certificate(broker, "agent")))
    for who in (login(broker, "agent"), certificate(broker, "agent", authority="other")):
        with pytest.raises(ServiceError, match="cannot use the broker"):
            connect(over_tls(broker, **who))
