"""Each station's time. A tuple is its working, blocked, idle, down and unknown minutes."""

import pytest

from tests.agent.history import shift
from tests.agent.history.shift import EVENTS, TRUTH
from tests.support.messages import START, at, block


@pytest.fixture
def past(rig, look_back):
    shift.order(rig)
    return look_back(rig)


def test_a_shift_comes_out_as_worked_by_hand(rig, past):
    shift.play(rig)
    review = past.review()
    assert past.times() == TRUTH
    assert (review.start, review.end, review.working_minutes) == (at(0), at(80), 80)
    assert (review.bottleneck.number, review.bottleneck.busy_share, review.bottleneck.sure) == (2, 0.75, True)
    assert [(each.timed_blocks, each.actual_minutes) for each in review.stations] == [
        (2, 10),
        (2, 30),
        (2, 10),
    ]


def test_a_period_takes_only_its_part_of_a_stay_and_times_only_whole_ones(rig, past):
    shift.play(rig)
    assert past.times(15, 45) == [(5, 20, 5, 0, 0), (30, 0, 0, 0, 0), (5, 0, 25, 0, 0)]
    assert [each.timed_blocks for each in past.review(15, 75).stations] == [0, 1, 1]
    assert [past.review(*period).totals.built for period in ((0, 50), (50, 80), (80, None))] == [0, 1, 1]


def test_time_before_the_first_report_and_after_now_is_not_counted(rig, past):
    assert past.review().working_minutes == 0
    shift.play(rig)
    assert past.times(-1000, 1000) == TRUTH
    assert past.review(500, 600).working_minutes == 0


def test_a_stay_that_goes_on_counts_until_now(rig, past):
    shift.play(rig, until=21)
    rig.accept("commands/sync", stations=["B", "A", None], finished=["B"], time=at(30))
    assert past.times() == [(20, 10, 0, 0, 0), (20, 0, 10, 0, 0), (0, 0, 30, 0, 0)]


def test_pauses_are_no_ones_time(make_rig, look_back):
    rig = make_rig(calendar={"shifts": ["08:00-16:00"], "breaks": ["08:15-08:45"]})
    shift.order(rig)
    shift.play(rig)
    assert look_back(rig).times() == [(15, 0, 35, 0, 0), (30, 0, 20, 0, 0), (15, 0, 35, 0, 0)]


def test_a_lost_report_leaves_time_unknown_until_it_comes_after_all(rig, past):
    shift.play(rig, [event for event in EVENTS if event != (20, 1, "finished", "B")])
    assert past.times() == [(10, 0, 40, 0, 30), *TRUTH[1:]]
    rig.event(1, "finished", "B", 20)
    assert past.times() == TRUTH


@pytest.mark.parametrize(
    "lost", [each for each in EVENTS[:-1] if each[2] != "finished" and each[1:3] != (1, "entered")]
)
def test_one_report_of_a_move_is_as_good_as_two(rig, past, lost):
    shift.play(rig, [event for event in EVENTS if event != lost])
    assert past.times() == TRUTH


def test_reports_that_come_twice_or_misread_change_nothing(rig, past):
    wrong = {(10, 2, "entered", "A"): "NOREAD", (70, 2, "finished", "B"): "A"}
    shift.play(rig, [(*each[:3], wrong.get(each, each[3])) for each in EVENTS for _ in range(2)])
    shift.play(rig, [each for each in EVENTS if each not in wrong])
    assert (past.times(), past.review().totals.built) == (TRUTH, 2)


def test_with_only_finishes_the_moves_follow_but_the_loading_does_not(rig, past):
    shift.play(rig, [event for event in EVENTS if event[2] == "finished"])
    assert past.times() == [(0, 20, 40, 0, 20), *TRUTH[1:]]


def test_with_only_entries_a_block_that_had_to_wait_has_no_known_work(rig, past):
    shift.play(rig, [event for event in EVENTS if event[2] == "entered" or event[1:3] == (3, "left")])
    assert past.times() == [(10, 0, 40, 0, 30), *TRUTH[1:]]


def test_a_breakdown_is_taken_out_of_the_work(rig, past):
    stop = [(45, 2, "down", None), (50, 2, "down", None), (55, 2, "up", None)]
    shift.play(rig, sorted(EVENTS + stop, key=lambda event: event[0]))
    assert past.times()[1] == (50, 0, 20, 10, 0)
    assert past.review().stations[1].actual_minutes == (30 + 20) / 2


def test_with_no_up_a_station_is_known_to_be_down_only_until_its_last_down(rig, past):
    stop = [(45, 2, "down", None), (50, 2, "down", None)]
    shift.play(rig, sorted(EVENTS + stop, key=lambda event: event[0]))
    assert past.times()[1] == (35, 0, 20, 5, 20)
    assert past.review().stations[1].timed_blocks == 1


def test_a_flickering_sensor_loses_no_breakdown(rig, past):
    rig.event(1, "entered", "A", 0)
    for minute in range(300):
        rig.event(2, "up" if minute % 2 else "down", minute=minute)
    assert past.times()[1] == (0, 0, 149, 150, 0)


def test_a_clock_that_is_hours_slow_invents_no_work(make_rig, look_back):
    rig = make_rig(clock="wall")
    shift.order(rig)
    for minute, station, event, block_id in EVENTS:
        rig.wall = START + 60 * minute
        rig.event(station, event, block_id, minute - 300 * (station == 2))
    assert look_back(rig).times() == TRUTH


def test_silence_is_unknown_once_a_block_is_overdue(make_rig, look_back):
    rig = make_rig(clock="wall")
    shift.order(rig)
    past, rig.wall = look_back(rig), START + 60 * 60
    shift.play(rig, until=60)
    assert past.times()[1] == (50, 0, 10, 0, 0)
    rig.wall = START + 60 * 600
    rig.settle()
    assert past.times()[1] == (30, 0, 10, 0, 560)


def test_while_messages_may_have_been_lost_no_station_is_taken_for_idle(make_rig, look_back):
    rig = make_rig(clock="wall")
    rig.engine.session_started(resumed=False)
    shift.order(rig)
    rig.wall = START + 60 * 80
    shift.play(rig)
    rig.wall = START + 60 * 180
    rig.engine.session_started(resumed=False)
    rig.settle()
    assert look_back(rig).times() == [(*times[:4], 100) for times in TRUTH]


def test_a_scrapped_block_keeps_its_work_and_is_not_built(rig, past):
    shift.play(rig, until=70)
    rig.accept("commands/remove", block="B", to="scrap", time=at(60))
    totals = past.review().totals
    assert past.times() == [(20, 20, 20, 0, 0), (30, 0, 10, 0, 20), (10, 0, 50, 0, 0)]
    assert (totals.built, totals.scrapped) == (1, 1)


def test_a_block_that_goes_back_to_waiting_uses_the_stations_twice_and_is_built_once(rig, past):
    shift.play(rig, until=70)
    rig.accept("commands/remove", block="B", to="waiting", time=at(60))
    shift.build(rig, "B", 100)
    assert past.times()[0] == (30, 20, 80, 0, 0)
    assert [(each.id, each.completion_time) for each in past.blocks()] == [("A", at(50)), ("B", at(130))]


def test_a_block_that_only_one_report_put_on_the_line_leaves_no_trace(rig, past):
    rig.event(1, "entered", "B", 0)
    rig.accept("commands/sync", stations=[None] * 3, time=at(5))
    shift.build(rig, "A", 10)
    assert (past.review().start, past.times()[0]) == (at(10), (10, 0, 20, 0, 0))


def test_a_sync_gives_bounds_and_no_times(rig, past):
    shift.play(rig, until=21)
    for minute in 60, 200:
        rig.accept("commands/sync", stations=[None, None, None], time=at(minute))
    blocks = past.blocks()
    assert past.times(0, 100) == [(20, 0, 40, 0, 40), (0, 0, 50, 0, 50), (0, 0, 50, 0, 50)]
    assert {(each.completion_time, each.complete_by) for each in blocks} == {(None, at(60))}
    assert {each.id: each.result for each in blocks} == {"A": "unknown", "B": "on_time"}
    assert past.review().totals.behind_plan_minutes is None
    assert past.review(0, 60).bottleneck is None


def test_rework_uses_the_stations_and_counts_as_built_once(rig, past):
    shift.play(rig)
    rig.order_plan(block("A", due=500, rework=True), minute=90)
    shift.build(rig, "A", 100)
    totals = past.review().totals
    assert (totals.built, totals.reworked, totals.on_time, totals.late) == (2, 1, 1, 1)
    assert past.times()[0] == (30, 20, 80, 0, 0)
    assert [each.first_plan.completion_time for each in past.blocks()] == [at(50), at(80), at(120)]


def test_a_block_that_goes_back_leaves_its_first_way_unknown(rig, past):
    way = [(0, 1, "entered"), (10, 2, "entered"), (20, 3, "entered"), (30, 2, "entered"), (40, 3, "entered")]
    shift.play(rig, [(*each, "A") for each in (*way, (50, 3, "left"))])
    assert past.times()[2] == (10, 0, 30, 0, 10)


def test_time_in_a_buffer_is_neither_work_nor_blocking(make_rig, look_back):
    rig = make_rig(buffers=[1, 0])
    shift.order(rig)
    moved = [(20, *event[1:]) if event == (40, 1, "left", "B") else event for event in EVENTS]
    shift.play(rig, sorted(moved, key=lambda event: event[0]))
    assert look_back(rig).times() == [(20, 0, 60, 0, 0), *TRUTH[1:]]


def test_history_spans_a_new_station_and_a_new_buffer(make_rig, look_back):
    rig = make_rig(stations=["cut", "weld", "check"])
    shift.order(rig)
    shift.play(rig)
    changes = {"stations": ("cut", "grind", "weld", "check"), "buffers": (0, 0, 1)}
    rig.settings = rig.settings.model_copy(update=changes)
    rig.restart()
    rig.order_plan(block("C", (10,) * 4), minute=100)
    shift.build(rig, "C", 100, stations=4)
    past = look_back(rig)
    assert past.times() == [(30, 20, 90, 0, 0), (10, 0, 50, 0, 0), (70, 0, 70, 0, 0), (30, 0, 110, 0, 0)]
    assert [[stay.station for stay in each.stays] for each in past.blocks()] == [[1, 3, 4]] * 2 + [
        [1, 2, 3, 4]
    ]
    assert "The settings added 1 station: grind." in [change.text for change in past.changes()]


def test_a_block_on_the_line_passes_only_the_new_stations_ahead_of_it(make_rig, look_back):
    rig = make_rig(stations=["cut", "weld", "check"])
    rig.order_plan(block("A"))
    shift.play(rig, until=11, events=[event for event in EVENTS if event[3] == "A"])
    rig.settings = rig.settings.model_copy(update={"stations": ("blast", "cut", "weld", "grind", "check")})
    rig.restart()
    for station, minute in (3, 40), (4, 45), (5, 50):
        shift.play(rig, [(minute, station, event, "A") for event in ("finished", "left")])
    times = look_back(rig).times()
    assert times == [
        (0, 0, 40, 0, 0),
        (10, 0, 40, 0, 0),
        (30, 0, 20, 0, 0),
        (5, 0, 35, 0, 0),
        (5, 0, 45, 0, 0),
    ]


def test_a_silence_in_which_blocks_may_have_been_built_unseen_is_unknown(rig, look_back):
    rig.order_plan(*map(block, "ABC"))
    shift.build(rig, "A", 0)
    shift.build(rig, "C", 130)
    assert [doubt["kind"] for doubt in rig.state["doubts"]] == ["gap"]
    assert look_back(rig).times() == [(20, 0, 40, 0, 100)] * 3
