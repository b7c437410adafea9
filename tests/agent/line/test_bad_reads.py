"""No-reads, misreads and other spellings of an id."""

import pytest

from tests.support.messages import block


@pytest.mark.parametrize("word", ["NOREAD", "noread", "No_Read"])
def test_a_no_read_at_station_1_is_the_block_that_was_next(floor, word):
    floor.tell(f"1 entered {word}")
    assert (floor.picture, floor.rig.next["hold"]) == ("B1 - - - | B2 B3 B4 B5 B6 | 0", False)
    floor.carry("B1", 2)
    assert (floor.picture, floor.doubts) == ("- - - - | B2 B3 B4 B5 B6 | 1", [])


def test_a_no_read_that_was_another_block_gives_the_next_one_back(floor):
    floor.tell("1 entered NOREAD", "2 entered B4")
    assert floor.picture == "- B4 - - | B1 B2 B3 B5 B6 | 0"


def test_each_no_read_on_the_line_is_the_block_that_was_due_there(floor):
    floor.tell("1 entered B1", "2 entered NOREAD", "1 entered B2")
    assert floor.picture == "B2 B1 - - | B3 B4 B5 B6 | 0"
    floor.tell("3 entered B1").wait(1440)
    floor.tell("2 entered NOREAD")
    assert floor.picture == "- B2 B1 - | B3 B4 B5 B6 | 0"


def test_a_no_read_that_the_station_keeps_repeating_loads_one_block(floor):
    for minute in range(30):
        floor.rig.event(1, "entered", "NOREAD", minute)
    assert floor.picture == "B1 - - - | B2 B3 B4 B5 B6 | 0"


def test_a_block_that_no_station_can_read_is_followed_with_a_doubt(floor):
    floor.carry("NOREAD", 1, 3)
    assert (floor.picture, floor.doubts) == ("- - B1 - | B2 B3 B4 B5 B6 | 0", [("unconfirmed", "B1")])


def test_the_no_read_words_can_be_set_and_an_ordered_id_is_never_one(make_floor):
    floor = make_floor(["A", "B", "none"], no_read=["NONE", "????"])
    assert floor.tell("1 entered ????", "2 entered A", "1 entered none").picture == "none A - - | B | 0"


@pytest.mark.parametrize(
    ("ordered", "read"), [("007", "7"), ("7", "007"), ("H1-A", "h1-a"), ("H01-P02", "h1-p2")]
)
def test_another_spelling_is_matched(make_floor, ordered, read):
    floor = make_floor(["first", ordered, "last"]).carry("first", 1).carry(read, 1, 2)
    assert (floor.picture, floor.doubts) == (f"- {ordered} - - | last | 1", [])
    assert floor.carry(read, 3).picture == "- - - - | last | 2"


def test_a_spelling_that_fits_two_blocks_is_the_one_due_and_a_doubt(make_floor):
    floor = make_floor(["07", "007", "70"]).tell("1 entered 7")
    assert (floor.picture, floor.doubts) == ("07 - - - | 007 70 | 0", [("unconfirmed", "07")])
    assert floor.tell("2 entered 007").picture == "- 007 - - | 07 70 | 0"


def test_an_order_in_another_spelling_finds_its_block_on_the_line(floor):
    floor.carry("9", 1, 2).rig.order_urgent(block("009", (10,) * 4))
    assert floor.tell("3 entered 9").picture.startswith("- - 009 - |")
    assert "009" not in floor.rig.state["waiting"]


@pytest.mark.parametrize("wrong", ["B2", "B6", "X9"])
@pytest.mark.parametrize("station", [1, 2, 3])
def test_a_misread_is_mended_at_the_blocks_next_event(floor, station, wrong):
    floor.carry("B1", 1, station - 1).tell(f"{station} entered {wrong}")
    assert floor.doubts and floor.rig.state["built"] == 0
    floor.minute += 10
    floor.tell(f"{station + 1} entered B1")
    assert floor.rig.occupants == ["B1" if number == station else None for number in range(4)]
    assert (floor.rig.state["waiting"], floor.doubts) == (["B2", "B3", "B4", "B5", "B6"], [])
    assert floor.rig.next == {"version": 1, "block": "B2", "hold": False, "ready": True}


def test_a_reader_that_is_wrong_for_a_whole_stay_is_overruled_by_the_next_station(floor):
    floor.tell("1 entered B6", "1 finished B6", "1 left B6")
    assert "B6" not in floor.rig.plan["sequence"]
    floor.tell("2 entered B1", "2 finished B1", "2 left B1", "3 entered B1")
    assert floor.rig.occupants == [None, None, "B1", None]
    assert (sorted(floor.rig.plan["sequence"]), floor.rig.next["hold"]) == (
        ["B2", "B3", "B4", "B5", "B6"],
        False,
    )


def test_a_misread_as_a_block_on_the_line_pushes_nothing_on(floor):
    floor.carry("B1", 1).carry("B2", 1, 3).carry("B3", 1, 2).carry("B4", 1, 1).tell("4 entered B4")
    assert (floor.picture, floor.doubts) == ("B4 B3 - B2 | B5 B6 | 1", [("misread", "B2")])


def test_a_misread_as_a_built_block_is_not_rework_for_long(floor):
    floor.carry("B1", 1).tell("1 entered B1", "1 finished B2")
    assert (floor.picture, floor.doubts, floor.rig.next["hold"]) == ("B2 - - - | B3 B4 B5 B6 | 1", [], False)


@pytest.mark.parametrize("wrong", ["B3", "B6"])
def test_one_report_that_fits_nothing_builds_nothing(floor, wrong):
    floor.carry("B1", 1).carry("B2", 1, 1).tell(f"4 left {wrong}")
    assert (floor.picture, floor.doubts) == ("B2 - - - | B3 B4 B5 B6 | 1", [("unexplained_report", wrong)])
    assert (floor.carry("B2", 2).picture, floor.doubts) == ("- - - - | B3 B4 B5 B6 | 2", [])


def test_a_block_that_comes_back_keeps_its_place_and_the_pins_theirs(floor):
    floor.rig.accept("commands/pin", block="B3")
    floor.rig.accept("commands/pin", block="B5")
    before = floor.rig.state["waiting"]
    floor.tell("1 entered B3", f"1 finished {before[0]}")
    pins = {each["id"]: each["pin"] for each in floor.rig.state["forecast"] if each["pin"]}
    assert (floor.rig.state["waiting"], pins) == (before[1:], {"B3": 2, "B5": 4})


@pytest.mark.parametrize("wrong", ["B3", "B6"])
def test_a_wrong_id_for_a_whole_stay_stays_mended(floor, wrong):
    def stay(station, name):
        floor.tell(*(f"{station} {event} {name}" for event in ("entered", "finished", "left")))

    for station in range(1, 5):
        stay(station, "B1")
    stay(1, wrong)
    assert floor.doubts
    for station in range(2, 5):
        stay(station, "B2")
    assert floor.picture == "- - - - | B3 B4 B5 B6 | 2"


def test_a_misread_as_the_block_after_is_mended_even_with_no_times(floor):
    for station, name in [(1, "B2"), (2, "B1"), (3, "B1"), (4, "B1")]:
        floor.rig.event(station, "entered", name)
    assert floor.picture == "- - - B1 | B2 B3 B4 B5 B6 | 0"


def test_a_misread_as_the_block_behind_is_mended(floor):
    floor.carry("B1", 1, 2).tell("1 entered B2", "3 entered B2", "2 entered B2", "4 entered B1")
    assert floor.rig.occupants == [None, "B2", None, "B1"]


def test_a_misread_at_station_1_does_not_fetch_a_block_from_the_far_end(floor):
    floor.carry("B1", 1, 4).tell("1 entered B1")
    assert floor.doubts
    assert floor.carry("B2", 2, 4).picture == "- - - B2 | B3 B4 B5 B6 | 1"


def test_a_second_scan_that_fails_loads_nothing(floor):
    floor.tell("1 entered B1").rig.event(1, "entered", "NOREAD", floor.minute + 0.2)
    assert floor.picture == "B1 - - - | B2 B3 B4 B5 B6 | 0"


@pytest.mark.parametrize("event", ["4 finished B6", "4 left B1", "4 left NOREAD"])
def test_a_lines_very_first_report_builds_no_block_in_silence(floor, event):
    assert floor.tell(event).doubts


def test_a_block_out_of_turn_is_a_doubt_until_its_second_report(floor):
    assert floor.tell("1 entered B4").doubts == [("unconfirmed", "B4")]
    assert (floor.tell("2 entered B4").rig.occupants[1], floor.doubts) == ("B4", [])
