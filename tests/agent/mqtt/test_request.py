"""The planner's side, on a real Mosquitto, with a client standing in for the agent."""

import pytest

from agent.errors import ServiceError
from agent.mqtt.request import read_retained, request
from agent.settings import Settings
from tests.support.probe import wait_until


@pytest.fixture
def settings(broker):
    return Settings(broker=broker.url)


def on_order(probe, action):
    granted = []
    probe.client.message_callback_add("panelline/A/orders/plan", lambda *_: action())
    probe.client.on_subscribe = lambda *_: granted.append(True)
    probe.client.subscribe("panelline/A/orders/plan", 1)
    wait_until(lambda: granted)


def test_only_the_reply_to_this_id_on_this_topic_is_taken(probe, settings):
    replies = [
        b"not a reply",
        {"id": "other", "status": "rejected", "topic": "orders/plan"},
        {"id": 7, "status": "rejected", "topic": "commands/cancel"},
        {"id": 7, "status": "accepted", "topic": "orders/plan"},
    ]
    on_order(probe, lambda: [probe.publish("replies", reply) for reply in replies])
    assert request(settings, "orders/plan", {"id": "7"}, 60).status == "accepted"


def test_with_no_agent_the_sender_is_told_that_sending_again_is_safe(settings):
    with pytest.raises(ServiceError, match=r"no reply from line 'A'.*with the id '7' is safe"):
        request(settings, "orders/plan", {"id": "7"}, 0.1)


def test_a_broker_lost_during_the_wait_ends_it(broker, probe, settings):
    on_order(probe, broker.kill)
    with pytest.raises(ServiceError, match=r"lost the broker.*with the id '7' is safe"):
        request(settings, "orders/plan", {"id": "7"}, 3600)


def test_retained_topics_are_read_with_the_optional_ones_that_are_there(probe, settings):
    for topic in ("state", "plan"):
        probe.publish(topic, topic, retain=True).wait_for_publish(60)
    found = read_retained(settings, ["state"], 60, optional=["plan", "next"])
    assert found == {"state": b"state", "plan": b"plan"}


def test_a_line_that_has_never_run_is_an_error(settings):
    with pytest.raises(ServiceError, match="holds nothing for line 'A'"):
        read_retained(settings, ["state"], 0.1)
