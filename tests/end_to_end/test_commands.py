"""The subcommands that talk to a running agent."""

import json

import pytest

from agent.cli.main import main
from tests.support.messages import at, block


@pytest.fixture
def panelline(broker, capsys):
    def run(*words):
        status = main([*words, "--broker", broker.url])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run


def test_each_command_reaches_the_agent_and_status_shows_the_result(start_agent, probe, panelline):
    start_agent()
    blocks = [block(name) for name in ("A", "B", "C", "D", "[red]E")]
    probe.request("orders/plan", {"id": "p", "time": at(0), "blocks": blocks, "keep_order": True})

    def obeyed(*words):
        version = probe.latest("next", lambda upcoming: not upcoming["hold"])["version"]
        status, printed = panelline(*words)
        assert (status, printed.split()[-1]) == (0, "accepted")
        plan = probe.latest("plan", lambda plan: plan["version"] > version)
        probe.latest("next", lambda upcoming: upcoming["version"] > version)
        assert plan["reason"] == words[0]
        return plan

    assert "B" not in obeyed("cancel", "B", "--id", "c1")["sequence"]
    assert panelline("cancel", "B", "--id", "c1") == (0, "c1: duplicate\n")
    assert obeyed("pin", "D", "1")["sequence"][0] == "D"
    obeyed("unpin", "D")
    first = obeyed("update", "C", "--urgent", "--times", "1/2/3,4,5", "--due", f"{at(5)},{at(20)}")["blocks"][
        0
    ]
    assert (first["id"], first["urgent"], first["completion"], first["late"]) == (
        "C",
        True,
        [10, 11, 12],
        True,
    )
    assert obeyed("update", "C", "--due", "none")["blocks"][0]["aicd"] is None
    obeyed("reschedule")
    obeyed("choose", "fastest")
    obeyed("sync", "-", "A", "-", "--finished", "A")

    probe.latest("state", lambda state: state["version"] == 9)
    status, printed = panelline("status")
    assert status == 0 and all(
        text in printed for text in ("online", "blocked", "Plan 9", "[red]E", "urgent")
    )
    shown = json.loads(panelline("status", "--json")[1])
    assert (shown["state"]["stations"][1]["block"], shown["plan"]["version"]) == ("A", 9)
    assert panelline("cancel", "A") == (
        2,
        "panelline: cancel was rejected: block: 'A' has already entered the line\n",
    )


@pytest.mark.parametrize(("words", "error"), [(["status"], "holds nothing"), (["reschedule"], "no reply")])
def test_with_no_agent_the_command_fails_and_says_why(panelline, words, error):
    status, printed = panelline(*words, "--timeout", "0.2")
    assert status == 1 and error in printed
