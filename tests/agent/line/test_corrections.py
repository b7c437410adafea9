"""Blocks that leave the line, come back to it or go unseen, and the commands that settle them."""

import pytest

from agent.line.tracking import BUILT_BLOCKS_KEPT
from tests.support.messages import block

FOUR = (10,) * 4


@pytest.fixture
def craned(floor):
    """B2 was lifted off station 2, and B3 has gone past."""
    return floor.carry("B1", 1).carry("B2", 1, 2).carry("B3", 1)


def test_a_block_that_another_passes_is_not_built_but_a_doubt(craned):
    assert (craned.picture, craned.doubts) == ("- - - - | B4 B5 B6 | 2", [("missing", "B2")])
    assert craned.rig.metric("doubts", kind="missing") == 1


@pytest.mark.parametrize(("remedy", "waits", "built"), [(0, True, 2), (1, False, 2), (2, False, 3)])
def test_each_command_that_the_doubt_offers_settles_it(craned, remedy, waits, built):
    craned.run(craned.rig.state["doubts"][0]["remedies"][remedy]["command"])
    craned.rig.restart()
    state = craned.rig.state
    assert ("B2" in craned.rig.plan["sequence"], state["built"], state["doubts"]) == (waits, built, [])


def test_the_doubt_outlasts_any_number_of_blocks_and_a_sync(make_floor):
    names = [f"b{number}" for number in range(BUILT_BLOCKS_KEPT + 10)]
    floor = make_floor(names).carry("b0", 1).carry("b1", 1, 2)
    for name in names[2:]:
        floor.carry(name, 1)
    floor.sync(None, None, None, None)
    assert (floor.rig.state["built"], floor.doubts) == (len(names) - 1, [("missing", "b1")])
    assert "already entered" in floor.rig.refuse("orders/plan", blocks=[block("b1", FOUR)])
    floor.carry("b1", 1)
    assert (floor.rig.state["built"], floor.doubts) == (len(names), [])


@pytest.mark.parametrize("station", [1, 2, 3])
def test_a_block_that_is_put_back_on_the_line_clears_its_doubt(craned, station):
    assert (craned.carry("B2", station).picture, craned.doubts) == ("- - - - | B4 B5 B6 | 3", [])


def test_a_missing_block_does_not_push_on_the_one_ahead(floor):
    floor.carry("B1", 1, 4).carry("B2", 1, 2).carry("B3", 1, 3).tell("3 finished B3")
    assert (floor.picture, floor.doubts) == ("- - B3 B1 | B4 B5 B6 | 0", [("missing", "B2")])


def test_a_block_that_a_sync_leaves_out_half_way_is_built_with_a_doubt(floor):
    floor.carry("B1", 1, 2).carry("B2", 1, 1).sync("B2", None, None, None)
    assert (floor.picture, floor.doubts) == ("B2 - - - | B3 B4 B5 B6 | 1", [("presumed_built", "B1")])
    floor.run("panelline remove B1 --to waiting")
    assert (floor.picture, floor.doubts) == ("B2 - - - | B1 B3 B4 B5 B6 | 0", [])


def test_its_next_report_brings_that_block_back(floor):
    floor.carry("B1", 1, 2).sync(None, None, None, None)
    assert (floor.tell("3 entered B1").picture, floor.doubts) == ("- - B1 - | B2 B3 B4 B5 B6 | 0", [])


def test_a_sync_does_not_build_a_block_that_one_report_put_on_the_line_out_of_turn(floor):
    floor.tell("1 entered B6").sync(None, None, None, None)
    assert ("B6" in floor.rig.plan["sequence"], floor.rig.state["built"]) == (True, 0)


def test_a_removed_block_frees_its_station_and_its_old_reports_do_not_bring_it_back(floor):
    floor.carry("B1", 1, 2).carry("B2", 1, 1).run("panelline remove B1 --to scrap")
    for event in floor.sent:
        floor.rig.event(*event)
    assert (floor.picture, floor.doubts) == ("B2 - - - | B3 B4 B5 B6 | 0", [])
    floor.rig.order_plan(block("B1", FOUR))


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"block": "B5", "to": "scrap"}, "block: 'B5' is waiting, not on the line; cancel"),
        ({"block": "Q", "to": "scrap"}, "block: 'Q' is in no order"),
        ({"block": "X", "to": "waiting"}, "to: no order names 'X'"),
        ({"block": "B1", "to": "bin"}, "to: Input should be"),
        ({"block": "B1"}, "to: Field required"),
    ],
)
def test_a_removal_that_cannot_be_meant_is_refused(floor, fields, error):
    assert error in floor.carry("X", 1, 3).carry("B1", 1, 1).rig.refuse("commands/remove", **fields)


def test_a_built_block_that_enters_again_is_rework_and_counts_once(floor):
    floor.carry("B1", 1).wait(1440)
    assert (floor.tell("1 entered B1").rig.occupants[0], floor.doubts) == ("B1", [("unconfirmed", "B1")])
    assert (floor.carry("B1", 2, 3).rig.occupants, floor.doubts) == ([None, None, "B1", None], [])
    assert (floor.carry("B1", 4).rig.occupants, floor.rig.state["built"]) == ([None] * 4, 1)


def test_so_is_one_that_was_built_long_ago(make_floor):
    names = [f"b{number}" for number in range(BUILT_BLOCKS_KEPT + 10)]
    floor = make_floor(names)
    for name in names:
        floor.carry(name, 1)
    assert floor.carry("b0", 1, 2).picture == f"- b0 - - |  | {len(names)}"
    assert floor.carry("b0", 3).picture == f"- - - - |  | {len(names)}"


def test_rework_can_be_ordered_and_is_planned_like_any_block(make_floor):
    floor = make_floor(["B1"]).carry("B1", 1, 2)
    assert "still on the line" in floor.rig.refuse("orders/urgent", blocks=[block("B1", FOUR, rework=True)])
    first_lap = list(floor.carry("B1", 3).sent)
    assert "set rework" in floor.rig.refuse("orders/urgent", blocks=[block("B1", FOUR)])
    floor.rig.order_urgent(block("B1", FOUR, rework=True))
    for event in first_lap:
        floor.rig.event(*event)
    assert (floor.picture, floor.rig.next["block"]) == ("- - - - | B1 | 1", "B1")
    assert (floor.carry("B1", 1, 1).picture, floor.doubts) == ("B1 - - - |  | 1", [])
    assert floor.carry("B1", 2).picture == "- - - - |  | 1"


def test_a_block_can_go_back_a_station(floor):
    floor.carry("B1", 1, 3).tell("2 entered B1")
    assert (floor.rig.occupants, floor.doubts) == ([None, "B1", None, None], [("unconfirmed", "B1")])
    assert (floor.tell("3 entered B1").rig.occupants, floor.doubts) == ([None, None, "B1", None], [])
    assert floor.carry("B1", 4).rig.state["built"] == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("station", [3, 4])
def test_it_can_on_a_line_that_reports_leaving_too(floor, station, order):
    floor.carry("B1", 1, station).tell(f"{station} finished B1")
    for each in [(station, "left"), (station - 1, "entered")][::order]:
        floor.rig.event(*each, "B1", floor.minute + 1)
    assert (floor.rig.occupants.index("B1") + 1, floor.rig.state["built"]) == (station - 1, 0)


def test_and_on_one_that_reports_only_finishing(floor):
    floor.tell("1 finished B1", "2 finished B1", "3 finished B1", "2 finished B1")
    assert floor.rig.occupants == [None, None, "B1", None]


def test_no_block_overtakes_those_that_were_on_the_line(floor):
    floor.carry("B1", 1, 3).carry("B2", 1, 2).carry("B3", 1, 1).tell("1 finished B3").carry("B6", 1)
    assert floor.rig.occupants == [None] * 4
    assert {name for _, name in floor.doubts} >= {"B1", "B2", "B3"}


def test_the_doubt_about_a_block_that_the_last_station_never_saw_lasts(make_floor):
    names = [f"b{number}" for number in range(20)]
    floor = make_floor(names).carry("b0", 1).carry("b1", 1, 3)
    for name in names[2:]:
        floor.carry(name, 1)
    assert floor.doubts == [("presumed_built", "b1")]
    floor.run("panelline remove b1 --to scrap")
    assert (floor.rig.state["built"], floor.doubts) == (19, [])


def test_a_block_that_waits_for_rework_is_never_on_the_line_as_well(floor):
    floor.carry("B1", 1).rig.order_plan(block("B1", FOUR, rework=True))
    floor.tell("4 entered B1")
    assert ("B1" in floor.rig.occupants) != ("B1" in floor.rig.state["waiting"])


@pytest.mark.parametrize("command", ["panelline remove B2 --to waiting", "panelline sync B1 - - -"])
def test_a_history_resent_with_no_times_does_not_undo_a_correction(floor, command):
    history = [(1, "B1"), (2, "B1"), (1, "B2"), (3, "B1"), (2, "B2")]
    for station, name in history:
        floor.rig.event(station, "entered", name)
    floor.run(command)
    before = floor.picture
    for station, name in history:
        floor.rig.event(station, "entered", name)
    assert floor.picture == before


def test_a_sync_cannot_name_a_no_read(floor):
    assert "is a no-read" in floor.rig.refuse("commands/sync", stations=["NoRead", None, None, None])


def test_with_no_times_it_takes_a_second_event_some_time_later(make_floor):
    floor = make_floor(clock="wall")

    def tell(station, event, minutes_later):
        floor.rig.wall += 60 * minutes_later
        floor.rig.event(station, event, "B1")

    for station in (1, 2, 3):
        tell(station, "entered", 10)
        tell(station, "finished", 10)
    tell(2, "entered", 10)
    assert floor.rig.occupants == [None, None, "B1", None]
    tell(2, "finished", 10)
    assert floor.rig.occupants == [None, "B1", None, None]


def test_a_station_that_repeats_its_last_entry_does_not_pull_the_block_back(floor):
    floor.carry("B1", 1, 2).tell("2 entered B1", "3 entered B1", "2 entered B1")
    assert (floor.rig.occupants, floor.doubts) == ([None, None, "B1", None], [])


@pytest.fixture
def gap(make_floor):
    """The events of b2 to b19 were dropped, while b1 was on the line."""
    floor = make_floor([f"b{number}" for number in range(24)]).carry("b0", 1).carry("b1", 1, 2)
    floor.minute += 400
    return floor


def test_later_events_show_a_gap_and_the_offered_sync_mends_it(gap):
    gap.carry("b20", 3).carry("b21", 1, 2)
    assert ("gap", "b20") in gap.doubts
    assert gap.rig.occupants == [None, "b21", None, None]
    while doubts := gap.rig.state["doubts"]:
        gap.run(next(each for each in doubts[0]["remedies"] if "built" in each["label"])["command"])
    assert (gap.rig.state["built"], sorted(gap.rig.state["waiting"])) == (21, ["b22", "b23"])


def test_a_long_silence_before_a_block_out_of_turn_shows_it_too(gap):
    assert ("gap", "b20") in gap.carry("b20", 1).doubts
    assert ("gap", "b20") not in gap.carry("b2", 1, 2).doubts
