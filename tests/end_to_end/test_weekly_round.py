"""A planner with no copy of the agent's settings, on the shipped broker configuration and its ACL."""

import json
import shutil
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

from agent.cli.main import main
from tests.support.broker import ShippedMosquitto
from tests.support.probe import wait_until

SHEETS = Path(__file__).parents[1] / "agent" / "files" / "sheets"
YARD = {"stations": "cutting,welding,grinding", "zone": "Asia/Seoul", "clock": "wall", "time_limit": 0.2}


@pytest.fixture
def broker(tmp_path_factory, cleanup):
    return cleanup.enter_context(ShippedMosquitto(tmp_path_factory.mktemp("broker")))


@pytest.fixture
def login(broker, cleanup):
    return lambda user: cleanup.enter_context(closing(broker.probe_as(user)))


@pytest.fixture
def start(start_agent, broker):
    return lambda **more: start_agent(username="agent", password=broker.password("agent"), **YARD, **more)


@pytest.fixture
def planner(broker, tmp_path, monkeypatch, capsys):
    """Run a command among the sample sheets. The result is its exit status, output and errors."""
    monkeypatch.chdir(shutil.copytree(SHEETS, tmp_path / "desk"))
    for name, value in (
        ("BROKER", broker.url),
        ("USERNAME", "planner"),
        ("PASSWORD", broker.password("planner")),
    ):
        monkeypatch.setenv(f"PANELLINE_{name}", value)
    return lambda command: (main(command.split()), *capsys.readouterr())


def dry_run(planner, arguments):
    status, out, err = planner(f"submit urgent {arguments} --dry-run --json")
    assert status == 0, err
    return json.loads(out)["blocks"][0]


def test_stations_zone_and_calendar_come_from_the_agent_even_when_it_is_offline(start, planner, login):
    agent, watcher = (
        start(calendar='{"shifts": ["22:00-06:00"], "holidays": ["2027-01-05"]}'),
        login("planner"),
    )
    assert [time[1] for time in dry_run(planner, "submit-reordered.csv")["times"]] == [10, 200, 30]
    assert dry_run(planner, "submit-zone.csv")["due"][2] == "2027-01-05T05:00:00Z"
    Path("late.csv").write_text("block,a,b,c,due\nL,1,2,3,540\n")
    assert dry_run(planner, "late.csv --origin 2027-01-04T12:00")["due"][2] == "2027-01-06T14:00:00Z"
    assert "'a' as 'cutting', 'b' as 'welding', 'c' as 'grinding'" in planner("quote late.csv")[2]

    status, _, err = planner("submit urgent submit-one-renamed.csv")
    assert status == 2 and "Unknown: 'Plate cutting'. Missing: 'cutting'" in err
    assert dry_run(planner, "submit-one-renamed.csv --map Plate_cutting=cutting")["times"][0] == [10, 10, 10]
    status, _, err = planner("quote submit-weight-for-station.csv")
    assert status == 2 and "Missing: 'grinding'" in err and "'Weight (t)' is not read" in err
    assert watcher.latest("state")["waiting"] == []

    agent.stop()
    wait_until(lambda: watcher.received["status"][-1:] == [b"offline"], "offline")
    status, _, err = planner("submit urgent submit-reordered.csv --timeout 1")
    assert status == 1 and "the agent is offline" in err
    agent.start()
    _, welding, grinding = (start[1] for start in watcher.latest("plan")["blocks"][0]["starts"])
    assert round(grinding - welding, 6) >= 200  # each counts from the real clock, so neither is exact


def test_the_week_is_revised_saved_reordered_and_taken_back(start, planner, login):
    agent, watcher = start(), login("planner")

    def replace(arguments):
        status, out, err = planner(f"submit plan {arguments} --replace")
        assert status == 0, err
        return [line.strip() for line in out.splitlines()[1:]]

    assert planner("submit plan week-v1.csv")[0] == 0
    status, _, err = planner("submit plan week-v2.csv")
    assert status == 2 and "give --replace" in err
    revision = ["added: W4", "updated: W2 (times, due)", "dropped: W3", "unchanged: 1 block"]
    shown = replace("week-v2.csv --dry-run")
    assert shown[-4:] == revision
    assert any(line.startswith("W2") and line.endswith("2027-01-04 24:00") for line in shown)
    assert replace("week-v2.csv") == revision
    assert replace("week-v2.csv") == ["no difference from what waits"]
    assert replace("week-v1.csv")[0] == "added: W3"
    assert replace("week-v2.csv") == revision
    plan = watcher.latest("plan", lambda plan: "W4" in plan["sequence"] and len(plan["requests"]) > 0)
    watcher.latest("next", lambda upcoming: not upcoming["hold"] and upcoming["version"] >= plan["version"])

    assert planner("status -o plan.xlsx")[0] == 0
    assert replace("plan.xlsx") == ["no difference from what waits"]
    book = openpyxl.load_workbook("plan.xlsx")
    saved = [row[1] for row in book.active.iter_rows(min_row=2, values_only=True)]
    book.active.move_range("A2:AZ2", rows=3)
    book.save("plan.xlsx")
    order = [*saved[1:], saved[0]]
    assert json.loads(planner("evaluate plan.xlsx --json")[1])["sequence"] == order
    assert "give --keep-order" in planner("submit plan plan.xlsx --replace")[2]
    assert replace("plan.xlsx --keep-order") == [
        "reordered: the blocks take the sheet's order",
        "unchanged: 3 blocks",
    ]
    watcher.latest("state", lambda state: state["waiting"] == order and not state["hold"])

    agent.stop()
    wait_until(lambda: watcher.received["status"][-1:] == [b"offline"], "offline")
    status, _, err = planner("status -o rest.csv")
    assert status == 0 and "cannot be submitted again: the agent is offline" in err
    assert [line.split(",")[1] for line in Path("rest.csv").read_text().splitlines()[1:]] == order
    assert planner("evaluate rest.csv")[0] == 2


def test_an_older_agent_gives_only_its_stations_and_cannot_replace(make_rig, planner, login):
    state = make_rig(stations=YARD["stations"]).state
    del state["zone"], state["calendar"]
    older = login("agent")
    older.publish("state", state, retain=True)
    older.publish("status", "online", retain=True)
    watcher = login("planner")
    wait_until(lambda: watcher.received["status"], "the status")

    status, out, err = planner("submit urgent submit-reordered.csv --dry-run")
    assert status == 0 and "too old to tell its zone" in err
    assert ["S1", "10", "200", "30"] in [line.split() for line in out.splitlines()]
    status, _, err = planner("submit plan week-v1.csv --replace")
    assert status == 2 and "too old for --replace" in err


def test_a_filter_that_was_left_on_drops_no_block(planner):
    status, _, err = planner("submit plan filtered-rows.xlsx --replace --timeout 0.2")
    assert status == 2 and "--hidden-rows read to keep them" in err
