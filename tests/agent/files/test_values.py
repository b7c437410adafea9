"""What the cells of a sheet mean."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from line_model import Triangle

END_OF_JANUARY = datetime(2027, 2, 1, tzinfo=UTC)
AFTERNOON = datetime(2027, 1, 31, 14, 30, tzinfo=UTC)


def dated(*cells):
    return "block;weld;due\n" + "".join(f"B{number};5;{cell}\n" for number, cell in enumerate(cells))


def wanted_by(work):
    return [item.due[2] for item in work.items]


def likely_times(work):
    return [time.likely for item in work.items for time in item.block.times]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-31",
        "2027/1/31",
        "31/01/2027",
        "1/31/2027",
        "31.01.2027",
        "31 Jan 2027",
        "January 31, 2027",
        "31-Jan-27",
        "2027年1月31日",
        "2027년 1월 31일",
        "2027. 1. 31.",
        "20270131",
        "2027-01-31 24:00",
    ],
)
def test_a_date_with_no_time_is_the_end_of_that_day(read, cell):
    assert wanted_by(read(dated(cell))) == [END_OF_JANUARY]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-01-31T14:30",
        "2027-01-31 14:30:00.000",
        "1/31/2027 2:30 PM",
        "2027. 1. 31. 오후 2:30",
        "2027-01-31T23:30+09:00",
        "2027-01-31t14:30z",
    ],
)
def test_a_date_with_a_time(read, cell):
    assert wanted_by(read(dated(cell))) == [AFTERNOON]


def test_dates_are_in_the_yards_zone(read):
    assert wanted_by(read(dated("2027-01-31 23:30"), zone=ZoneInfo("Asia/Seoul"))) == [AFTERNOON]


def test_one_clear_date_settles_the_order_of_the_others(read):
    assert wanted_by(read(dated("01/02/2027", "31/01/2027")))[0] == datetime(2027, 2, 2, tzinfo=UTC)
    assert wanted_by(read(dated("01/02/2027", "01/31/2027")))[0] == datetime(2027, 1, 3, tzinfo=UTC)


def test_an_unclear_date_order_is_asked_for_once(read, refusal):
    sheet = dated("01/02/2027", "03/04/2027")
    assert refusal(sheet).endswith(
        "blocks.csv: row 2, column C 'due': '01/02/2027' could be "
        "01 February 2027 (--date-order dmy) or 02 January 2027 (--date-order mdy)"
    )
    assert wanted_by(read(sheet, date_order="mdy"))[0] == datetime(2027, 1, 3, tzinfo=UTC)


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (["31/01/2027", "01/31/2027"], {}, "mixes day-first and month-first"),
        (["31/01/2027"], {"date_order": "mdy"}, "no date with --date-order mdy"),
        (["27/01/31"], {}, "--date-order ymd"),
        (["2027-02-30"], {}, "neither a number nor a date"),
        (["2027-01-31 25:00"], {}, "neither a number nor a date"),
        (["14:30"], {}, "neither a number nor a date"),
        (["46418", "46420.5"], {}, "a date that has lost its format"),
        (["2027-01-31", "46418"], {}, "a date that has lost its format"),
        (["1800000000"], {}, "too far off"),
    ],
)
def test_a_doubtful_date_is_refused(refusal, cells, options, cause):
    assert cause in refusal(dated(*cells), **options)


def test_minutes_that_resemble_serial_dates_are_told_by_their_company_or_by_flag(read):
    assert wanted_by(read(dated("900", "46418"))) == [900, 46418]
    assert wanted_by(read(dated("46418"), time_unit="minutes")) == [46418]


@pytest.mark.parametrize(
    ("cells", "due"),
    [
        ("1,2,3,4", (1, 2, 3, 4)),
        (",,3,4", (None, None, 3, 4)),
        (",,,4", (None, None, 4, 4)),
        (",2,3,", (2, 2, 3, 3)),
        ("0,0,0,0", (0, 0, 0, 0)),
        (",,,", None),
    ],
)
def test_missing_corners_of_a_due_date(read, cells, due):
    assert read(f"block,weld,due_earliest,due_from,due_by,due_latest\n1,5,{cells}\n").items[0].due == due


def test_an_unclear_decimal_mark_is_told_by_other_cells_or_by_flag(read, refusal):
    assert likely_times(read("block;a;b\n1;1,250;2,5\n")) == [1.25, 2.5]
    assert likely_times(read("block;a;b\n1;1,250;2.5\n")) == [1250, 2.5]
    assert likely_times(read("block,a\n1,1.250\n")) == [1.25]
    assert likely_times(read("block;a\n1;1.250\n", decimal="comma")) == [1250]
    assert "1.25 with --decimal point and 1250 with --decimal comma" in refusal("block;a\n1;1.250\n")


def test_the_time_unit_covers_every_number_unless_a_column_has_its_own(read):
    work = read("block,a,b (min),c,due,release\n1,4.1,30,1:30,10,2\n", time_unit="hours")
    assert (work.stations, likely_times(work)) == (("a", "b", "c"), [246, 30, 90])
    assert (wanted_by(work), work.items[0].release) == ([600], 120)


def test_the_spread_widens_single_numbers_only(read):
    work = read("block,a,b_low,b_likely,b_high\n1,100,1,2,3\n2,0,,10,\n", spread=(0.1, 0.2))
    assert [item.block.times for item in work.items] == [
        (Triangle(90, 100, 120), Triangle(1, 2, 3)),
        (Triangle(0, 0, 0), Triangle(9, 10, 12)),
    ]


@pytest.mark.parametrize(
    ("marks", "urgent"),
    [
        (["Yes", "no"], [True, False]),
        (["TRUE", "0"], [True, False]),
        (["x", ""], [True, False]),
        (["X", "O"], [False, True]),
        (["是", "否"], [True, False]),
    ],
)
def test_urgent_marks(read, marks, urgent):
    work = read(f"block,a,urgent\n1,5,{marks[0]}\n2,5,{marks[1]}\n")
    assert [item.block.urgent for item in work.items] == urgent


@pytest.mark.parametrize("cell", ['"A, B 2"', "A;B 2"])
def test_after_lists_ids(read, cell):
    work = read(f"block,a,after,pin\nA,5,,1\nB 2,5,,\nC,5,{cell},\nD,5,A C,\n")
    assert [item.block.after for item in work.items[2:]] == [("A", "B 2"), ("A", "C")]
    assert work.items[0].block.pin == 1


def test_an_order_may_follow_a_block_that_is_not_in_the_sheet(read):
    assert read("block,a,after\nA,5,Z\n", whole=False).items[0].block.after == ("Z",)


def test_all_faults_come_at_once_with_row_and_column(refusal):
    message = refusal(
        "Week 12\n"
        "block,a_low,a_likely,a_high,b,urgent,due_from,due_by,after,pin\n"
        "1,3,2,1,NaN,maybe,,,,0\n"
        "\n"
        "1,1,2,3,,,9,8,Z,\n"
        ",1,2,3,-4,,9,,,\n"
        "4,1,2,3,1e999,,9,2027-01-31,,\n"
        "5\n"
    )
    assert [line.strip() for line in message.splitlines()[1:]] == [
        "row 3, column C 'a_likely': low, likely and high must rise, but are 3, 2, 1",
        "row 3, column E 'b': 'NaN' is not a number",
        "row 3, column F 'urgent': 'maybe' is neither yes nor no",
        "row 3, column J 'pin': '0' is not a position from 1 up",
        "row 5, column A 'block': block '1' is already in row 3. "
        "If each row is a block of its own, give --number-repeats",
        "row 5, column E 'b': the time is missing. Write 0 if the block needs no work there",
        "row 5, column I 'after': the sheet has no block 'Z'",
        "row 5, column H 'due_by': is earlier than column G 'due_from'",
        "row 6, column A 'block': the block id is missing",
        "row 6, column E 'b': '-4' is not a time from 0 to 100,000 minutes",
        "row 6, column G 'due_from': needs a due_by or due_latest as well",
        "row 7, column E 'b': '1e999' is not a time from 0 to 100,000 minutes",
        "row 7, column H 'due_by': must be of the same kind, date or number, as column G 'due_from'",
        "row 8 ('5') has no station times. Fill them in, or delete the row if it holds units or a remark",
    ]


@pytest.mark.parametrize("cell", ["31012027", "01312027", "1312027", "31JAN2027"])
def test_a_date_without_marks_is_not_read_as_minutes(read, cell):
    sheet = "block,weld,due\nA,5,{}\n"
    assert read(sheet.format(cell)).items[0].due == read(sheet.format("2027-01-31")).items[0].due


@pytest.mark.parametrize("cell", ["00000000", "0000-00-00", "00.00.0000", "9999-12-31", "31.12.9999"])
def test_an_erp_systems_empty_date_is_no_date(read, cell):
    work = read(f"block,weld,due\nA,5,{cell}\nB,6,20270131\n")
    assert [item.due is None for item in work.items] == [True, False]
    assert "is read as no date" in work.notes[0]
