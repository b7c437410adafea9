"""The agent as a process: killed, stopped, out of disk, and started on a store that it must not use."""

import json
import resource
import signal
import sqlite3
from contextlib import closing

import pytest

from agent.store.database import FILE_NAME, FORMAT_VERSION
from tests.support.agents import Agent, order
from tests.support.links import retained
from tests.support.messages import at, block
from tests.support.probe import wait_until
from tests.support.rig import Rig

DIE = """
    import os
    from {module} import {owner}
    original = {owner}.{method}
    def die_if_it_is_time(self, *arguments):
        if {condition}:
            os._exit(9)
        return original(self, *arguments)
    {owner}.{method} = die_if_it_is_time
"""
LINK = {"module": "agent.mqtt.link", "owner": "BrokerLink"}
JOURNAL = {"module": "agent.store.journal", "owner": "Journal"}


@pytest.fixture
def agent(broker, tmp_path, cleanup):
    """Not yet started."""
    agent = Agent(tmp_path, broker.url)
    cleanup.callback(agent.stop)
    return agent


def test_after_a_kill_the_state_the_pending_order_and_the_plan_are_the_same(agent, probe):
    agent.start()
    probe.request("orders/plan", order("work", "a", "b", "c", keep_order=True))
    probe.event(1, "entered", "a", at(1))
    probe.request("orders/urgent", order("rush", "u"))
    probe.latest("state", lambda state: state["pending_urgent"] == ["u"])

    def retained():
        """Whether a search runs just now is not something that the agent stores."""
        plan, upcoming, state = (probe.received[topic][-1] for topic in ("plan", "next", "state"))
        return plan, upcoming, json.loads(state) | {"searching": None}

    before = retained()
    agent.kill()
    probe.received.clear()

    agent.start()
    probe.latest("state")
    assert retained() == before
    probe.event(1, "left", "a", at(11))
    plan = probe.latest("plan", lambda plan: plan["version"] == 2)
    assert (plan["requests"], sorted(plan["sequence"])) == (["rush"], ["b", "c", "u"])


def test_a_reschedule_that_was_due_is_finished_with_no_further_message(agent, probe):
    agent.environment["PANELLINE_TIME_LIMIT"] = "3600"
    agent.start()
    probe.request("orders/urgent", order("rush", *map(str, range(40))))
    agent.kill()
    assert agent.stored("plan_published") == []

    agent.environment["PANELLINE_TIME_LIMIT"] = "0.2"
    agent.start()
    plan = probe.latest("plan")
    assert (plan["version"], plan["requests"], len(plan["sequence"])) == (1, ["rush"], 40)
    assert not plan["fallback"]


@pytest.mark.parametrize(
    ("place", "stored", "answer"),
    [
        (JOURNAL | {"method": "commit", "condition": "self.state.waiting"}, [], "accepted"),
        (LINK | {"method": "retain", "condition": "arguments[0] == 'plan'"}, ["work"], "duplicate"),
        (LINK | {"method": "acknowledge", "condition": "True"}, ["work"], "duplicate"),
    ],
    ids=["before the commit", "before the plan goes out", "before the acknowledgement"],
)
def test_an_order_sent_once_is_stored_and_planned_once_wherever_the_crash(
    agent, probe, place, stored, answer
):
    agent.with_fault(DIE.format(**place)).start()
    probe.publish("orders/plan", order("work", "a", "b", keep_order=True))
    assert agent.exit_status() == 9
    assert agent.stored_orders() == stored

    agent.with_fault().start()
    probe.latest("replies", lambda reply: reply["status"] == answer)
    probe.latest("plan")
    assert agent.stored_orders() == ["work"]
    assert {plan["payload"].encode() for plan in agent.stored("plan_published")} == set(
        probe.received["plan"]
    )


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux, to limit a running child")
def test_a_full_disk_stops_the_agent_with_the_order_unanswered_and_still_at_the_broker(agent, probe):
    agent.start()
    probe.request("orders/plan", order("fits", "a", keep_order=True))
    room = (agent.state_dir / f"{FILE_NAME}-wal").stat().st_size + 20_000
    resource.prlimit(agent.process.pid, resource.RLIMIT_FSIZE, (room, room))
    probe.publish("orders/plan", order("too big", *map(str, range(300)), keep_order=True))

    assert agent.exit_status() == 1
    assert "Check for a full disk" in agent.log.read_text()
    assert "Traceback" not in agent.log.read_text()
    wait_until(lambda: probe.received["status"][-1] == b"offline")
    assert [reply["id"] for reply in probe.all("replies")] == agent.stored_orders() == ["fits"]
    assert {plan["version"] for plan in probe.all("plan")} == {1}

    agent.start()
    assert probe.latest("replies", lambda reply: reply["id"] == "too big")["status"] == "accepted"


def test_a_store_deleted_under_the_agent_stops_it_with_the_order_unanswered(agent, probe):
    agent.start()
    probe.request("orders/plan", order("before", "a"))
    (agent.state_dir / FILE_NAME).unlink()
    probe.publish("orders/plan", order("after", "b"))

    assert agent.exit_status() == 1
    assert "deleted or replaced while in use" in agent.log.read_text()
    wait_until(lambda: probe.received["status"][-1] == b"offline")
    assert [reply["id"] for reply in probe.all("replies")] == ["before"]


def raise_the_format(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (raise_the_format, "newer than this release"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "is damaged"),
        (lambda path: path.write_bytes(b""), "it is empty"),
        (lambda path: path.unlink(), "the file is gone"),
    ],
    ids=["newer", "cut short", "emptied", "deleted"],
)
def test_a_store_that_cannot_be_used_is_refused_and_left_as_it_is(agent, broker, harm, message):
    with closing(Rig(agent.state_dir)) as rig:
        rig.order_plan(block("a"))
    harm(agent.state_dir / FILE_NAME)
    files = {path: path.read_bytes() for path in agent.state_dir.iterdir()}

    agent.launch()
    assert agent.exit_status() == 1
    assert message in agent.log.read_text()
    assert "Traceback" not in agent.log.read_text()
    assert {path: path.read_bytes() for path in agent.state_dir.iterdir()} == files
    assert "panelline-A" not in broker.log.read_text()


def test_a_second_agent_is_refused_without_disturbing_the_first(agent, broker, probe, tmp_path, cleanup):
    agent.start()
    second = Agent(tmp_path, broker.url)
    cleanup.callback(second.stop)
    second.launch()

    assert second.exit_status() == 1
    assert "already in use by another agent" in second.log.read_text()
    assert probe.request("orders/plan", order("work", "a"))["status"] == "accepted"
    assert agent.metric("broker_connections_total") == 1


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "SIGINT"])
def test_a_signal_stops_it_cleanly_in_the_middle_of_an_hour_long_search(agent, broker, probe, number):
    agent.environment["PANELLINE_TIME_LIMIT"] = "3600"
    agent.with_fault("import agent.cli.run; agent.cli.run._SECONDS_TO_STOP = 3600").start()
    probe.request("orders/urgent", order("rush", *map(str, range(60))))
    agent.process.send_signal(number)

    assert agent.exit_status() == 0
    assert json.loads(agent.log.read_text().splitlines()[-1])["event"] == "stopped"
    assert retained(broker.port, "status") == b"offline"
    assert agent.stored_orders() == ["rush"]


def test_sigterm_abandons_a_batch_that_does_not_end_and_the_broker_sends_it_again(agent, probe):
    agent.with_fault("""
        import sys, time
        from agent.intake.intake import Intake
        Intake.take_request = lambda *_: (print("hanging", file=sys.stderr), time.sleep(3600))
    """).start()
    probe.publish("orders/plan", order("work", "a"))
    agent.wait_for_log("hanging")
    agent.process.terminate()
    assert agent.exit_status() == 0

    agent.with_fault().start()
    assert probe.latest("replies")["status"] == "accepted"


def test_a_restart_reads_only_the_entries_behind_the_newest_snapshot(agent, probe):
    agent.start()
    for number in range(2500):
        probe.event(1, "entered", str(number), at(number))
    before = probe.latest("state", lambda state: state["stations"][0]["block"] == "2499")
    agent.kill()
    with closing(sqlite3.connect(agent.state_dir / FILE_NAME)) as connection, connection:
        connection.execute("UPDATE journal SET body = 'unreadable' WHERE seq < 2000")
    probe.received.clear()

    agent.start()
    assert probe.latest("state") == before
