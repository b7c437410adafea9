"""A workbook is read as the planner sees it."""

from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

import openpyxl

from agent.files.reading import read_work

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_the_example_is_the_same_as_xlsx_and_as_csv():
    assert read_work(EXAMPLES / "blocks.xlsx") == read_work(EXAMPLES / "blocks.csv")


def test_ids_are_kept_as_shown(read):
    book = workbook(["block", "weld", "after"], ["007", 1], [17.0, 1], [8, 1, 17], ["2471_433", 1])
    book.active["A4"].number_format = "000"
    blocks = [entry.block for entry in read(book).entries]
    assert [block.id for block in blocks] == ["007", "17", "008", "2471_433"]
    assert blocks[2].after == ("17",)


def test_an_id_that_excel_made_a_date_is_refused(refusal):
    assert "Format the column as text" in refusal(workbook(["block", "weld"], [date(2027, 1, 2), 1]))


def test_a_date_cell_means_what_its_format_shows(read):
    book = workbook(["block", "weld", "due"], ["a", 1, date(2027, 1, 31)], ["b", 1, datetime(2027, 1, 31)])
    assert [entry.due[2] for entry in read(book).entries] == [
        datetime(2027, 2, 1, tzinfo=UTC),
        datetime(2027, 1, 31, tzinfo=UTC),
    ]


def test_time_cells_are_durations_whatever_the_unit(read):
    book = workbook(["block", "a", "b", "urgent"], ["x", time(1, 30), timedelta(hours=26), True])
    (entry,) = read(book, time_unit="hours").entries
    assert [time.likely for time in entry.block.times] == [90, 1560]
    assert entry.block.urgent


def test_a_merged_cell_counts_for_all_its_rows(read):
    book = workbook(["block", "weld", "due"], ["a", 1, 500], ["b", 1])
    book.active.merge_cells("C2:C3")
    assert [entry.due[2] for entry in read(book).entries] == [500, 500]


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(refusal):
    assert "row 2, column C 'due': '#FORMULA" in refusal(workbook(["block", "a", "due"], ["x", 1, "=B2*9"]))


def test_a_stray_format_far_below_adds_no_rows(read):
    book = workbook([], [None, "block", "weld"], [None, "a", 1])
    book.active["XFD1048576"].number_format = "0.0"
    assert len(read(book).entries) == 1


def test_the_sheet_with_blocks_is_found_and_two_need_a_choice(read, refusal):
    book = workbook(["Read me first"])
    for title in ("March", "April"):
        sheet = book.create_sheet(title)
        sheet.append(["block", "weld"])
        sheet.append([f"{title}-1", 5])
    assert "'March', 'April' all hold blocks. Choose with --sheet" in refusal(book)
    assert "--sheet 'May' is not one of" in refusal(book, sheet="May")
    assert read(book, sheet="april").entries[0].block.id == "April-1"
    book["April"].sheet_state = "hidden"
    assert read(book).entries[0].block.id == "March-1"
