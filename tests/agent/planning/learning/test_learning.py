"""A simulated line whose welding is 22% slower than estimated, as the agent hears of it."""

import math
import random

import pytest
from pydantic import ValidationError

from agent.calendar import Timebase
from agent.cli.status_tables import print_status
from agent.messages.instants import format_instant
from agent.settings import Settings
from agent.simulator.plant import Plant
from tests.support.messages import START, at, block

STATIONS = ["fitting", "welding", "inspection"]
SLOW = (1.0, 1.22, 1.0)


def work(
    rig, count=14, *, events=("entered", "finished", "left"), skews=(0, 0, 0), freaks=(), first=0, since=0
):
    """Blocks of varied shapes, so that each station is blocked at times. `freaks` take ten times too long."""
    chance, plant = random.Random(first), Plant(3, rig.settings.buffers)
    timebase = Timebase(START, rig.settings.working_calendar())
    plant.minute = since
    times = {f"b{number}": chance.sample(range(60, 180), 3) for number in range(first, first + count)}
    blocks = [block(name, each, due=10**5) for name, each in times.items()]
    rig.accept("orders/plan", blocks=blocks, keep_order=True, time=format_instant(timebase.instant(since)))
    queue = list(times)
    while len(plant.completed) < count:
        if plant.can_load and queue:
            name = queue.pop(0)
            real = [minutes * pace for minutes, pace in zip(times[name], SLOW, strict=True)]
            happenings = [plant.load(name, [real[0] * (10 if name in freaks else 1), *real[1:]])]
        else:
            happenings = plant.run_to(plant.next_finish())
        for each in happenings:
            if each.event in events:
                instant = timebase.instant(each.minute) + skews[each.station - 1]
                rig.event(each.station, each.event, each.block, time=format_instant(instant))
    return plant.minute


def ratios(rig):
    return [station["time_ratio"] for station in rig.state["learned"]["stations"]]


@pytest.fixture
def line(make_rig):
    return make_rig(stations=STATIONS, drift=False)


def test_a_slow_station_shows_in_the_state_status_and_metrics_and_survives_a_restart(line, capsys):
    work(line)
    learned = line.state["learned"]
    assert ratios(line) == pytest.approx(SLOW, abs=0.002)
    assert learned["summary"][0] == "welding takes 22% longer than estimated, over its last 14 blocks."
    assert line.metric("learned_time_ratio", station="2") == pytest.approx(1.22, abs=0.002)
    print_status("online", line.engine.view.message, None, line.settings.tzinfo)
    assert "welding takes 22% longer than estimated" in capsys.readouterr().out
    line.restart()
    assert line.state["learned"] == learned


def test_what_is_learned_moves_the_chances_and_not_the_released_fields(line):
    now = work(line)
    line.order_plan(block("next", (10, 1000, 10), due=now + 1100), minute=now)
    (forecast,) = line.state["forecast"]
    assert (forecast["late"], forecast["completion_time"]) == (False, at(now + 1020))
    assert forecast["on_time_chance"] == 0 and forecast["completion_p10_p90"][0] > at(now + 1200)
    (risk,) = line.plan["explanation"]["at_risk"]
    assert risk["cause"] == "slow_station" and "welding takes 22% longer" in risk["why"]


@pytest.mark.parametrize(
    "case",
    [
        {"events": ("finished",)},
        {"events": ("entered", "left")},
        {"skews": (0, 200, -200)},
        {"freaks": ["b12"]},
    ],
    ids=["only finishes", "only moves", "clocks that differ", "an outlier"],
)
def test_the_pace_is_found_however_the_line_reports(line, case):
    work(line, 20, **case)
    assert ratios(line) == pytest.approx(SLOW, abs=0.01)
    assert line.state["learned"]["breakdowns"] == 0


@pytest.mark.parametrize("buffers", [[1, 0], [2, 1], [50, 50]])
@pytest.mark.parametrize("events", [("entered", "finished", "left"), ("finished",), ("entered", "left")])
def test_time_in_a_buffer_is_not_taken_for_work(make_rig, buffers, events):
    rig = make_rig(stations=STATIONS, buffers=buffers, drift=False)
    work(rig, 12, events=events)
    assert ratios(rig) == pytest.approx(SLOW, abs=0.01)
    assert all(station["samples"] >= 4 for station in rig.state["learned"]["stations"])


def test_a_station_that_is_added_starts_from_the_priors_and_the_others_keep_their_pace(line):
    work(line)
    stations, priors = ["fitting", "tacking", *STATIONS[1:]], {"time_ratio": {"tacking": 1.4}}
    line.settings = Settings(
        state_dir=line.settings.state_dir, clock="events", stations=stations, priors=priors
    )
    line.restart()
    assert ratios(line) == pytest.approx([1, 1.4, 1.22, 1], abs=0.002)
    assert [station["samples"] for station in line.state["learned"]["stations"]] == [14, 0, 14, 14]


def test_the_notice_of_urgent_orders_and_the_backlogs_survive_a_restart(line):
    now = work(line, 4)
    for number, notice in enumerate([300, 500, 9000]):
        line.order_urgent(block(f"u{number}", due=now + 10 * number + notice), minute=now + 10 * number)
    line.restart()
    conditions = line.engine.view.situation.lessons.conditions
    assert conditions.urgent_notice == pytest.approx(500) and conditions.urgent_by_backlog[0][0] == 0


def test_nights_and_breaks_are_not_work(make_rig):
    rig = make_rig(stations=STATIONS, calendar={"shifts": ["08:00-14:00"], "breaks": ["11:00-11:30"]})
    minutes = work(rig)
    assert ratios(rig) == pytest.approx(SLOW, abs=0.002)
    assert rig.state["learned"]["working_hours"] == pytest.approx(minutes / 60, abs=0.1)


def test_a_doubtful_passage_teaches_nothing(line):
    line.order_plan(*(block(name, (100, 100, 100)) for name in "abcd"))
    for number, name in enumerate("abcd"):
        line.event(1, "entered", name, 200 * number)
        line.event(1, "finished", name, 200 * number + 200)
    assert line.state["learned"]["stations"][0]["samples"] == 0  # only one station has seen these blocks


def test_breakdowns_are_counted_and_their_time_is_not_work(line):
    for number in range(6):
        start, name = 400 * number, f"b{number}"
        line.order_plan(block(name, (100, 100, 100)), minute=start)
        line.event(1, "entered", name, start)
        line.event(1, "down", minute=start + 10)
        if number != 3:
            line.event(1, "up", minute=start + 110)
        for station in 1, 2, 3:
            line.event(station, "finished", name, start + 100 + 100 * station)
    learned = line.state["learned"]
    assert (learned["breakdowns"], learned["stations"][0]["samples"], ratios(line)[0]) == (6, 5, 1)
    assert learned["breakdowns_per_100_hours"] > 2.5 and 100 < learned["repair_minutes"] < 200


def test_stops_that_keep_coming_count_as_breakdowns_though_nobody_reports_them(line):
    work(line, 20, freaks=["b3", "b9", "b15"])
    assert line.state["learned"]["breakdowns"] == 3 and ratios(line) == pytest.approx(SLOW, abs=0.01)


def test_urgent_work_is_counted_and_an_idle_year_changes_nothing(line):
    now = work(line, 4)
    line.order_urgent(*(block(f"u{number}") for number in range(4)), minute=now)
    line.order_urgent(block("u4"), minute=now + 1)
    learned = line.state["learned"]
    assert learned["urgent_orders"] == 1 and learned["urgent_order_size"] == (5 + 3 * 2) / 4
    line.event(1, "entered", line.next["block"], now + 500_000)
    assert line.state["learned"]["working_hours"] == learned["working_hours"] > 0
    assert line.metric("learned_urgent_blocks_per_hour") > 0.01


def test_with_learning_off_the_priors_stand(make_rig):
    priors = {"time_ratio": {"fitting": 1.5}, "breakdowns_per_100_hours": 7}
    rig = make_rig(stations=STATIONS, learn=False, priors=priors)
    work(rig, 6)
    learned = rig.state["learned"]
    assert (learned["enabled"], ratios(rig), learned["breakdowns_per_100_hours"]) == (False, [1.5, 1, 1], 7)


def test_a_prior_for_a_station_that_does_not_exist_is_refused():
    with pytest.raises(ValidationError, match="no station is called 'weldng'"):
        Settings(stations=STATIONS, priors={"time_ratio": {"weldng": 1.2}})


def test_the_track_record_judges_each_block_by_its_first_forecast_and_outlasts_the_tracker(make_rig):
    calm = {"breakdowns_per_100_hours": 0, "urgent_orders_per_100_hours": 0}
    rig = make_rig(stations=2, learn=False, priors=calm, drift=False)
    assert math.isnan(rig.metric("forecast_brier_score"))
    for number in range(80):  # every fourth takes twice its estimate, and misses a date that looked safe
        rig.skip(60)  # or the orders would be gathered into one plan
        rig.order_plan(block(f"b{number}", (100, 0), due=200 * number + 150), minute=200 * number)
        rig.event(1, "entered", f"b{number}", 200 * number)
        for station, event in (1, "left"), (2, "entered"), (2, "left"):
            rig.event(station, event, f"b{number}", 200 * number + (100 if number % 4 else 190))
    rig.restart()
    assert rig.state["learned"]["track_record"] == {
        "blocks": 80,
        "within_p10_p90": 0.75,
        "forecast_on_time": 1,
        "actual_on_time": 0.75,
        "brier_score": 0.25,
    }
    assert rig.metric("forecast_coverage_ratio") == 0.75 and not rig.journal.state.experience.promises.get(
        "b0"
    )
