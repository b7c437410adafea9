"""The line never waits for ever."""

import pytest

from tests.support.messages import START, at, block

URGENT = block("U", (10,) * 4, due=60)


def test_a_hold_that_outlasts_the_station_is_a_doubt_and_ends(floor):
    floor.carry("B1", 1).carry("B2", 1, 1).rig.order_urgent(URGENT)
    floor.wait(70)
    assert (floor.rig.next["hold"], floor.doubts) == (True, [])
    floor.wait(20)
    assert (floor.rig.next["hold"], floor.doubts) == (False, [("overdue", "B2")])
    assert floor.tell("2 entered B2").doubts == []


def test_so_it_is_on_a_line_that_has_reported_nothing_else_yet(floor):
    floor.tell("1 entered B1").rig.order_urgent(URGENT)
    floor.wait(90)
    assert (floor.rig.next["block"], floor.rig.next["hold"], floor.doubts) == (
        "U",
        False,
        [("overdue", "B1")],
    )


def test_only_the_block_at_the_head_of_a_queue_is_to_blame(floor):
    floor.carry("B1", 1).carry("B2", 1, 2).carry("B3", 1, 1).rig.order_urgent(URGENT)
    floor.wait(90)
    assert (floor.rig.next["hold"], floor.doubts) == (False, [("overdue", "B2")])


@pytest.mark.parametrize("station", [1, 2])
def test_a_reported_breakdown_is_no_doubt_until_its_repair_is_far_overdue(floor, station):
    floor.carry("B1", 1).carry("B2", 1, 1).rig.event(station, "down", minute=floor.minute, repair=300)
    floor.wait(600)
    assert floor.doubts == []
    floor.wait(100)
    assert floor.doubts == [("overdue", "B2")]


def test_time_off_does_not_count(make_floor):
    floor = make_floor(calendar={"shifts": ["08:00-09:00"]}).carry("B1", 1).carry("B2", 1, 1)
    floor.wait(1440)
    assert floor.doubts == []
    floor.wait(1440)
    assert floor.doubts == [("overdue", "B2")]


def test_a_next_that_is_never_reported_is_a_doubt_that_its_command_settles(floor):
    floor.carry("B1", 1).wait(30)
    assert floor.doubts == []
    floor.wait(60)
    assert floor.doubts == [("not_loaded", "B2")]
    floor.run(floor.rig.state["doubts"][0]["command"])
    assert (floor.picture, floor.doubts) == ("B2 - - - | B3 B4 B5 B6 | 1", [])


def test_a_ghost_on_station_1_goes_back_to_waiting_by_itself(floor):
    floor.carry("B1", 1).tell("1 entered B6").wait(90)
    assert ("B6" in floor.rig.state["waiting"], floor.rig.next["hold"]) == (True, False)


def test_a_lost_exit_is_presumed_in_time_and_a_report_overrules_that(floor):
    floor.carry("B1", 1).carry("B2", 1, 4).wait(90)
    assert floor.rig.state["built"] == 2 and ("presumed_built", "B2") in floor.doubts
    assert (floor.tell("4 finished B2").rig.occupants[3], floor.rig.state["built"]) == ("B2", 1)


@pytest.mark.parametrize(("blocks", "built"), [(["B1", "B2"], 2), (["B1", "B2", "B3"], 1)])
def test_a_lost_finish_as_well_is_presumed_only_if_no_later_block_can_show_it(make_floor, blocks, built):
    floor = make_floor(blocks).carry("B1", 1, 4).tell("4 finished B1", "4 left B1")
    floor.carry("B2", 1, 4).wait(90)
    assert floor.rig.state["built"] == built and "B2" in dict(floor.doubts).values()


def test_a_block_that_holds_up_another_is_still_there(floor):
    floor.carry("B1", 1).carry("B2", 1, 4).carry("B3", 1, 3).wait(90)
    assert floor.rig.state["built"] == 1 and ("overdue", "B2") in floor.doubts


def test_a_restart_gives_the_backlog_time_to_arrive(make_floor):
    floor = make_floor(clock="wall").carry("B1", 1).carry("B2", 1, 1)
    floor.rig.wall += 86_400
    floor.rig.restart()
    assert floor.doubts == []
    floor.rig.wall += 600
    floor.rig.settle()
    assert floor.doubts == [("overdue", "B2")]


def test_next_is_ready_from_the_blocks_release(make_rig):
    rig = make_rig(clock="wall", bare_next=True)
    assert not rig.next["ready"]
    rig.order_plan(block("A", release=at(600)))
    rig.wall = START + 599 * 60
    rig.settle()
    assert (rig.next["block"], rig.next["ready"], rig.state["doubts"]) == ("A", False, [])
    rig.wall += 60
    rig.settle()
    assert (rig.next["ready"], rig.published["next/ready"][-1]) == (True, "true")


def test_the_first_block_of_a_line_that_reports_only_finishing_lifts_the_hold(floor):
    floor.tell("1 finished B1").rig.order_urgent(URGENT)
    assert (floor.rig.occupants, floor.rig.next["hold"]) == ([None, "B1", None, None], False)


@pytest.mark.parametrize("stray", ["1 entered B1", "2 entered B1"])
def test_one_stray_entry_does_not_change_what_that_line_is(floor, stray):
    floor.tell(*sorted([stray, *(f"{n} finished B1" for n in range(1, 5))]), "1 finished B2")
    floor.rig.order_urgent(URGENT)
    assert (floor.rig.occupants, floor.rig.next["hold"]) == ([None, "B2", None, None], False)


@pytest.mark.parametrize(
    ("reports", "events", "station"),
    [("finished", ["1 entered B1", "1 finished B1"], 1), ("moves", ["1 finished B1"], 0)],
)
def test_the_reports_setting_decides_and_is_kept_in_the_journal(make_floor, reports, events, station):
    floor = make_floor(reports=reports).tell(*events)
    floor.rig.restart()
    assert floor.rig.occupants.index("B1") == station
