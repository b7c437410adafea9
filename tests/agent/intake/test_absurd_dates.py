"""With the events clock, now never goes back, so no message may take it somewhere absurd."""

import pytest

from tests.support.messages import at, block

ABSURD = ["2062-03-02T08:00:00Z", "9999-12-31T23:59:59Z"]
DAY = 24 * 60


@pytest.fixture
def rig(make_rig):
    return make_rig(calendar={"shifts": ["06:00-22:00"]})


@pytest.mark.parametrize("time", [*ABSURD, at(365 * DAY)])
@pytest.mark.parametrize("topic", ["orders/plan", "commands/quote", "commands/reschedule"])
def test_a_request_from_the_far_future_is_refused_and_now_stays(rig, topic, time):
    rig.order_plan(block("A"))
    assert rig.refuse(topic, time=time, blocks=[block("B")]).startswith(
        f"time: it is too far from now, {at(0)}"
    )
    assert rig.state["time"] == at(0)


@pytest.mark.parametrize("time", [*ABSURD, "0001-01-02T00:00:00Z"])
def test_the_very_first_time_is_not_followed_there_either(rig, time):
    assert rig.refuse("orders/plan", time=time, blocks=[block("A")]).startswith("time:")
    rig.deliver("stations/1/events", {"event": "entered", "block": "X", "time": time})
    assert (rig.state["time"], rig.state["stations"][0]["clock_suspect"]) == (at(0), True)


@pytest.mark.parametrize("date", ABSURD)
@pytest.mark.parametrize("field", ["due", "release"])
def test_nor_may_a_block_s_dates_lie_there(rig, field, date):
    assert "years from now" in rig.refuse("orders/plan", time=at(0), blocks=[block("A") | {field: date}])


def test_an_old_recording_sets_now_and_may_be_followed_by_the_present_and_a_holiday(rig):
    for number, minute in enumerate([-9 * 365 * DAY, 0, 60 * DAY]):
        rig.order_plan(block(f"B{number}", due=minute + 100), minute=minute)
        assert rig.state["time"] == at(minute)
