"""Stray columns and rows beside the times, and true stations that look like them."""

import pytest

TIMES = [(60, 90), (120, 30), (45, 75), (80, 55), (35, 110), (95, 40), (70, 65), (50, 125)]


def beside(heading, *columns, stations="cutting,welding"):
    rows = [
        ",".join(map(str, (f"A{number}", *times, *cells)))
        for number, (times, *cells) in enumerate(zip(TIMES, *columns, strict=False), 1)
    ]
    return "\n".join([f"block,{stations},{heading}", *rows])


@pytest.mark.parametrize(
    "heading", ["Phone", "電話", "周次", "% done", "Cost centre", "Bottleneck", "Priority", "우선순위"]
)
def test_a_known_heading_is_left_out_with_a_note(read, heading):
    work = read(beside(heading, (85, 20, 64)))
    assert work.stations == ("cutting", "welding")
    assert f"{heading!r} is not read" in work.notes[0]


def test_the_advice_for_a_priority_works(read):
    sheet = beside("Priority", (3, 1, 2))
    assert "--order-by Priority" in read(sheet).notes[0]
    assert [item.block.id for item in read(sheet, order_by="Priority").items] == ["A2", "A3", "A1"]


@pytest.mark.parametrize("grades", ["ACB", ("P1", "P3", "P2")])
def test_a_priority_in_grades_is_left_out(read, grades):
    assert "marks none as urgent" in read(beside("Priority", grades)).notes[0]


def test_the_largest_of_the_stations_is_no_station(read):
    assert read(beside("x", map(max, TIMES))).stations == ("cutting", "welding")


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [
        ((3, 1, 2), "like a rank"),
        ((10, 20, 40, 30, 60, 50), "like a rank"),
        (("007", "012", "045"), "like codes"),
        (("10:30", "12:00", "13:15"), "times of day"),
    ],
)
def test_a_doubtful_column_is_refused_and_both_ways_out_work(read, refusal, cells, doubt):
    sheet = beside("x", cells)
    assert doubt in refusal(sheet)
    assert (len(read(sheet, ignore=("x",)).stations), len(read(sheet, keep=("x",)).stations)) == (2, 3)


def test_an_end_beside_a_start_is_no_station(read):
    assert read(beside("Start,Finish", (0, 60, 180), (150, 210, 300))).stations == ("cutting", "welding")


@pytest.mark.parametrize(
    "sheet",
    [
        beside("Finish", (85, 20, 64)),
        beside("End", (85, 20, 64), stations="Start,Middle"),
        beside("S3", (150, 150, 120), stations="S1,S2"),
        beside("S3", (1, 2, 3), stations="S1,S2"),
        beside("x", ("1:30", "0:45", "2:00")),
        "block,a1,b,x\nA,0060,0090,0045\nB,0120,0030,0025",
        "block,plate welding,butt welding,web welding\nA,1,2,4\nB,2,4,5\nC,3,5,9\nD,5,6,7",
    ],
)
def test_a_station_that_resembles_a_stray_is_read(read, sheet):
    assert len(read(sheet).stations) == 3


def test_estimates_under_unknown_first_words_are_refused(refusal):
    header = ",".join(f"{word}_{name}" for name in ("cut", "weld") for word in ("fast", "usual", "slow"))
    assert "like three estimates" in refusal(f"block,{header}\nA,5,6,8,3,5,9\nB,4,7,9,2,3,4\n")


@pytest.mark.parametrize("row", ["Capacity,480,480", "Load %,47%,41%", "부하율,47,41", "Std dev,39.7,31.2"])
def test_a_row_about_the_stations_is_no_block(read, row):
    work = read(f"block,cutting,welding\nA1,60,90\nA2,120,30\nA3,45,75\n{row}\n")
    assert [item.block.id for item in work.items] == ["A1", "A2", "A3"]
    assert "row 5 is not read" in work.notes[0]


def test_among_names_without_digits_such_a_word_is_a_block(read):
    assert len(read("block,weld\nBow,60\nStern,120\nTarget,45\n").items) == 3


def test_numbered_sub_totals_are_left_out(read):
    sheet = "block,cut,weld\nA1,60,90\nA2,120,30\nSub-total 1,180,120\nA3,45,75\nSub-total 2,45,75\n"
    assert len(read(sheet).items) == 3


def test_a_section_number_is_an_id_and_no_station(read):
    work = read("ship,section,side,cutting\n1,101,P,60\n1,101,S,120\n1,102,P,45\n")
    assert (work.stations, work.items[0].block.id) == (("cutting",), "1-101-P")
