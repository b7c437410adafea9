"""A planner's files, sent through Mosquitto to a running agent."""

import json
import time
from types import SimpleNamespace

import pytest

from agent.cli import file_options
from agent.cli.main import main
from agent.messages.instants import parse_instant

HEADER = "block,cut,weld,check,due\n"


@pytest.fixture
def send(broker, tmp_path, capsys):
    """Run a command on a sheet of these rows. The result is its exit status, output and errors."""

    def send(command, rows, *flags):
        (tmp_path / "sheet.csv").write_text(HEADER + rows)
        status = main([*command.split(), str(tmp_path / "sheet.csv"), "--broker", broker.url, *flags])
        return status, *capsys.readouterr()

    return send


def test_orders_are_accepted_once_however_often_they_are_sent(start_agent, probe, send, monkeypatch):
    start_agent(clock="wall")
    rows = "007,30,20,10,600\n2471_433,10,20,30,\n"
    status, out, _ = send("submit plan", rows, "--keep-order")
    assert (status, out.split(":")[0]) == (0, "accepted")
    assert probe.latest("plan")["sequence"] == ["007", "2471_433"]

    # An hour on, 600 minutes from now is another instant.
    monkeypatch.setattr(file_options, "time", SimpleNamespace(time=lambda: time.time() + 3600))
    status, out, _ = send("submit plan", rows, "--keep-order", "--json")
    assert (status, json.loads(out)["status"], json.loads(out)["error"]) == (0, "duplicate", None)

    assert send("submit urgent", "U1,5,5,5,\n", "--id", "rush")[:2] == (0, "accepted: order rush, 1 block\n")
    assert send("submit urgent", "U1,5,5,5,\n", "--id", "rush")[1].startswith("duplicate")
    plan = probe.latest("plan", lambda plan: "U1" in plan["sequence"])
    assert (plan["version"], len(plan["sequence"])) == (2, 3)

    status, out, err = send("submit urgent", "U2,5,5,5,100\n", "--id", "rush")
    assert (status, out.split(":")[0]) == (2, "rejected")
    assert "other content" in err
    status, _, err = send("submit urgent", "U2,5,5,5,\n007,1,1,1,\n")
    assert status == 2
    assert "block '007', id: block '007' is already waiting" in err


def test_a_quote_names_who_becomes_late_and_changes_nothing(start_agent, probe, send):
    start_agent(clock="wall")
    send("submit plan", "A,100,100,100,330\n")
    probe.latest("plan")

    status, out, _ = send("quote", "[b]U,100,100,100,330\n", "--json")
    quote = json.loads(out)["quote"]
    assert (status, quote["sequence"]) == (0, ["[b]U", "A"])
    assert parse_instant(quote["completion_time"]) == pytest.approx(time.time() + 300 * 60, abs=600)

    status, out, _ = send("quote", "[b]U,100,100,100,330\n")
    assert "[b]U" in out
    assert "Block A would become" in out
    assert [plan["sequence"] for plan in probe.all("plan")] == [["A"]]


def test_with_no_agent_it_says_that_resending_is_safe(send):
    status, out, err = send("submit urgent", "U1,5,5,5,\n", "--timeout", "0.2")
    assert (status, out) == (1, "")
    assert "is safe" in err


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        ("U1,5,x,5,\nU2,5,5,5,\n", [], "row 2, column C"),
        ("U1,5,5,5,\n", ["--keep-order"], "--keep-order is for a plan"),
        ("U1,5,5,5,\n", ["--id", " "], "--id"),
        ("U1,5,5,5,\n", ["--timeout", "nan"], "--timeout"),
    ],
)
def test_bad_input_is_refused_before_anything_is_sent(send, rows, flags, cause):
    status, _, err = send("submit urgent", rows, *flags)
    assert status == 2
    assert cause in err


def test_pairs_and_kinds_go_to_the_agent_and_come_back_in_its_saved_plan(
    start_agent, probe, broker, tmp_path, capsys
):
    start_agent(clock="wall", buffers="1,0", spacing='[{"kind": "curved", "at_most": 1, "in_any": 2}]')
    sheet, saved, where = tmp_path / "week.csv", str(tmp_path / "plan.xlsx"), ["--broker", broker.url]
    header = "block,cut,weld,check,Pair,Type,lines\n"
    sheet.write_text(header + "P,30,20,10,1,Curved,\nC,9,8,7,,curved,A\nS,30,20,10,1,flat,B\n")
    assert main(["submit", "plan", str(sheet), *where]) == 2
    assert "does not put 'S' on line 'A'" in capsys.readouterr().err

    assert main(["submit", "plan", str(sheet), "--ignore", "lines", "--keep-order", *where]) == 0
    state = probe.latest("state", lambda state: state["version"] == 1)
    blocks = [(each["id"], each["follows"], each["kind"]) for each in state["forecast"]]
    assert blocks == [("P", None, "curved"), ("S", "P", "flat"), ("C", None, "curved")]

    assert main(["status", "-o", saved, *where]) == main(["evaluate", saved]) == 0
    assert "buffer places: 1 after station_1\n  spacing: at most 1 curved in any 2" in capsys.readouterr().err
    assert main(["submit", "plan", saved, "--replace", "--json", *where]) == 0
    assert json.loads(capsys.readouterr().out)["changes"]["unchanged"] == 3
