"""A saved plan shows the plan, and reads back as the sheet that it came from."""

import csv
import io
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from agent.calendar import Calendar, CalendarSettings, Timebase
from agent.errors import InputError
from agent.files.export import saved_plan
from agent.files.work import Work, WorkItem
from agent.report.schedule import YardDates, schedule_of
from line_model import Block, Triangle

WORK = Work(
    (
        WorkItem(Block("007", (Triangle(8, 10, 12), Triangle.crisp(30)))),
        WorkItem(Block("=1+1", (Triangle.crisp(5), Triangle.crisp(5)), urgent=True), (None, None, 40, 50)),
    ),
    stations=("@cut", "용접"),
)
MONDAY = datetime(2027, 1, 4, 8, tzinfo=UTC).timestamp()
WEEK = """\
block,cut_low,cut_likely,cut_high,weld,urgent,due_earliest,due_from,due_by,due_latest,release,after,pin,notes
007,50,60,70.25,90,,,,2027-01-09,,,,1,=crane 2
Total A,,120,,30,yes,2027-01-04 09:00,2027-01-04 10:00,2027-01-05 14:00:30,2027-01-06,2027-01-04 08:30,007,,
"B,1",,45,,75,,,,2027-10-31T02:30+01:00,,,,,"two
lines"
B2,,45,,0,,,,,,,"007
B,1",,크레인
"""


def saved(work, zone=None, calendar=None):
    timebase = Timebase(MONDAY, calendar)
    return saved_plan(schedule_of(work.problem(timebase), clock=zone and YardDates(timebase, zone)), work)


def worksheet(plan):
    return openpyxl.load_workbook(io.BytesIO(plan.xlsx())).active


def test_the_csv_plan_has_minutes_and_no_formula():
    header, first, second = map(",".join, csv.reader(io.StringIO(saved(WORK).csv().decode("utf-8-sig"))))
    assert header == (
        "position,block,urgent,'@cut_start,용접_start,completion,completion_low,completion_high,due_by,"
        "late_minutes,due_agreement,due_earliest,due_from,due_latest,release,after,pin,notes,"
        "'@cut_low,'@cut_likely,'@cut_high,용접_low,용접_likely,용접_high"
    )
    assert first == "1,007,,0,10,40,38,42,,,,,,,,,,,8,10,12,,30,"
    assert second == "2,'=1+1,yes,10,40,45,43,47,40,5,0.7396,,,50,,,,,,5,,,5,"


@pytest.mark.parametrize(("cell", "value"), [("B2", "007"), ("B3", "=1+1"), ("D1", "@cut_start")])
def test_text_stays_text_in_the_workbook(cell, value):
    sheet = worksheet(saved(WORK))
    assert (sheet[cell].value, sheet[cell].data_type) == (value, "s")


def test_with_an_origin_times_are_dates():
    assert worksheet(saved(WORK, UTC))["F3"].value == datetime(2027, 1, 4, 8, 45)
    assert b",2027-01-04 08:45," in saved(WORK, UTC).csv()


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_times_dates_rules_and_notes_survive_even_in_another_zone(read, kind):
    berlin = ZoneInfo("Europe/Berlin")
    work = read(WEEK, zone=berlin, keep=("Total A",))
    plan = saved(work, berlin, Calendar(CalendarSettings(shifts=["08:00-16:00"]), berlin))
    again = read(getattr(plan, kind)(), zone=UTC)
    assert again.problem(Timebase(MONDAY)) == work.problem(Timebase(MONDAY))
    assert [item.notes for item in again.items] == ["=crane 2", "", "two\nlines", "크레인"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("names", [("A\uffff", "B\ufffe"), ("_x0041_", "-1"), ("weight (h)", "block")])
def test_any_ids_and_station_names_survive(read, kind, names):
    times = (Triangle.crisp(1.125), Triangle(2, 3, 4))
    work = Work(tuple(WorkItem(Block(name, times), (None, None, 46418, 46418)) for name in names), names)
    assert read(getattr(saved(work), kind)()) == work


@pytest.fixture
def edited(read):
    """The order that is read from a saved plan of A to D, with its rows moved and its positions retyped."""

    def edited(rows, positions, **options):
        header, *body = saved(read("block,weld\nA,5\nB,6\nC,7\nD,9\n")).csv().decode().splitlines()
        by_id = {line.split(",")[1]: line.partition(",")[2] for line in body}
        lines = [f"{position},{by_id[name]}" for name, position in zip(rows, positions, strict=True)]
        return "".join(item.block.id for item in read("\n".join([header, *lines]), **options).items)

    return edited


@pytest.mark.parametrize(
    ("rows", "positions", "order"),
    [
        ("DABC", "4123", "DABC"),
        ("DABC", "1234", "DABC"),
        ("ABCD", "2341", "DABC"),
        ("ABCD", "1231", "DABC"),
        ("ABCD", "3234", "BCAD"),
        ("ABCD", ["1", "2", "3", "1.5"], "ADBC"),
        ("ACD", "134", "ACD"),
    ],
)
def test_a_plan_is_reordered_by_moving_rows_or_by_retyping_positions(edited, rows, positions, order):
    assert edited(rows, positions) == order


def test_doing_both_needs_a_choice(edited):
    with pytest.raises(InputError, match="--order-by rows or --order-by position"):
        edited("BACD", "2143")
    assert edited("BACD", "2143", order_by="rows") == "BACD"
    assert edited("BACD", "2143", order_by="position") == "ABDC"
