import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import line_model
from agent.cli.main import main
from line_model import startup

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
PROBLEM = str(EXAMPLES / "problem.json")

QUICK = ["--max-evaluations", "3000", "--threads", "1"]


@pytest.fixture
def asked(monkeypatch):
    """Stands in for the search, and keeps what it was asked."""
    arguments = {}

    def solve(problem, **given):
        arguments.update(given)
        if given["progress"]:
            given["progress"](0.5, 1234)
        plan = line_model.evaluate(problem)
        return line_model.Solution(plan, [plan], 1, 0.0)

    monkeypatch.setattr(line_model, "solve", solve)
    monkeypatch.setattr(startup, "prepare", lambda *_: None)
    return arguments


def test_json_has_the_plan_and_the_whole_front(capsys):
    assert main(["solve", PROBLEM, "--json", *QUICK]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result.keys() == {"plan", "front", "evaluations", "seconds"}
    assert result["plan"] in result["front"]
    assert result["plan"]["urgent_lateness"] == 0
    assert main(["evaluate", PROBLEM, "--json", "--sequence", ",".join(result["plan"]["sequence"])]) == 0
    assert json.loads(capsys.readouterr().out) == result["plan"]


def test_a_sheet_is_solved_and_written_in_every_form(tmp_path, capsys):
    outputs = [tmp_path / name for name in ("plan.csv", "plan.XLSX", "plan.html", "plan.svg")]
    flags = [f"--output={path}" for path in outputs]
    assert main(["solve", str(EXAMPLES / "blocks.xlsx"), "--origin", "2027-01-04", *QUICK, *flags]) == 0
    out = capsys.readouterr().out
    sequence = out.split("Sequence: ")[1].strip().split(",")
    assert [line.split(",")[1] for line in outputs[0].read_text("utf-8").splitlines()[1:]] == sequence
    assert sequence.index("S21P") < sequence.index("S21S")
    assert "Urgent first" in out
    assert [path.read_bytes().lstrip()[:2] for path in outputs[1:]] == [b"PK", b"<!", b"<s"]


def test_each_goal_chooses_from_one_front_and_the_priors_set_the_chances(capsys, monkeypatch):
    case = str(Path(__file__).parents[2] / "data" / "cases" / "n015-1.json")

    def solved(goal):
        assert main(["solve", case, "--json", "--goal", goal, *QUICK]) == 0
        return json.loads(capsys.readouterr().out)

    paper, balanced, inserted = map(solved, ["paper", "balanced", "insert_only"])
    assert paper["front"] == balanced["front"] and paper["plan"] in paper["front"]
    assert paper["plan"] != balanced["plan"] != inserted["plan"]
    planned = [each["id"] for each in json.loads(Path(case).read_text())["blocks"] if not each.get("urgent")]
    assert [block for block in inserted["plan"]["sequence"] if block in planned] == planned

    tables = []
    for ratio in "0.2", "5":
        monkeypatch.setenv("PANELLINE_PRIORS__TIME_RATIO", ratio)
        assert main(["evaluate", PROBLEM]) == 0
        tables.append(capsys.readouterr().out)
    assert "On time" in tables[0] and tables[0].count("<1%") < tables[1].count("<1%")


def test_flags_beat_variables_which_beat_the_file(asked, monkeypatch):
    monkeypatch.setenv("PANELLINE_SEED", "5")
    monkeypatch.setenv("PANELLINE_THREADS", "3")
    flags = [
        "--threads",
        "1",
        "--no-date-guard",
        "--algorithm",
        "paper",
        "--config",
        str(EXAMPLES / "yard.toml"),
    ]
    assert main(["solve", PROBLEM, *flags]) == 0
    wanted = {
        "time_limit": 1.5,
        "seed": 5,
        "threads": 1,
        "date_guard": False,
        "algorithm": "paper",
        "weights": (0.5, 0.3, 0.2),
    }
    assert {name: asked[name] for name in wanted} == wanted


@pytest.mark.parametrize(("flags", "limit"), [([], 2), (QUICK, None), ([*QUICK, "--time-limit", "2"], 2)])
def test_an_evaluation_limit_alone_lifts_the_default_time_limit(asked, flags, limit):
    assert main(["solve", PROBLEM, *flags]) == 0
    assert asked["time_limit"] == limit


def test_compiling_and_progress_go_to_standard_error(asked, monkeypatch, capsys):
    monkeypatch.setattr(startup, "are_compiled", lambda _: False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert main(["solve", PROBLEM, "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["evaluations"] == 1
    assert "Compiling the solver" in err
    assert "1,234 evaluations" in err


def test_an_interrupt_ends_the_search_and_keeps_its_plan(asked, monkeypatch, capsys):
    search = line_model.solve

    def interrupted(problem, **given):
        signal.raise_signal(signal.SIGINT)
        return search(problem, **given)

    monkeypatch.setattr(line_model, "solve", interrupted)
    assert main(["solve", PROBLEM, "--goal", "paper"]) == 130
    assert asked["cancel"].is_set()
    assert "Sequence: 17,18,21" in capsys.readouterr().out


@pytest.mark.parametrize("flag", ["--time-limit=0", "--time-limit=nan", "--threads=0", "--max-evaluations=0"])
def test_a_bad_limit_exits_with_2(capsys, flag):
    assert main(["solve", PROBLEM, flag]) == 2
    assert flag[2:].split("=")[0].replace("-", "_") in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["solve", "--help"], {"numpy", "pydantic", "rich"}),
        (["evaluate", str(EXAMPLES / "urgent.csv")], {"openpyxl", "jinja2", "numba"}),
    ],
)
def test_slow_libraries_are_imported_only_when_needed(words, unwanted):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "agent", *words],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "agent.cli.file_options" in imported
    assert not imported & unwanted
