"""Each tag's own time decides what is news."""

from datetime import UTC, datetime

import pytest

from tests.agent.gateway.bench import CODED, Bench, reading
from tests.agent.gateway.senders import Tags, beckhoff, example
from tests.support.messages import START

YEAR_1970, HOURS_AHEAD = -START / 60 + 3, 1500


def test_an_older_reading_changes_nothing_even_after_a_restart():
    bench = Bench()
    bench.send(10, id="B", occ=True)
    bench.restart()
    assert (bench.send(5, id="A", occ=False), bench.verdicts) == ([], ["outdated"] * 2)
    assert (bench.last.stored, bench.last.outcome) == ({}, "duplicate")


def test_a_resend_stores_nothing_but_rules_out_what_is_older_than_it():
    bench = Bench()
    bench.send(0, id="A", occ=True)
    assert (bench.send(10, id="A", occ=1), bench.last.stored, bench.last.heard) == ([], {}, {1})
    assert bench.send(5, occ=False) == []
    assert bench.send(11, occ=False) == ["left A"]


def test_one_tags_time_does_not_make_anothers_old():
    bench = Bench()
    bench.send(50, id="A", err=False)
    assert bench.send(20, occ=True) == ["entered A"]


@pytest.mark.parametrize("wrong", [YEAR_1970, HOURS_AHEAD])
def test_a_wrong_clock_is_followed_but_does_not_make_later_readings_old(wrong):
    bench = Bench(CODED)
    bench.send(0, id="A", state=1)
    assert bench.send(wrong, id="A", state=2) == ["finished A"]
    assert bench.send(1, id="B", state=1) == ["left A", "entered B"]
    assert bench.send(2, state=2) == ["finished B"]


@pytest.mark.parametrize("origin", [0, YEAR_1970, HOURS_AHEAD])
def test_a_batch_is_read_in_the_order_of_its_times(origin):
    history = [("state1", 1, 6), ("state1", 0, 4), ("state1", 2, 3), ("state1", 1, 0)]
    history += [("id1", "B", 6), ("id1", "A", 0)]
    events = Bench(CODED).batch(*(reading(tag, value, origin + minute) for tag, value, minute in history))
    assert events == ["entered A", "finished A", "left A", "entered B"]


def test_a_clock_that_is_set_in_the_middle_of_a_batch_keeps_the_batchs_order():
    history = [("A", HOURS_AHEAD), ("B", 1), ("C", YEAR_1970)]
    events = Bench({"block": "id{n}"}).batch(*(reading("id1", *each) for each in history))
    assert events == ["entered A", "left A", "entered B", "left B", "entered C"]


def test_changes_at_one_instant_count_once_however_often_they_come():
    bench = Bench({"block": "id{n}"})
    bench.send(0, id="A")
    batch = [reading("id1", 0, 5), reading("id1", "B", 5)]
    assert bench.batch(*batch) == ["left A", "entered B"]
    bench.restart()
    assert bench.batch(*batch) == []


def test_a_time_that_cannot_be_read_is_reported_and_the_value_is_still_taken():
    bench = Bench({"block": "id{n}"})
    assert bench.batch(reading("id1", "A", t="noon")) == ["entered A"]
    assert "time: 'noon' is not an instant" in bench.last.remarks[0].detail


def test_the_hour_that_comes_twice_when_summer_time_ends_does_not_look_old():
    now = datetime(2026, 10, 25, 1, 10, tzinfo=UTC).timestamp()
    bench = Bench(now=now, **example("beckhoff") | {"zone": "Europe/Berlin"})
    [(topic, _)] = beckhoff(1, Tags(), 0)

    def send(time, state):
        values = {"Station1": {"sBlock": "A", "eState": state}}
        return bench.deliver(topic, {"Timestamp": time, "Values": values})

    assert send("2026-10-25T02:50:00+02:00", "Busy") == ["entered A"]
    assert send("2026-10-25T02:10:00", "Done") == ["finished A"]
    assert bench.last.events[0][1].time == now
