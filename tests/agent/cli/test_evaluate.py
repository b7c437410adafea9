import json
import re
from pathlib import Path

import pytest

from agent.cli.main import main

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
PROBLEM = str(EXAMPLES / "problem.json")


@pytest.fixture
def sheet(tmp_path):
    path = tmp_path / "blocks.csv"
    path.write_text('block,cut,weld,due,after\n[red]a,10,30,60,\n"b,:smile:",10,10,45,[red]a\n')
    return str(path)


def test_json_is_one_score(sheet, capsys):
    assert main(["evaluate", sheet, "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out) == {
        "sequence": ["[red]a", "b,:smile:"],
        "makespan": [50, 50, 50],
        "aicd": 0.5,
        "aiss": 1,
        "urgent_lateness": 0,
        "worst_lateness": 5,
    }
    assert err.splitlines() == [
        f"panelline: {sheet}: read 2 blocks from text in utf-8, a row for each block",
        "  ids: column A 'block'",
        "  stations: cut, weld",
        "  unit: minutes, since the sheet names no unit (see --time-unit)",
        "  zone: UTC",
        "  also read: due_by from column D 'due', after",
    ]


def test_the_table_shows_ids_as_they_are(sheet, capsys):
    assert main(["evaluate", sheet]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    first, second = (row[:4] + row[5:6] + row[7:] for row in rows[5:7])  # without the p90 and the chance
    assert first == ["1", "[red]a", "0", "40", "60", "1.000"]
    assert second == ["2", "b,:smile:", "10", "50", "45", "0.000", "5", "min", "late"]


def test_a_sequence_that_breaks_a_rule_is_scored_with_a_warning(sheet, capsys):
    assert main(["evaluate", sheet, "--json", "--sequence", '"b,:smile:", [red]a']) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["aicd"] == 1
    assert "must enter after block [red]a" in err


def test_dates_become_working_minutes_from_the_origin(tmp_path, capsys):
    # From Friday 21:00 the yard works an hour, and the second hour ends on Monday at 07:00.
    (tmp_path / "one.csv").write_text("block,weld,due\na,120,2027-01-10\n")
    command = ["evaluate", str(tmp_path / "one.csv"), "--origin", "2027-01-08T21:00"]
    assert main([*command, "--config", str(EXAMPLES / "yard.toml")]) == 0
    out = capsys.readouterr().out
    assert (
        re.search("11 Jan 07:00  11 Jan 07:..  10 Jan 24:00 +<1% +0.000  7 h late", out)
        and "clock time" in out
    )
    assert main(command) == 0
    assert re.search("08 Jan 23:00  08 Jan 23:..  10 Jan 24:00 +>99% +1.000", capsys.readouterr().out)


def test_dates_with_no_origin_count_from_now_and_say_so(capsys):
    assert main(["evaluate", str(EXAMPLES / "blocks.csv"), "--json"]) == 0
    assert "--origin" in capsys.readouterr().err


def test_a_foreign_sheet_needs_only_flags(tmp_path, capsys):
    (tmp_path / "yard.csv").write_text("product,saw,unit_assy,tonnes\n2471_433,2,0,80\n")
    flags = [
        "--id-column",
        "product",
        "--ignore",
        "unit_assy,tonnes",
        "--time-unit",
        "hours",
        "--spread",
        "5%,20%",
    ]
    assert main(["evaluate", str(tmp_path / "yard.csv"), "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["makespan"] == [114, 120, 144]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--sequence", "17,99"], "unknown: 99"),
        (["--origin", "monday"], "--origin 'monday' is not an instant"),
        (["-o", "plan.pdf"], "must end in one of"),
        (["-o", "no/such/folder/plan.csv"], "there is no folder"),
    ],
)
def test_a_bad_flag_exits_with_2(capsys, flags, cause):
    assert main(["evaluate", PROBLEM, *flags]) == 2
    out, err = capsys.readouterr()
    assert (out, cause in err) == ("", True)


def test_a_missing_or_impossible_problem_exits_with_2(tmp_path, capsys):
    path = tmp_path / "cycle.csv"
    assert main(["evaluate", str(path)]) == 2
    assert "cannot read" in capsys.readouterr().err
    path.write_text("block,weld,after\nfirst,1,second\nsecond,1,first\n")
    assert main(["evaluate", str(path)]) == 2
    assert "second" in capsys.readouterr().err


def test_a_spread_of_ten_is_not_taken_for_ten_percent(sheet, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["evaluate", sheet, "--spread", "10"])
    assert "such as 10%" in capsys.readouterr().err


def test_the_input_is_never_overwritten(sheet):
    before = Path(sheet).read_bytes()
    assert main(["evaluate", sheet, "-o", sheet]) == 2
    assert Path(sheet).read_bytes() == before


def test_the_longest_delay_counts_every_late_block(tmp_path, capsys):
    """The date guard's own figure leaves out urgent blocks, and counts the others from their latest date."""
    (tmp_path / "a.csv").write_text("block,weld,urgent,due_by,due_latest\nA,200,,190,900\nU,3000,yes,60,\n")
    assert main(["evaluate", str(tmp_path / "a.csv")]) == 0
    out = capsys.readouterr().out
    assert re.search(r"File's order +2 d 5 h +2 \(1 urgent\) +2 d 4 h", out)
    assert "urgent, 2 d 4 h late" in out and "Expected makespan 3,200 min (2 d 5 h)" in out


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("key.json", '{"blocks": [{"id": "a", "times": [1], "\\u001b[31m\\nforged": 1}]}'),
        ("rule.json", '{"blocks": [{"id": "a\\u202e", "times": [1], "after": ["a\\u202e"]}]}'),
        ("title.csv", "block,\x1b[2Jweld,\x9b31m\nA\uffff,5,red\n"),
        ("\x1b[31m.csv", "block,weld\nA,five\n"),
    ],
    ids=["key", "rule", "title", "file name"],
)
def test_users_text_cannot_steer_the_terminal(tmp_path, capsys, name, content):
    (tmp_path / name).write_text(content, "utf-8")
    main(["evaluate", str(tmp_path / name)])
    lines = "".join(capsys.readouterr()).split("\n")
    assert len(lines) > 1 and all(line.isprintable() and not line.startswith("forged") for line in lines)
