"""`solve`, `evaluate` and `simulate` with buffers, pairs, spacing and parallel lines."""

import csv
import json
from pathlib import Path

import pytest

from agent.cli.main import main
from agent.files.reading import read_work

# With no buffer, b is blocked from 20 to 40, so c cuts from 40 to 70. With one place, c is done at 60.
SLOW_WELD = "block,cut,weld\na,10,30\nb,10,10\nc,30,10\n"
RULED = """block,cut,weld,check,due,urgent,follows,Type,Allowed lines
P1,30,50,20,200,,,curved,
S1,30,50,20,260,,P1,flat,
C2,45,20,35,300,,,Curved,
=W3,60,70,30,250,,,flat,B
F4,20,25,60,400,,,flat,A/B
U5,25,30,15,120,yes,,curved,
F6,35,40,25,500,,,flat,
"""
LAYOUT = ["--lines", "A,B", "--buffers", "1,0", "--spacing", "curved=1/2"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command on a file, or on a sheet of this text. It gives the exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PANELLINE_MAX_EVALUATIONS", "2000")
    monkeypatch.setenv("PANELLINE_THREADS", "1")

    def run(command, source, *flags):
        if "\n" in source:
            Path("sheet.csv").write_text(source, "utf-8")
        return main([command, "sheet.csv" if "\n" in source else source, *flags]), *capsys.readouterr()

    return run


def scored(run, *arguments):
    status, out, err = run(*arguments, "--json")
    assert status == 0, err
    return json.loads(out).get("plan", json.loads(out))


def edit(path, change):
    rows = list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))
    change({row["block"]: row for row in rows}, rows)
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def test_buffers_come_from_a_flag_or_else_the_file_or_else_the_settings(run):
    Path("yard.toml").write_text('stations = ["cut", "weld"]\nbuffers = [1]\n')
    blocks = [{"id": row[0], "times": row[1:]} for row in csv.reader(SLOW_WELD.splitlines()[1:])]
    Path("none.json").write_text(json.dumps({"buffers": [0], "blocks": blocks}))
    cases = {
        (SLOW_WELD,): 80,
        (SLOW_WELD, "--buffers", "1"): 60,
        (SLOW_WELD, "--config", "yard.toml"): 60,
        (SLOW_WELD, "--config", "yard.toml", "--buffers", "none"): 80,
        ("none.json", "--config", "yard.toml"): 80,
        ("none.json", "--buffers", "1"): 60,
    }
    assert {case: scored(run, "evaluate", *case)["makespan"][1] for case in cases} == cases
    assert "buffer places: 1 after cut" in run("evaluate", SLOW_WELD, "--config", "yard.toml")[2]
    assert "the settings have 1 buffers" in run("evaluate", RULED, "--config", "yard.toml")[2]


def test_a_plain_sheet_shows_nothing_of_all_this(run):
    _, out, err = run("evaluate", SLOW_WELD, "-o", "plan.csv")
    assert "sequences" not in scored(run, "evaluate", SLOW_WELD)
    said = (out + err + Path("plan.csv").read_text("utf-8-sig")).lower()
    assert not [word for word in (",line", " line", "kind", "follows", "buffer", "spacing") if word in said]


@pytest.mark.parametrize("goal", ["balanced", "fewest_late", "insert_only", "paper"])
def test_a_solved_plan_keeps_the_rules_and_reads_back_whole(run, goal):
    plan = scored(run, "solve", RULED, *LAYOUT, "--goal", goal, "-o", "plan.csv", "-o", "plan.xlsx")
    assert "=W3" in plan["sequences"]["B"]
    assert sorted(plan["sequence"]) == sorted(plan["sequences"]["A"] + plan["sequences"]["B"])
    assert any("P1 S1" in " ".join(ids) for ids in plan["sequences"].values())
    for ids in plan["sequences"].values():
        assert "11" not in "".join(str(int(name in ("P1", "C2", "U5"))) for name in ids)
    for saved in ("plan.csv", "plan.xlsx"):
        assert scored(run, "evaluate", saved) == scored(run, "simulate", saved, "--runs", "9") == plan
        assert "breaks" not in run("evaluate", saved, "-o", "again.csv")[2]
        assert Path("again.csv").read_bytes() == Path("plan.csv").read_bytes()


@pytest.mark.parametrize("goal", ["balanced", "fewest_late", "insert_only", "paper"])
def test_one_line_keeps_a_begun_pair_and_counts_what_is_loaded(run, goal):
    blocks = [
        {"id": "U", "times": [5, 5], "urgent": True, "due": 10, "kind": "curved"},
        {"id": "F", "times": [9, 20], "due": 90},
        {"id": "S", "times": [30, 10], "follows": "P"},
    ]
    line = {"buffers": [1], "loaded": [{"id": "P", "kind": "curved"}]}
    Path("begun.json").write_text(json.dumps({"blocks": blocks} | line))
    assert scored(run, "solve", "begun.json", "--goal", goal)["sequence"] == ["S", "U", "F"]
    spaced = scored(run, "solve", "begun.json", "--goal", goal, "--spacing", "curved=1/3")
    assert spaced["sequence"] == ["S", "F", "U"]


@pytest.mark.parametrize(
    "names", [("1", "2"), ("007", "0"), ("any", "Line A"), ("A/B", "a, b"), ("=1+1", "-"), ("北", "x;y=1/2")]
)
def test_a_saved_plan_reads_back_whatever_its_blocks_kinds_and_lines_are_called(run, names):
    first, second = names
    blocks = [
        {"id": first, "times": [5, 9], "kind": second, "lines": [second]},
        {"id": second, "times": [7, 4], "kind": first, "follows": first},
        {"id": "c", "times": [3, 8], "kind": second, "lines": names},
    ]
    spacing = [{"kind": kind, "at_most": 1, "in_any": 2} for kind in names]
    Path("odd.json").write_text(
        json.dumps({"blocks": blocks, "lines": names, "spacing": spacing, "buffers": [1]})
    )
    plan = scored(run, "evaluate", "odd.json", "-o", "plan.csv", "-o", "plan.xlsx")
    given = read_work(Path("odd.json"))
    for saved in ("plan.csv", "plan.xlsx"):
        work = read_work(Path(saved))
        assert (work.lines, work.spacing, work.buffers) == (given.lines, given.spacing, given.buffers)
        assert {each.block for each in work.items} == {each.block for each in given.items}
        assert scored(run, "evaluate", saved) == plan


def test_the_sequences_that_solve_prints_can_be_evaluated(run):
    _, out, err = run("solve", RULED, *LAYOUT)
    assert "kind from column H 'Type'" in err
    assert "spacing: at most 1 curved in any 2; 3 of that kind here" in err
    printed = [line.removeprefix("Sequence: ") for line in out.splitlines() if line.startswith("Sequence")]
    plan = scored(run, "solve", RULED, *LAYOUT)
    assert scored(run, "evaluate", RULED, *LAYOUT, *(f"--sequence={each}" for each in printed)) == plan
    assert scored(run, "evaluate", RULED, *LAYOUT, "--sequence", "; ".join(printed)) == plan


def test_broken_rules_are_named(run):
    status, out, err = run(
        "evaluate", RULED, *LAYOUT, "--sequence", "A=P1,C2,S1,=W3", "--sequence", "B=F4,U5,F6"
    )
    assert status == 0
    assert "line A: block =W3 may go only on B" in err
    assert "block S1 must enter directly after block P1" in err
    assert "blocks P1, C2 are too close together" in err
    assert [line.split()[1:3] for line in out.splitlines() if "C2" in line] == [["C2", "A"]]


def test_a_planner_can_move_blocks_between_the_lines_of_a_saved_plan(run):
    given = ["--sequence", "A=P1,S1,C2", "--sequence", "B=U5,=W3,F4,F6"]
    run("evaluate", RULED, *LAYOUT, *given, "-o", "plan.csv")

    def move(blocks, rows):
        blocks["F6"]["line"] = "a"
        rows.append(
            dict.fromkeys(rows[0], "") | {"block": "N7", "cut_likely": 9, "weld_likely": 9, "check_likely": 9}
        )
        rows.insert(0, rows.pop(rows.index(blocks["F4"])))

    edit("plan.csv", move)
    expected = {"A": ["P1", "S1", "C2", "F6"], "B": ["F4", "U5", "=W3", "N7"]}
    assert scored(run, "evaluate", "plan.csv", "--order-by", "rows")["sequences"] == expected
    kept = scored(run, "solve", "plan.csv", "--order-by", "rows", "--goal", "insert_only")["sequences"]
    assert [name for name in kept["A"] if name not in ("U5", "N7")] == expected["A"]


def test_moved_rows_and_new_positions_are_told_apart_with_lines(run):
    # The block that enters second is done first, which on one line would be a sign of moved rows.
    sheet = "block,cut,weld\na,90,90\nb,10,10\nc,10,10\n"
    run("evaluate", sheet, "--lines", "A,B,C", "--sequence", "A=a;B=b,c", "-o", "plan.csv")
    edit("plan.csv", lambda blocks, _: blocks["c"].update(position=1))
    assert scored(run, "evaluate", "plan.csv")["sequences"] == {"A": ["a"], "B": ["c", "b"], "C": []}


def test_a_saved_plan_may_follow_a_block_that_has_entered(run):
    run("evaluate", RULED, "-o", "plan.csv")
    edit("plan.csv", lambda blocks, rows: rows.remove(blocks["P1"]))
    status, _, err = run("evaluate", "plan.csv")
    assert (status, "the plan has no block 'P1'" in err) == (0, True)


def test_the_report_shows_the_lines_and_the_buffers(run):
    run("simulate", RULED, "--lines", "A,B,<b>", "--buffers", "2", "--runs", "9", "-o", "report.html")
    page = Path("report.html").read_text("utf-8")
    assert "on lines A, B and &lt;b&gt;" in page
    assert "<b>" not in page
    assert "S1<small>follows P1</small>" in page
    assert page.count(">buffer of 2<") == 6


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--buffers", "1,0,1"], "--buffers has 3 counts, but the file's 3 stations need 2"),
        (["--buffers", "1,x"], "--buffers: '1,x' is not a count"),
        (["--spacing", "curved"], "--spacing: 'curved' is not a rule such as curved=1/3"),
        (["--spacing", "curved=3/1"], "--spacing: 'curved=3/1' is not a rule"),
        (["--spacing", "curved=1/7"], "C2"),
        (["--lines", "A,C"], "line 'A' or 'C' cannot take '=W3' (only 'B')"),
        (["--sequence", "A=P1", "--sequence", "A=S1"], "name each line once"),
        (["--sequence", "A=P1,S1"], "missing: C2"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, flags, cause):
    status, _, err = run("evaluate", RULED, *flags)
    assert status == 2
    assert cause in err.splitlines()[-1]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--replace"], "--replace is for one line"), (["--line", "A"], "--line or --lines, not both")],
)
def test_flags_that_cannot_go_with_lines_are_refused(capsys, flags, cause):
    assert main(["submit", "plan", "week.csv", "--lines", "A,B", *flags]) == 2
    assert cause in capsys.readouterr().err
