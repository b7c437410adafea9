"""`panelline history`, on the store of a rig."""

import csv
import json
import time
from datetime import datetime

import pytest
from openpyxl import load_workbook

from agent.cli.main import main
from agent.history import presence
from tests.agent.history import shift
from tests.support.messages import START, at, block

HOSTILE = "=HYPERLINK(1)[red]\u202e"


@pytest.fixture
def history(capsys):
    def run(rig, *flags, status=0):
        capsys.readouterr()
        assert main(["history", "--state-dir", str(rig.settings.state_dir), *map(str, flags)]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in flags else printed.out

    return run


@pytest.fixture
def worked(make_rig):
    rig = make_rig(zone="Asia/Seoul", stations=["cut", "weld", "check"])
    shift.order(rig)
    shift.play(rig)
    presence.leave_sign(rig.settings, START)
    return rig


def test_the_tables_tell_the_shift_in_the_agents_zone_and_leave_the_store_alone(worked, history):
    files = sorted(worked.settings.state_dir.iterdir())
    lines = [" ".join(line.split()) for line in history(worked).splitlines()]
    assert lines[0].startswith("Line A from 2026-03-02 17:00 to 2026-03-02 18:20 Asia/Seoul: 80 min")
    assert {
        "2 blocks built: 1 on time and 1 late.",
        "The bottleneck was weld, which was working or down 75% of the time.",
        "2 weld 1.0 75% – 0.3 25% – – bottleneck",
        "B 2026-03-02 18:20 2026-03-02 18:20 +0 min 2026-03-02 18:15 5 min late",
        "2026-03-02 17:00 An MQTT sender Ordered 2 blocks: A, B.",
    } <= set(lines)
    assert "the newest 1 of 2" in history(worked, "--rows", 1)
    assert sorted(worked.settings.state_dir.iterdir()) == files


@pytest.mark.parametrize(
    ("flags", "built", "minutes"),
    [
        ((), ["B", "A"], 80),
        (("--last", "1h"), ["B", "A"], 60),
        (("--from", "2026-03-02T18:00"), ["B"], 20),
        (("--last", "1h", "--to", "2026-03-02 18:00"), ["A"], 60),
        (("--from", "2026-03-02", "--to", "2026-03-02"), ["B", "A"], 80),
        (("--to", "2026-03-01"), [], 0),
    ],
)
def test_a_period_is_read_in_the_lines_zone_and_a_date_is_a_whole_day(worked, history, flags, built, minutes):
    told = history(worked, "--json", *flags)
    assert ([each["id"] for each in told["blocks"]], told["working_minutes"]) == (built, minutes)


@pytest.mark.parametrize(
    ("flags", "error"),
    [
        (("--last", "week"), "--last: 'week' is not a length such as 8h"),
        (("--last", "1d", "--from", "2026-03-02"), "--last: give either"),
        (("--from", "2026"), "--from: '2026' is not a date"),
        (("--from", "0001-01-01"), "--from: '0001-01-01' is not between"),
        (("--to", "2026-02-30"), "--to: '2026-02-30' is not a date"),
        (("--from", "2026-03-03", "--to", "2026-03-02"), "--to: the period must end after"),
        (("--block", "Z"), "no order and no station of line 'A' has named 'Z'"),
        (("--block", "A", "--last", "1d"), "takes no period"),
        (("-o", "history.pdf"), "must end in one of .csv, .xlsx"),
        (("--state-dir", "nowhere"), "there is no journal in nowhere"),
        (("--state-dir", "nowhere"), "From any other, open the Look back tab"),
    ],
)
def test_bad_input_is_named(worked, history, flags, error):
    assert error in history(worked, *flags, status=2)


def test_an_empty_store_has_an_empty_history(rig, history):
    assert "No block was built." in history(rig)


def test_time_counts_while_the_agent_runs_and_not_after_it_has_stopped(make_rig, history, monkeypatch):
    rig = make_rig(clock="wall")
    shift.order(rig)
    rig.event(1, "entered", "A", 0)
    presence.leave_sign(rig.settings, START + 600)
    for seconds, end in (660, at(11)), (86_400, at(10)):
        monkeypatch.setattr(time, "time", lambda seconds=seconds: START + seconds)
        assert history(rig, "--json")["end"] == end


def test_sheets_have_the_figures_and_keep_text_as_text(worked, history, tmp_path):
    worked.accept("orders/plan", blocks=[block(HOSTILE)], keep_order=True, by="@team")
    shift.build(worked, HOSTILE, 100)
    printed = history(worked, "-o", tmp_path / "all.xlsx", "-o", tmp_path / "log.csv", "--table", "changes")
    assert "=HYPERLINK(1)[red]\ufffd" in printed
    book = load_workbook(tmp_path / "all.xlsx")
    header, *rows = book["Blocks"].values
    late = dict(zip(header, rows[1], strict=True))
    assert book.sheetnames == ["Summary", "Blocks", "Stations", "Changes"]
    assert (late["late_minutes"], late["weld_entered"]) == (5, datetime(2026, 3, 2, 17, 40))
    assert (book["Blocks"]["A4"].value, book["Blocks"]["A4"].data_type) == (HOSTILE, "s")
    assert [row[2] for row in book["Stations"].values] == ["working_minutes", 30, 70, 30]
    with (tmp_path / "log.csv").open(encoding="utf-8-sig") as file:
        assert [row["by"] for row in csv.DictReader(file) if row["kind"] == "order"] == ["", "'@team"]
    assert history(worked, "--block", HOSTILE, "--json")["builds"][0]["completion_time"] == at(130)


def test_one_blocks_history_is_printed_and_written(worked, history, tmp_path):
    assert "Station 1, cut: worked 10 min" in history(worked, "--block", "B", "-o", tmp_path / "B.csv")
    assert "B,2026-03-02 18:20,built" in (tmp_path / "B.csv").read_text("utf-8-sig")
