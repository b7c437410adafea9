"""Every column is read, or mentioned, or refused."""

import pytest

from line_model import Triangle


@pytest.mark.parametrize(
    ("title", "meant"),
    [
        ("due_bye", "due_by"),
        ("deu_by", "due_by"),
        ("deu", "due"),
        ("urgnet", "urgent"),
        ("relase", "release"),
        ("is urgent", "urgent"),
        ("aftr", "after"),
        ("Priority", "urgent"),
    ],
)
def test_a_misspelt_column_is_neither_a_station_nor_dropped(refusal, title, meant):
    assert f"column C {title!r}: did you mean {meant}?" in refusal(f"block,weld,{title}\n1,5,1\n")


def test_a_station_of_the_line_may_resemble_a_column(read):
    assert read("block,rafter\n1,5\n", line_stations=["rafter"]).stations == ("rafter",)


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("block,weld,출하\n1,5,2027-01-31", "column C '출하': holds dates"),
        ("block,a_low,a_likely,a_hgih\n1,1,2,3", "station 'a' needs one column, or three"),
        ("block,a,a_low,a_likely,a_high\n1,2,1,2,3", "station 'a' needs one column, or three"),
        ("block,weld,Weld\n1,5,6", "column C 'Weld': repeats column B 'weld'"),
        ("block,weld,due,due_by\n1,5,6,7", "means the same as column C 'due'"),
        ("Lp,block,weld\n1,A,5", "column A 'Lp': numbers left of the block ids"),
        ("block,weld,due,peso\n1,5,90,80", "column D 'peso': column C 'due' parts it from the stations"),
        ("block,weld,cut\n1,5,3x", "column C 'cut': '3x' is not a number"),
        ("block,weld,yard\n1,5,east\n2,5,west\n3,5,7", "mixes text and numbers"),
        ("block,weld (days)\n1,5", "no fixed number of working minutes"),
        ("block,notes\n1,x", "no column holds station times"),
        ("block,a,b\n1,1,2\n2,1,2\n3,1,2\nYhteensä,3,6", "row 5 holds the sums"),
    ],
)
def test_a_doubtful_layout_is_refused(refusal, sheet, cause):
    assert cause in refusal(sheet)


def test_what_is_left_out_is_mentioned(read):
    assert read("block,weld,yard,paint\n1,5,Aurora,\n합계,5").notes == (
        "column C 'yard' is not read: it holds no times",
        "column D 'paint' is not read: it is empty",
        "row 3 is not read: it is a total",
    )


def test_flags_name_the_id_column_and_those_to_leave_out(read, refusal):
    sheet = "No.,Product,weld,a_low,a_likely,a_high,Weight t,\n1,A,5,1,2,3,80,9\n"
    work = read(sheet, id_column="product", ignore=("no", "a", "weight_t", "H"))
    assert (work.stations, work.items[0].block.id) == (("weld",), "A")
    assert "--ignore 'wieght' names no column" in refusal(sheet, id_column="product", ignore=("wieght",))


def test_the_lines_own_stations_are_put_in_line_order(read):
    work = read("weld,Cut,block\n5,3,A\n", line_stations=["cut", "weld"])
    assert work.items[0].block.times == (Triangle.crisp(3), Triangle.crisp(5))
    assert "order of the line's settings" in work.notes[0]


def test_a_station_that_the_line_lacks_is_mentioned(read):
    assert "'peso'" in read("block,weld,peso\nA,5,80\n", line_stations=["weld"]).notes[0]
