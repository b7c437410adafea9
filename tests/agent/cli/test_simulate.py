import json
from pathlib import Path

import pytest

from agent.cli.main import main

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
PROBLEM = str(EXAMPLES / "problem.json")


def simulated(capsys, *flags):
    assert main(["simulate", PROBLEM, "--json", "--runs", "500", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_json_has_the_spread_the_chances_and_the_errors(capsys):
    result = simulated(capsys, "--sequence", "21,17,18")
    low, likely, high = result["plan"]["makespan"]
    expected = (low + 2 * likely + high) / 4
    assert low < result["makespan"]["p50"] < result["makespan"]["p90"] < high
    assert result["errors"]["makespan"] == pytest.approx(abs(result["makespan"]["mean"] / expected - 1))
    assert [(block["id"], block["on_time"]) for block in result["blocks"]] == [
        ("21", 1),
        ("17", 1),
        ("18", 1),
    ]
    assert simulated(capsys)["blocks"][2]["on_time"] == 0


def test_the_seed_makes_it_repeatable(capsys):
    assert simulated(capsys, "--seed", "1") == simulated(capsys, "--seed", "1")
    assert simulated(capsys, "--seed", "1")["makespan"] != simulated(capsys, "--seed", "2")["makespan"]


def test_tables_and_files_carry_the_chance_of_being_on_time(tmp_path, capsys):
    assert main(["simulate", PROBLEM, "-o", str(tmp_path / "a.html"), "-o", str(tmp_path / "a.csv")]) == 0
    assert "10,000 runs with seed 0" in capsys.readouterr().out
    assert "On time" in (tmp_path / "a.html").read_text("utf-8")
    assert [line.split(",")[-1] for line in (tmp_path / "a.csv").read_text("utf-8").split()] == [
        "on_time_chance",
        "1",
        "1",
        "0",
    ]


@pytest.mark.parametrize("flags", [["--runs", "0"], ["--runs", "1000001"], ["--seed", "-1"]])
def test_a_bad_number_exits_with_2(capsys, flags):
    assert main(["simulate", PROBLEM, *flags]) == 2
    assert flags[0].removeprefix("--") in capsys.readouterr().err
