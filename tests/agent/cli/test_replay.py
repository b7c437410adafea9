"""`panelline replay`, on the store of an engine that is still running."""

import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from agent.cli.main import main
from agent.store.database import FILE_NAME
from tests.support.messages import START, at, block


@pytest.fixture
def states(rig):
    """The state as it was published at minutes 0, 5, 8 and 15."""
    rig.wall = START + 1e7  # the first entry bears the wall clock, which is later than the events
    rig.engine.session_started(resumed=False)
    rig.order_plan(block("a"), block("b"), block("c", due=20))
    states = {0: rig.state}
    rig.event(1, "entered", "a", 5)
    states[5] = rig.state
    rig.order_urgent(block("u", due=50), minute=8)
    states[8] = rig.state
    rig.event(1, "left", "a", 15)
    return states | {15: rig.state}


@pytest.fixture
def replay(rig, states, capsys, monkeypatch):
    """The exit status, the output and the errors."""
    monkeypatch.setattr("agent.observe.logs.configure_logging", lambda level: None)  # it is for good

    def replay(*flags):
        capsys.readouterr()
        return main(
            ["replay", "--state-dir", str(rig.settings.state_dir), *map(str, flags)]
        ), *capsys.readouterr()

    return replay


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


def test_the_state_at_each_past_moment_is_the_one_that_was_published(replay, states):
    assert {minute: json.loads(replay("--at", at(minute))[1]) for minute in states} == states


def test_with_no_instant_it_is_the_state_at_the_last_entry(replay, states):
    status, output, _ = replay()
    assert (status, json.loads(output)) == (0, states[15])


def test_between_entries_the_forecast_is_made_from_the_instant_asked_for(replay):
    state = json.loads(replay("--at", int(START + 7 * 60))[1])
    assert (state["time"], state["waiting"], state["hold"]) == (at(7), ["b", "c"], False)


def test_before_the_first_entry_the_line_is_empty(replay):
    state = json.loads(replay("--at", at(-1))[1])
    assert (state["version"], state["waiting"], len(state["stations"])) == (0, [], 3)


def test_an_instant_with_no_offset_is_in_the_configured_zone(replay, states, tmp_path):
    (tmp_path / "yard.toml").write_text('zone = "Asia/Seoul"')
    state = json.loads(replay("--config", tmp_path / "yard.toml", "--at", "2026-03-02 17:05")[1])
    assert state == states[5] | {"zone": "Asia/Seoul"}


def test_the_export_has_every_entry_with_plans_as_objects(replay, rig):
    entries = lines(replay("--export")[1])
    assert [entry["seq"] for entry in entries] == list(range(1, rig.journal.seq + 1))
    plans = [entry["entry"]["payload"] for entry in entries if entry["kind"] == "plan_published"]
    assert plans == [json.loads(payload) for payload in rig.published["plan"]]
    assert (entries[3]["kind"], entries[3]["time"], entries[3]["entry"]["block"]) == (
        "block_observed",
        at(5),
        "a",
    )


def test_the_export_can_go_to_a_file_and_stop_at_an_instant(replay, tmp_path):
    assert replay("--export", tmp_path / "out.jsonl", "--at", at(0)) == (0, "", "")
    kinds = [entry["kind"] for entry in lines((tmp_path / "out.jsonl").read_text())]
    assert kinds == ["session_started", "order_accepted", "plan_published"]


def test_the_export_cannot_overwrite_the_store(replay, rig):
    status, _, errors = replay("--export", rig.settings.state_dir / FILE_NAME)
    assert (status, "outside the state directory" in errors) == (2, True)
    assert replay()[0] == 0


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--at", "yesterday", "--at: 'yesterday' is not an instant"),
        ("--state-dir", "absent", "there is no journal in absent"),
        ("--export", "absent/out.jsonl", "--export: cannot write absent/out.jsonl"),
    ],
)
def test_bad_input_is_named(replay, tmp_path, monkeypatch, flag, value, message):
    monkeypatch.chdir(tmp_path)
    status, output, errors = replay(flag, value)
    assert (status, output, list(tmp_path.iterdir())) == (2, "", [])
    assert message in errors


def test_the_export_checks_every_entry(replay, rig):
    with closing(sqlite3.connect(rig.settings.state_dir / FILE_NAME)) as connection, connection:
        connection.execute("UPDATE journal SET timed = 0 WHERE seq = 2")
    status, _, errors = replay("--export")
    assert (status, "entry 2 does not match its checksum" in errors) == (1, True)


def test_a_warning_does_not_get_into_the_output(rig, states):
    with closing(sqlite3.connect(rig.settings.state_dir / FILE_NAME)) as connection, connection:
        connection.execute("INSERT INTO snapshots VALUES (3, 'spoilt', 0)")
    command = [sys.executable, "-m", "agent", "replay", "--state-dir", rig.settings.state_dir]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(result.stdout) == states[15]
    assert "a snapshot cannot be read" in result.stderr
