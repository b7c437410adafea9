import random
import time
from contextlib import closing
from pathlib import Path

import pytest

from agent.cli.main import main
from agent.demo.agent_process import AgentProcess
from agent.demo.broker import local_broker
from agent.settings import Settings
from agent.simulator.case import synthetic_case
from agent.simulator.plc import SimulatedLine
from tests.support.messages import START
from tests.support.probe import Probe
from tests.support.programs import require

MANUALS_ORDER = Path(__file__).parents[2] / "docs" / "examples" / "urgent.csv"


@pytest.mark.parametrize("kind", ["mosquitto", "nats"])
def test_the_line_builds_every_block_once_in_the_published_order(kind, tmp_path, cleanup):
    if kind == "mosquitto":
        require("mosquitto")
    broker = cleanup.enter_context(local_broker(tmp_path, kind))
    url, chance = f"mqtt://127.0.0.1:{broker.port}", random.Random(5)
    flags = ["--clock", "events", "--time-limit", "0.3"]
    cleanup.enter_context(AgentProcess(tmp_path, url, flags, {"PANELLINE_DRIFT": "false"}))
    probe = cleanup.enter_context(closing(Probe(broker.port)))
    line = cleanup.enter_context(closing(SimulatedLine(Settings(broker=url), START, chance)))

    case = synthetic_case(chance)
    line.order("plan", "p", case.planned, keep_order=True)
    line.run(until=case.urgent_at)
    line.order("urgent", "u", case.urgent)
    line.run()

    old, new = line.plans
    built = list(line.plant.completed)
    assert sorted(built) == sorted(block.id for block in case.planned + case.urgent)
    assert built == [*old.sequence[: 24 - len(new.sequence)], *new.sequence]
    assert (new.reason, new.fallback, new.station_free_at[0]) == ("urgent_order", False, (0, 0, 0))
    state = probe.latest("state", lambda state: state["built"] == 24)
    assert (state["waiting"], {station["state"] for station in state["stations"]}) == ([], {"idle"})


def test_the_line_builds_what_others_order_and_not_what_they_cancel_or_undo(
    broker, probe, start_agent, cleanup
):
    start_agent(stations=None, drift=False)
    line = SimulatedLine(Settings(broker=broker.url), time.time() // 3600 * 3600, random.Random(5))
    cleanup.callback(line.close)
    case = synthetic_case(random.Random(5), planned=6)
    line.order("plan", "p", case.planned, keep_order=True)
    line.run(until=100)

    assert main(["submit", "urgent", str(MANUALS_ORDER), "--broker", broker.url]) == 0
    assert main(["cancel", "6", "--broker", broker.url]) == 0
    line.order("urgent", "undone", case.urgent)
    probe.latest("state", lambda state: case.urgent[0].id in state["waiting"])
    assert probe.request("commands/undo", {"id": "back", "request": "undone"})["status"] == "accepted"
    line.run()

    assert sorted(line.plant.completed) == ["1", "2", "3", "4", "5", "U7", "U8"]
    assert probe.latest("state", lambda state: state["built"] == 7)["waiting"] == []


def test_the_line_goes_on_when_a_planner_says_that_a_block_on_it_still_waits(
    broker, probe, start_agent, cleanup
):
    start_agent(stations=None, drift=False)
    line = SimulatedLine(Settings(broker=broker.url), START, random.Random(5))
    cleanup.callback(line.close)
    line.order("plan", "p", synthetic_case(random.Random(5), planned=3).planned, keep_order=True)
    line.run(done=lambda: line.plant.can_load and bool(line.plant.entered))
    probe.latest("state", lambda state: state["stations"][1]["block"] == "1")
    probe.request("commands/sync", {"id": "s", "stations": [None] * 7, "waiting": ["1"]})
    line.run(done=lambda: len(line.plans) == 2)
    line.run()
    assert sorted(line.plant.completed) == ["1", "2", "3"]
