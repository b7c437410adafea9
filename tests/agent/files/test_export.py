import csv
import io
from datetime import UTC, datetime

import openpyxl
import pytest

from agent.calendar import Timebase
from agent.files.export import plan_csv, plan_xlsx
from agent.report.schedule import YardDates, schedule_of
from line_model import Block, DueDate, Problem, Triangle

PROBLEM = Problem(
    (
        Block("007", (Triangle(8, 10, 12), Triangle.crisp(30))),
        Block("=1+1", (Triangle.crisp(5), Triangle.crisp(5)), DueDate(None, None, 40, 50), urgent=True),
    ),
    stations=("@cut", "용접"),
)


def test_the_csv_plan_has_minutes_and_no_formula():
    assert list(csv.reader(io.StringIO(plan_csv(schedule_of(PROBLEM)).decode("utf-8-sig")))) == [
        [
            "position",
            "block",
            "urgent",
            "'@cut_start",
            "용접_start",
            "completion",
            "completion_low",
            "completion_high",
            "due_by",
            "late_minutes",
            "due_agreement",
        ],
        ["1", "007", "", "0", "10", "40", "38", "42", "", "", ""],
        ["2", "'=1+1", "yes", "10", "40", "45", "43", "47", "40", "5", "0.7396"],
    ]


@pytest.mark.parametrize(("cell", "value"), [("B2", "007"), ("B3", "=1+1"), ("D1", "@cut_start")])
def test_text_stays_text_in_the_workbook(cell, value):
    sheet = openpyxl.load_workbook(io.BytesIO(plan_xlsx(schedule_of(PROBLEM)))).active
    assert (sheet[cell].value, sheet[cell].data_type) == (value, "s")


def test_with_an_origin_times_are_dates():
    schedule = schedule_of(
        PROBLEM, clock=YardDates(Timebase(datetime(2027, 1, 4, 8, tzinfo=UTC).timestamp()), UTC)
    )
    assert openpyxl.load_workbook(io.BytesIO(plan_xlsx(schedule))).active["F3"].value == datetime(
        2027, 1, 4, 8, 45
    )
    assert b",2027-01-04 08:45," in plan_csv(schedule)
