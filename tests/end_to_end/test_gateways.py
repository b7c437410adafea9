"""Each gateway preset through Mosquitto to a running agent, and `panelline listen` beside it."""

import signal
import subprocess
import sys

import pytest

from agent.gateway.presets import PRESETS
from tests.agent.gateway.senders import BLOCKS, SENDERS, STORY, Tags, example_path, kepware, outline
from tests.support.messages import START, at, block
from tests.support.probe import wait_until

ORDER = {"id": "week", "time": at(0), "keep_order": True, "blocks": [block(name) for name in BLOCKS]}
PRESET_SENDERS = [name for name, sender in SENDERS.items() if sender.example in PRESETS]


@pytest.fixture
def native_state(rig):
    rig.deliver("orders/plan", ORDER)
    for minute, station, event, block_id in STORY:
        rig.event(station, event, block_id, minute)
    return rig.state


def test_every_preset_is_tried():
    assert {SENDERS[name].example for name in PRESET_SENDERS} == set(PRESETS)


@pytest.mark.parametrize("name", PRESET_SENDERS)
def test_a_preset_reaches_the_same_state_as_native_events(name, start_agent, probe, native_state):
    sender = SENDERS[name]
    start_agent("--config", str(example_path(sender.example)))
    probe.request("orders/plan", ORDER)
    probe.latest("plan")
    for topic, payload in sender.messages():
        probe.publish(topic, payload, absolute=True, qos=int(sender.example not in ("neuron", "node-red")))
    state = probe.latest("state", lambda state: outline(state) == outline(native_state))
    # An example's configuration may name its own zone, which the state repeats.
    assert state | {"zone": "UTC"} == native_state or not sender.timed


def test_tags_sent_while_the_agent_is_dead_are_not_lost(start_agent, probe, native_state):
    agent = start_agent("--config", str(example_path("umh")), bare_next=True)
    probe.request("orders/plan", ORDER)
    probe.latest("plan")
    messages = SENDERS["umh"].messages()
    for index, (topic, payload) in enumerate(messages):
        probe.publish(topic, payload, absolute=True, retain=True).wait_for_publish(30)
        if index == len(messages) // 2:
            agent.kill()
    agent.start()
    assert probe.latest("state", lambda state: outline(state) == outline(native_state)) == native_state
    wait_until(lambda: probe.received["next/block"][-1] == b"4", "the bare next block")


def test_listen_shows_the_events_and_leaves_no_trace(broker, probe, tmp_path, cleanup):
    command = [sys.executable, "-m", "agent", "listen", "--broker", broker.url]
    command += ["--config", str(example_path("kepware"))]
    # A test run in the background ignores SIGINT, and the listener would inherit that.
    cleanup.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
    listener = cleanup.enter_context(
        subprocess.Popen(command, cwd=tmp_path, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    )
    cleanup.callback(listener.kill)
    assert listener.stderr.readline().startswith("Listening to iotgateway")
    probe.publish(*kepware(2, Tags("17", occupied=True), int(START * 1000))[0], absolute=True)
    lines = [listener.stdout.readline() for _ in range(4)]
    listener.send_signal(signal.SIGINT)

    assert lines[0].startswith('iotgateway  {"timestamp"')
    assert lines[3] == "    => station 2 entered 17 at 2026-03-02T08:00:00Z\n"
    assert (listener.wait(30), list(tmp_path.iterdir()), dict(probe.received)) == (130, [], {})
    [connected] = [line for line in broker.log.read_text().splitlines() if " as panelline-" in line]
    assert " as panelline-A " not in connected
    assert "c1" in connected.partition("(")[2], "Mosquitto's mark for a clean session"
