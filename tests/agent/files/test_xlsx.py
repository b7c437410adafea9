"""A workbook is read as the planner sees it."""

from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange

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
    blocks = [item.block for item in read(book).items]
    assert [block.id for block in blocks] == ["007", "17", "008", "2471_433"]
    assert blocks[2].after == ("17",)


def test_an_id_that_excel_made_a_date_is_refused(refusal):
    assert "Format the column as text" in refusal(workbook(["block", "weld"], [date(2027, 1, 2), 1]))


def test_a_date_cell_means_what_its_format_shows(read):
    book = workbook(["block", "weld", "due"], ["a", 1, date(2027, 1, 31)], ["b", 1, datetime(2027, 1, 31)])
    assert [item.due[2] for item in read(book).items] == [
        datetime(2027, 2, 1, tzinfo=UTC),
        datetime(2027, 1, 31, tzinfo=UTC),
    ]


def test_time_cells_are_durations_whatever_the_unit(read):
    book = workbook(["block", "a", "b", "urgent"], ["x", time(1, 30), timedelta(hours=26), True])
    (item,) = read(book, time_unit="hours").items
    assert [time.likely for time in item.block.times] == [90, 1560]
    assert item.block.urgent


def test_a_merged_cell_counts_for_all_its_rows(read):
    book = workbook(["block", "weld", "due"], ["a", 1, 500], ["b", 1])
    book.active.merge_cells("C2:C3")
    assert [item.due[2] for item in read(book).items] == [500, 500]


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(refusal):
    assert "row 2, column C 'due': '#FORMULA" in refusal(workbook(["block", "a", "due"], ["x", 1, "=B2*9"]))


def test_a_stray_format_far_below_adds_no_rows(read):
    book = workbook([], [None, "block", "weld"], [None, "a", 1])
    book.active["XFD1048576"].number_format = "0.0"
    assert len(read(book).items) == 1


def test_the_sheet_with_blocks_is_found_and_two_need_a_choice(read, refusal):
    book = workbook(["Read me first"])
    for title in ("March", "April"):
        sheet = book.create_sheet(title)
        sheet.append(["block", "weld"])
        sheet.append([f"{title}-1", 5])
    assert "'March', 'April' all hold blocks. Choose with --sheet" in refusal(book)
    assert "--sheet 'May' is not one of" in refusal(book, sheet="May")
    assert read(book, sheet="april").items[0].block.id == "April-1"
    book["April"].sheet_state = "hidden"
    assert read(book).items[0].block.id == "March-1"


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_is_read_as_it_is_shown(read, refusal, kind):
    """The synthetic files were saved by LibreOffice."""
    content = (Path(__file__).parent / "workbooks" / f"week.{kind}").read_bytes()
    work = read(content)
    assert [(item.block.id, item.block.times, item.block.urgent) for item in work.items] == [
        ("007", ((50, 60, 70), (90,) * 3, (1560,) * 3), True),
        ("A2", ((110, 120, 130), (30,) * 3, (20,) * 3), False),
        ("A3", ((35, 45, 55), (75,) * 3, (30,) * 3), False),
    ]
    assert {item.due[2] for item in work.items} == {datetime(2027, 1, 6, tzinfo=UTC)}
    assert work.items[0].notes == "크레인 2"
    assert [each.place for each in work.account.left_out] == [
        *("column E 'seam'", "column H 'done'"),
        *("row 9", "row 6", "row 5"),
    ]
    assert work.account.hides_blocks
    assert len(read(content, hidden_rows="read").items) == 5
    assert "row 2, column C 'due': '#DIV/0!'" in refusal(content, sheet="Errors")
    assert "not a readable" in refusal(content[: len(content) // 2])


def test_a_merged_heading_speaks_for_the_columns_below_it(read):
    book = workbook(["block", "중량", None, "절단 (h)"], [None, "강재", "의장"], ["a", 85, 12, 1.5])
    for area in ("A1:A2", "B1:C1", "D1:D2"):
        book.active.merge_cells(area)
    assert read(book).items[0].block.times == ((90, 90, 90),)


def test_rows_folded_under_a_subtotal_are_read(read):
    book = workbook(["block", "weld"], ["a", 5], ["b", 6], ["H1 Total", 11])
    book.active.row_dimensions.group(2, 3, hidden=True)
    assert [item.block.id for item in read(book).items] == ["a", "b"]


def test_a_number_typed_into_a_cell_that_shows_a_time_is_not_taken_for_days(refusal):
    book = workbook(["block", "weld"], ["a", time(1, 30)], ["b", 45])
    book.active["B3"].number_format = "h:mm"
    assert "row 3, column B 'weld': '#45 in a cell formatted as a time'" in refusal(book)


def test_a_hidden_column_is_read_if_it_is_a_station_of_the_line_or_one_of_three_estimates(read):
    book = workbook(["block", "cut", "weld_low", "weld_likely", "weld_high"], ["a", 5, 1, 2, 3])
    for letter in "BCE":
        book.active.column_dimensions[letter].hidden = True
    assert read(book).items[0].block.times == ((1, 2, 3),)
    assert read(book, line_stations=["cut", "weld"]).stations == ("cut", "weld")


def test_a_merged_area_of_absurd_size_is_refused_before_it_is_filled(refusal):
    book = workbook(["block", "weld"], ["a", 5])
    book.active.merged_cells.ranges.add(CellRange("B2:XFD1048576"))
    assert "spans over 5,000,000 cells" in refusal(book)
