"""/healthz, with each of the agent's threads broken in turn."""

import pytest

from tests.support.agents import Agent, order
from tests.support.probe import wait_until

# The fault lies in wait for a file, so that the test first sees the agent healthy.
BREAK = """
    import os, sys, time
    import agent.planning.worker, agent.service
    from {module} import {owner}
    agent.planning.worker._GRACE_SECONDS = {patience}
    original = {owner}.{method}
    def broken(*arguments):
        if os.path.exists({switch!r}):
            agent.service.STUCK_SECONDS = {patience}
            {fault}
        return original(*arguments)
    {owner}.{method} = broken
"""
FAULTS = {"dead": ("sys.exit()", 3600), "stuck": ("time.sleep(3600)", 1)}
PLACES = {
    "engine": ("agent.engine", "Engine", "process"),
    "broker": ("agent.mqtt.outbox", "Outbox", "flush"),
    "search": ("agent.planning.worker", "Job", "run"),
    "quote": ("agent.planning.worker", "Job", "run"),
}
WORK = {"search": "orders/urgent", "quote": "commands/quote"}


@pytest.mark.parametrize(
    ("thread", "condition"),
    [("engine", "stuck"), ("broker", "dead"), ("broker", "stuck"), ("search", "stuck"), ("quote", "dead")],
)
def test_health_fails_and_names_the_thread(broker, probe, tmp_path, cleanup, thread, condition):
    (module, owner, method), (fault, patience) = PLACES[thread], FAULTS[condition]
    switch = tmp_path / "switch"
    code = BREAK.format(
        module=module, owner=owner, method=method, switch=str(switch), fault=fault, patience=patience
    )
    agent = cleanup.enter_context(Agent(tmp_path, broker.url).with_fault(code))
    assert agent.get("/healthz") == (200, "ok\n")

    switch.touch()
    if thread in WORK:
        probe.publish(WORK[thread], order("rush", "a", "b", "c"))
    wait_until(lambda: f"the {thread} thread is dead or stuck" in agent.get("/healthz")[1])
    assert agent.get("/healthz")[0] == 503
    agent.kill()


def test_an_engine_that_dies_takes_the_process_with_it(broker, probe, tmp_path, cleanup):
    fault = "from agent.intake.intake import Intake; Intake.take_request = lambda *_: 1 / 0"
    agent = cleanup.enter_context(Agent(tmp_path, broker.url).with_fault(fault))
    probe.publish("orders/plan", order("work", "a"))

    assert agent.exit_status() == 1
    assert "stopping on an unexpected error" in agent.log.read_text()
