"""Two agents on one Mosquitto, with the ACL that is shipped, share a planner's urgent order."""

import json
import signal
from contextlib import closing

from agent.cli.main import main
from agent.sharing import sending
from tests.support.agents import Agent
from tests.support.broker import ShippedMosquitto
from tests.support.messages import at, block
from tests.support.probe import Probe

RUSH = """block,cut,weld,check,due,follows,Line
W1,60,60,60,400,,Line B
P7,60,60,60,400,,
S7,60,60,60,400,P7,
U4,60,60,60,400,,
"""


def test_two_agents_share_an_urgent_order_once(tmp_path, cleanup, capsys, monkeypatch):
    (tmp_path / "broker").mkdir()
    broker = cleanup.enter_context(ShippedMosquitto(tmp_path / "broker"))
    login = {"username": "agent", "password": broker.password("agent")}
    agents, probes = {}, {}
    for line in "AB":
        settings = {"line": line, "stations": "cut,weld,check", "max_evaluations": 2000, "time_limit": 20}
        agents[line] = cleanup.enter_context(Agent(tmp_path / line, broker.url, **settings, **login))
        as_planner = lambda paho: paho.username_pw_set("planner", broker.password("planner"))  # noqa: E731
        probes[line] = cleanup.enter_context(closing(Probe(broker.port, f"panelline/{line}/", as_planner)))
        probes[line].request("orders/plan", {"id": "week", "time": at(0), "blocks": [block(f"{line}1")]})
        probes[line].latest("state", lambda state: state["version"] == 1)
    monkeypatch.setenv("PANELLINE_USERNAME", "planner")
    monkeypatch.setenv("PANELLINE_PASSWORD", broker.password("planner"))

    def run(command, lines, *flags, sheet=RUSH):
        (tmp_path / "rush.csv").write_text(sheet)
        where = ["--broker", broker.url, "--lines", lines, "--origin", at(0), "--timeout", "60"]
        return main([*command.split(), str(tmp_path / "rush.csv"), *where, *flags]), *capsys.readouterr()

    def ordered(line):
        return [each["id"] for order in agents[line].stored("order_accepted")[1:] for each in order["blocks"]]

    status, out, err = run("quote", "A,B", "--json")
    best, alone = json.loads(out)["options"]
    assert (status, best["lines"], list(alone["lines"])) == (0, {"A": ["P7", "S7"], "B": ["W1", "U4"]}, ["B"])
    assert best["completion_time"] < alone["completion_time"]
    assert "line 'A' cannot take the whole order" in err
    assert "2 on A, 2 on B" in run("quote", "A,B")[1]
    assert "Dry run" in run("submit urgent", "A,B", "--dry-run")[1]
    assert ordered("A") == ordered("B") == []

    # Line B dies between its reservation and its share, which the broker then keeps for it.
    reserve = sending.reserve

    def reserve_and_lose_b(order, blocks, round_, broker_agents):
        reserve(order, blocks, round_, broker_agents)
        agents["B"].process.send_signal(signal.SIGKILL)
        agents["B"].exit_status()
        broker_agents._timeout = 3

    with monkeypatch.context() as patch:
        patch.setattr(sending, "reserve", reserve_and_lose_b)
        status, out, err = run("submit urgent", "A,B")
    assert (status, out.split(":")[0]) == (1, "incomplete")
    assert "line 'B' did not answer" in err
    assert probes["A"].latest("plan", lambda plan: "P7" in plan["sequence"])["sequence"] == ["P7", "S7", "A1"]

    status, out, err = run("submit urgent", "A,B")
    assert (status, out) == (1, "")
    assert "line 'B' did not answer: its agent is offline. Nothing was sent" in err
    status, _, err = run("submit urgent", "A", sheet=RUSH.replace("Line B", ""))
    assert status == 2
    assert "offered 'W1' and 'U4' to line 'B' too" in err
    assert main(["submit", "urgent", str(tmp_path / "rush.csv"), "--broker", broker.url, "--line", "A"]) == 2
    assert "Send it again with --lines A,B" in capsys.readouterr().err
    status, out, err = run("quote", "A,B", sheet="block,cut,weld,check\nQ,5,5,5\n")
    assert (status, "All on A" in out, "line 'B' did not answer" in err) == (1, True, True)

    agents["B"].start()
    probes["B"].latest("plan", lambda plan: "W1" in plan["sequence"])
    status, out, _ = run("submit urgent", "B,A", "--json")
    assert (status, json.loads(out)["status"], json.loads(out)["lines"]) == (0, "duplicate", best["lines"])
    status, out, err = run("submit urgent", "A,B", sheet=RUSH + "U5,9,9,9,,,a\n")
    assert (status, out.split(":")[0]) == (0, "accepted")
    assert "from another order" in err
    assert (ordered("A"), ordered("B")) == (["P7", "S7", "U5"], ["W1", "U4"])

    assert main(["status", "--broker", broker.url, "--line", "A", "-o", str(tmp_path / "A.csv")]) == 0
    header, *rows = (line.split(",") for line in (tmp_path / "A.csv").read_text("utf-8-sig").splitlines())
    saved = {row[1]: dict(zip(header, row, strict=True)) for row in rows}
    assert (saved["S7"]["follows"], saved["A1"]["on_time_chance"]) == ("P7", "")
    assert 0 < float(saved["S7"]["on_time_chance"]) <= 1
