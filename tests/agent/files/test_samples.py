"""Small synthetic sheets, each with one trait of real exports. Most are the plan of base.csv."""

from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from agent.calendar import Timebase
from agent.files.reading import read_work
from agent.files.sheet.options import Context
from line_model import evaluate

SHEETS = Path(__file__).parent / "sheets"
SAMPLES = sorted(
    path.name for path in SHEETS.iterdir() if not path.name.startswith(("submit", "week", "yard"))
)
OTHER_MAKESPANS = {"spelt-durations.csv": 385, "over24-hmm.xlsx": 1920}


def sample(name):
    return read_work(SHEETS / name, Context(today=date(2027, 1, 4)))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_three_blocks_at_two_stations(name):
    work = sample(name)
    assert (len(work.items), len(work.stations)) == (3, 2)
    assert evaluate(work.problem(Timebase(0))).makespan.likely == OTHER_MAKESPANS.get(name, 300)


@pytest.mark.parametrize(
    ("name", "due"),
    [
        ("due-yymmdd.csv", datetime(2027, 1, 6, tzinfo=UTC)),
        ("due-day-dot-month.csv", datetime(2027, 1, 16, tzinfo=UTC)),
        ("due-other-name.csv", 200),
    ],
)
def test_due_dates(name, due):
    assert sample(name).items[0].due[2] == due


def test_single_cells():
    assert [item.block.urgent for item in sample("urgent-other-name.csv").items] == [False, False, True]
    assert sample("hmm-one-cell-general.xlsx").items[1].block.times[1].likely == 30
    assert sample("dash-time.csv").items[1].block.times[1].likely == 0
    assert sample("pert.csv").items[0].block.times == ((50, 60, 70), (80, 90, 100))


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("hull-and-block.csv", "H2471-A1 H2471-A2 H2472-A1"),
        ("no-id.csv", "1 2 3"),
        ("taillard-style.txt", "1 2 3"),
        ("blank-corner.xlsx", "A1 A2 A3"),
        ("transposed.csv", "A1 A2 A3"),
        ("long-with-row-id.csv", "A1 A2 A3"),
    ],
)
def test_ids(name, ids):
    assert [item.block.id for item in sample(name).items] == ids.split()


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("filtered-rows.xlsx", "row 2 is not read: it is hidden or filtered out"),
        ("struck-row.xlsx", "row 2 is not read: it is struck through"),
        ("hidden-column.xlsx", "column C 'seam_m' is not read: it is hidden"),
        ("erp-weight-only.csv", "column B 'Weight (t)' is not read: its name says that it is a weight"),
        ("excel-subtotals.csv", "rows 4, 6 and 7 are not read: they are totals"),
        ("hmm-one-cell-general.xlsx", "is read as 0:30, a time that has lost its format"),
        ("due-yymmdd.csv", "is read as dates, such as '270105' (05 January 2027)"),
        ("unit-merged-above.xlsx", "unit: hours"),
        ("minutes-and-seconds.csv", "unit: minutes:seconds"),
        ("base.csv", "unit: minutes, since the sheet names no unit"),
    ],
)
def test_the_account_says_how_it_was_read(name, remark):
    assert any(remark in line for line in sample(name).account.lines())
