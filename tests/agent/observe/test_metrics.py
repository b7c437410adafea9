import math
import re
import time
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from agent.web.app import create_app
from tests.agent.web.stage import RigSource
from tests.support.messages import START, block

MANUAL = Path(__file__).parents[3] / "docs" / "monitoring.md"


def families(rig):
    text = create_app(RigSource(rig)).test_client().get("/metrics").text
    return [each for each in text_string_to_metric_families(text) if not each.name.endswith("_created")]


def series(rig):
    return {(each.name, *each.labels.items()) for family in families(rig) for each in family.samples}


def test_every_series_exists_from_the_start_and_names_the_line(rig):
    at_start = series(rig)
    rig.order_plan(block("a"), block("b"), keep_order=False)
    rig.event(1, "entered", "a", 0)
    rig.refuse("commands/cancel", block="nothing")
    rig.settle()
    assert series(rig) == at_start
    assert [each for each in at_start if ("line", "A") not in each] == []


def test_the_manual_lists_exactly_the_metrics_there_are(rig):
    names = {each.name + "_total" * (each.type == "counter") for each in families(rig)}
    rows = re.findall(r"^\| `(panelline_\w+)`", MANUAL.read_text(), re.MULTILINE)
    assert set(rows) == {name for name in names if not name.startswith("panelline_process_")}


def test_gauges_follow_the_line_and_the_plan(rig):
    assert math.isnan(rig.metric("plan_aicd"))
    rig.order_plan(block("a", due=10), block("b", due=100))
    rig.event(1, "entered", "a", 0)
    rig.settle()
    assert (rig.metric("plan_aicd"), rig.metric("plan_makespan_seconds")) == (rig.plan["aicd"], 40 * 60)
    assert [rig.metric("late_blocks", urgent=urgent) for urgent in ("true", "false")] == [0, 1]
    assert [rig.metric("station_state", station=number, state="working") for number in "123"] == [1, 0, 0]


def test_a_night_counts_as_waiting_and_silence_but_not_as_working_time(make_rig, monkeypatch):
    rig = make_rig(clock="wall", calendar={"shifts": ["08:00-16:00"]})
    monkeypatch.setattr(time, "monotonic", lambda: rig.wall)
    rig.order_plan(block("a", (600, 10, 10)), block("b"))
    rig.event(1, "entered", "a", 0)
    rig.order_urgent(block("u"))
    rig.wall = START + 20 * 3600
    rig.settle()
    assert rig.metric("working_time") == 0
    rig.wall = START + 25 * 3600
    rig.settle()
    assert rig.metric("working_time") == 1
    for age, labels in ("oldest_pending_order_age", {}), ("station_silence", {"station": "1"}):
        assert rig.metric(f"{age}_seconds", **labels) == 25 * 3600
        assert rig.metric(f"{age}_working_seconds", **labels) == 9 * 3600
