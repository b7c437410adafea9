from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from agent.calendar import Calendar, CalendarSettings, Timebase
from line_model import Triangle
from tests.support.messages import at, block

BERLIN = ZoneInfo("Europe/Berlin")
DAYS = {"shifts": ["08:00-17:00"], "breaks": ["12:00-13:00"]}
NIGHTS = {"shifts": ["22:00-06:00"], "days": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}


def local(text):
    return datetime.fromisoformat(f"2026-{text}").replace(tzinfo=BERLIN).timestamp()


def timebase(origin, **rules):
    return Timebase(local(origin), Calendar(CalendarSettings(**rules), BERLIN))


@pytest.mark.parametrize(
    ("rules", "origin", "minutes", "end"),
    [
        (DAYS, "03-02 11:00", 120, "03-02 14:00"),  # over the break
        (DAYS, "03-02 16:00", 120, "03-03 09:00"),  # over the night
        (DAYS, "03-06 16:00", 120, "03-09 09:00"),  # over the weekend
        (DAYS, "03-07 10:00", 60, "03-09 09:00"),  # from a day off
        (DAYS | {"holidays": ["2026-03-09"]}, "03-06 16:00", 120, "03-10 09:00"),
        (DAYS | {"extra_days": ["2026-03-08"]}, "03-06 16:00", 120, "03-08 09:00"),
        (DAYS | {"day_shifts": {"Saturday": ["08:00-08:30"]}}, "03-06 16:00", 120, "03-09 08:30"),
        (DAYS, "03-27 16:00", 120, "03-30 09:00"),  # shifts keep their wall-clock times in summer
        (NIGHTS, "03-28 22:00", 420, "03-29 06:00"),  # the spring night has seven hours
        (NIGHTS, "10-24 22:00", 540, "10-25 06:00"),  # and the autumn night nine
        (NIGHTS | {"breaks": ["02:00-02:30"]}, "03-02 22:00", 300, "03-03 03:30"),
        (NIGHTS | {"breaks": ["02:15-02:45"]}, "03-28 22:00", 420, "03-29 06:00"),  # a break that is skipped
        ({"shifts": ["22:00-06:00"]}, "03-06 22:00", 500, "03-09 22:20"),  # Friday's shift runs into Saturday
        (
            {"shifts": ["06:00-15:00", "14:00-22:00"]},
            "03-02 06:00",
            970,
            "03-03 06:10",
        ),  # overlap counts once
    ],
)
def test_work_pauses_outside_the_calendar(rules, origin, minutes, end):
    base = timebase(origin, **rules)
    assert base.instant(minutes) == local(end)
    assert base.minutes(local(end)) == minutes


def test_work_ends_at_the_end_of_a_shift_but_starts_with_the_next():
    base = timebase("03-02 16:00", **DAYS)
    assert (base.instant(60), base.instant(60, starting=True)) == (local("03-02 17:00"), local("03-03 08:00"))


def test_the_pauses_are_listed():
    pauses = timebase("03-02 08:00", **DAYS).calendar.pauses(local("03-02 09:00"), local("03-03 07:00"))
    assert pauses == [
        (local("03-02 12:00"), local("03-02 13:00")),
        (local("03-02 17:00"), local("03-03 07:00")),
    ]


SHARED = timebase("03-04 10:17", **DAYS)


@given(st.floats(-1e6, 1e9), st.booleans())
def test_minutes_and_instants_are_inverses(minutes, starting):
    assert SHARED.minutes(SHARED.instant(minutes, starting=starting)) == pytest.approx(minutes, abs=1e-4)


@given(st.lists(st.floats(-1e4, 1e7) | st.sampled_from([0, 103, 343, 1e9]), max_size=4), st.booleans())
def test_many_at_once_convert_as_each_does_alone(minutes, starting):
    triangles = [Triangle(value, value + 60, value + 480) for value in minutes]
    instants = [SHARED.instants(each, starting=starting) for each in triangles]
    elapsed = [SHARED.elapsed(each, starting=starting) for each in triangles]
    assert SHARED.elapsed_of_each(triangles, starting=starting) == elapsed
    flat = [instant for each in instants for instant in each]
    assert SHARED.minutes_of_each(flat) == [Triangle(*map(SHARED.minutes, each)) for each in instants]


def test_the_agent_solves_in_working_minutes_and_publishes_real_instants(make_rig):
    rig = make_rig(calendar={"shifts": ["08:00-09:00"]})
    rig.order_plan(block("A", (30, 30, 30), due=120), block("B", (60, 0, 0)))
    first, second = rig.plan["blocks"]
    assert first["completion_time"] == at(24 * 60 + 30)  # an hour today, and half an hour tomorrow
    assert [start[1] for start in first["starts"]] == [0, 30, 24 * 60]
    assert (first["late"], first["late_by"]) == (True, 24 * 60 + 30 - 120)
    assert rig.plan["makespan"] == second["completion"] == [24 * 60 + 30] * 3
