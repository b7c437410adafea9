"""Senders' clocks that are slow, fast, set back or in the wrong zone."""

import pytest

from tests.support.messages import START, at, block, minute_of

EMPTY = [None] * 4


@pytest.mark.parametrize("clock", ["wall", "events"])
@pytest.mark.parametrize("behind", [1, 0.4, 3600, 9 * 3600], ids=["1 s", "whole seconds", "queued", "zone"])
def test_a_block_that_arrives_after_a_sync_is_after_it_whatever_its_time(make_floor, clock, behind):
    floor = make_floor(clock=clock)
    floor.sync(*EMPTY)
    floor.rig.event(1, "entered", "B1", time=START - behind)
    assert floor.picture == "B1 - - - | B2 B3 B4 B5 B6 | 0"
    floor.rig.event(2, "entered", "B1", time=START - behind + 600)
    assert floor.picture == "- B1 - - | B2 B3 B4 B5 B6 | 0"


def test_so_it_is_when_the_agents_own_clock_steps_back(make_floor):
    floor = make_floor(clock="wall")
    floor.sync(*EMPTY)
    floor.rig.wall -= 600
    floor.rig.event(1, "entered", "B1")
    assert floor.picture == "B1 - - - | B2 B3 B4 B5 B6 | 0"


def test_a_report_older_than_one_that_the_sync_came_after_cannot_undo_it(floor):
    floor.tell("1 entered B1", "1 left B1").sync(*EMPTY, waiting=["B1"])
    floor.rig.event(1, "finished", "B1", 7)
    assert (floor.picture, floor.doubts) == ("- - - - | B1 B2 B3 B4 B5 B6 | 0", [])


@pytest.mark.parametrize("clock", ["wall", "events"])
def test_a_clock_that_restarts_in_2010_is_flagged_and_its_blocks_are_tracked(make_floor, clock):
    floor = make_floor(clock=clock).carry("B1", 1)
    floor.sync(*EMPTY)
    for minute, (station, name) in enumerate([(1, "B2"), (2, "B2"), (1, "B3")]):
        floor.rig.event(station, "entered", name, time=f"2010-01-01T00:0{minute}:00Z")
    assert (floor.picture, floor.doubts) == ("B3 B2 - - | B4 B5 B6 | 1", [])
    assert [station["clock_suspect"] for station in floor.rig.state["stations"]] == [True, True, False, False]


@pytest.mark.parametrize("minutes", [60, 30 * 1440])
def test_a_clock_that_is_set_back_loses_no_block(floor, minutes):
    floor.carry("B1", 1).carry("B2", 1, 2).sync(None, "B2", None, None)
    floor.minute -= minutes
    floor.carry("B2", 3).carry("B3", 1).carry("B4", 1, 2)
    assert floor.picture == "- B4 - - | B5 B6 | 3"


def test_a_clock_that_lags_steadily_is_flagged_but_a_backlog_is_not(make_floor):
    floor = make_floor(clock="wall")
    for minute, event in [(0, "entered"), (60, "finished")]:
        floor.rig.wall = START + 60 * (minute + 540)
        floor.rig.event(1, event, "B1", minute)
    for minute, event in [(100, "entered"), (102, "finished")]:
        floor.rig.event(2, event, "B1", minute)
    assert [station["clock_suspect"] for station in floor.rig.state["stations"]] == [
        True,
        False,
        False,
        False,
    ]


@pytest.mark.parametrize("clock", ["wall", "events"])
def test_a_time_in_the_hour_that_comes_twice_is_read_to_fit_the_history(make_rig, clock):
    rig, midnight = make_rig(clock=clock, zone="Europe/Berlin"), 1_792_886_400  # 25 October 2026, UTC
    rig.wall = midnight
    rig.accept("orders/plan", blocks=[block("A", (60, 60, 60))], time=midnight)
    story = [(1, "02:20", "00:20"), (2, "02:10", "01:10"), (3, "02:40", "01:40")]
    for station, local, utc in story:
        rig.wall = midnight + 60 * (60 * int(utc[:2]) + int(utc[3:]))
        rig.event(station, "entered", "A", time=f"2026-10-25 {local}:00")
        assert (
            rig.state["stations"][station - 1]["free_at"] == f"2026-10-25T{int(utc[:2]) + 1:02}:{utc[3:]}:00Z"
        )
    seq = rig.journal.seq
    for station, local, _ in story:
        rig.event(station, "entered", "A", time=f"2026-10-25 {local}:00")
    assert rig.journal.seq == seq


@pytest.mark.parametrize("repeats", [3, 300])
def test_a_down_that_is_repeated_with_fresh_times_is_one_outage(make_floor, repeats):
    rig = make_floor().rig
    rig.event(1, "entered", "B1", 0)
    for repeat in range(repeats):
        rig.event(1, "down", time=at(4 + 90 * repeat / repeats), repair=100)
    assert minute_of(rig.state["stations"][0]["free_at"]) == 110  # 4 + 100, and 6 of work left
    rig.event(1, "down", minute=95, repair=30)
    assert minute_of(rig.state["stations"][0]["free_at"]) == 131
    rig.event(1, "up", minute=120)
    assert minute_of(rig.state["stations"][0]["free_at"]) == 126
