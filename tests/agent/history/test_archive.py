"""The figures are the same however often, and from wherever, the journal is read."""

import json
import sqlite3
from contextlib import closing

import pytest

from agent.errors import ServiceError
from agent.history import archive, historian, lookback
from agent.history.archive import Archive
from agent.history.historian import Historian, StillReading
from agent.history.period import Period
from agent.line.tracking import tracker
from tests.agent.history import shift
from tests.support.messages import at, block


@pytest.fixture
def short_memory(monkeypatch):
    """The tracker forgets early, and the archive is saved every few entries."""
    monkeypatch.setattr(tracker, "BUILT_BLOCKS_KEPT", 10)
    monkeypatch.setattr(lookback, "_ENTRIES_BETWEEN_SAVES", 17)


def eventful_work(rig, after_each=lambda: None):
    rig.order_plan(*(block(f"B{number}", due=40 * number + 29 + number % 2) for number in range(30)))
    for number in range(30):
        name, start = f"B{number}", 40 * number
        if number in (3, 12):
            shift.play(rig, [(start + 10 * station - 10, station, "entered", name) for station in (1, 2)])
            rig.accept(
                "commands/remove", block=name, to="scrap" if number == 3 else "built", time=at(start + 20)
            )
        else:
            shift.build(rig, name, start)
        if number % 4 == 0:
            shift.play(rig, [(start + 32, 2, "down", None), (start + 37, 2, "up", None)])
        after_each()


def everything(past):
    review = past.review()
    times = [
        station.model_dump(exclude={"learned_time_ratio", "learned_samples"}) for station in review.stations
    ]
    return review.totals, times, past.blocks(), len(past.changes()), past.steps("B3"), past.steps("B12")


def test_forgetting_and_restarts_change_no_figure(make_rig, look_back, request):
    remembering = make_rig()
    eventful_work(remembering)
    expected = everything(look_back(remembering))
    request.getfixturevalue("short_memory")
    rig = make_rig()

    def restart_and_look():
        past = look_back(rig, Archive.own)
        assert past.lookback.seq > rig.journal.seq - 40
        past.review()
        past.lookback.close()

    eventful_work(rig, restart_and_look)
    assert rig.journal.state.tracker.retired > 15
    assert everything(look_back(rig)) == everything(look_back(rig, Archive.own)) == expected
    assert (expected[0].built, expected[0].scrapped, expected[1][1]["down_minutes"]) == (29, 1, 8 * 5)


def test_what_is_held_in_memory_does_not_grow(rig, look_back, short_memory):
    past, sizes = look_back(rig), []
    for lot in range(12):
        rig.order_plan(*(block(f"{lot:02}-{number}") for number in range(5)), minute=1000 * lot)
        rig.accept("commands/cancel", block=f"{lot:02}-4")
        for number in range(4):
            shift.build(rig, f"{lot:02}-{number}", 1000 * lot + 40 * number)
        rig.accept("commands/remove", block=f"{lot:02}-3", to="scrap")
        past.review()
        sizes.append(len(lookback._CHRONICLE.dump_json(past.lookback._chronicle)))
    assert sizes[-1] < 1.02 * sizes[6]


def test_a_sync_may_call_more_blocks_built_than_the_tracker_holds(rig, look_back, short_memory):
    names = [f"B{number}" for number in range(20)]
    rig.order_plan(*map(block, names))
    rig.accept("commands/sync", stations=[None] * 3, built=names, time=at(50))
    assert {(each.id, each.complete_by) for each in look_back(rig).blocks()} == {
        (name, at(50)) for name in names
    }


def test_an_archive_of_another_journal_is_not_used(make_rig, look_back, short_memory):
    other, rig = make_rig(), make_rig()
    for each in other, rig:
        shift.order(each)
    shift.play(other, [(minute * 2, *rest) for minute, *rest in shift.EVENTS])
    shift.play(rig)
    with closing(look_back(other, Archive.own).lookback) as old:
        old.catch_up()
    (other.settings.state_dir / archive.FILE_NAME).rename(rig.settings.state_dir / archive.FILE_NAME)
    assert look_back(rig, Archive.own).times() == shift.TRUTH


def working_minutes(agent):
    with agent.lookback() as (past, now):
        return [station.working_minutes for station in past.review(Period(), now).stations]


def test_a_damaged_archive_is_made_anew(rig, look_back, cleanup):
    shift.order(rig)
    shift.play(rig)
    (rig.settings.state_dir / archive.FILE_NAME).write_bytes(b"not a database" * 100)
    assert look_back(rig).times() == shift.TRUTH
    agent = Historian(rig.settings)
    cleanup.callback(agent.stop)
    with pytest.raises(ServiceError, match="the history cannot be read"):
        agent.tend()
    assert working_minutes(agent) == [20, 60, 20]


def test_an_archive_by_other_rules_is_made_anew(rig, look_back):
    shift.order(rig)
    shift.play(rig)
    with closing(sqlite3.connect(rig.settings.state_dir / archive.FILE_NAME)) as other:
        other.executescript("CREATE TABLE laps (x); PRAGMA user_version = 99")
    assert look_back(rig, Archive.own).times() == shift.TRUTH


def test_a_long_journal_is_read_in_stretches_and_no_half_figures_are_given(rig, monkeypatch, cleanup):
    shift.order(rig)
    shift.play(rig)
    monkeypatch.setattr(historian, "_SECONDS_OF_READING", 0)
    agent, shares = Historian(rig.settings), []
    cleanup.callback(agent.stop)
    for _ in range(rig.journal.seq - 1):
        with pytest.raises(StillReading) as reading:
            agent.tend()
        shares.append(reading.value.share)
    assert shares == sorted(set(shares)) and shares[-1] < 1
    assert working_minutes(agent) == [20, 60, 20]


def test_the_agent_leaves_no_secret_beside_the_journal(make_rig, cleanup):
    rig = make_rig(username="agent", password="hush")
    agent = Historian(rig.settings)
    cleanup.callback(agent.stop)
    agent.tend()
    left = json.loads((rig.settings.state_dir / "history.json").read_text())
    assert left.keys() == {"seen", "zone", "calendar", "clock", "learn", "priors"}


def test_an_archive_that_cannot_be_written_is_not_blamed_on_the_journal(rig, cleanup):
    agent = Historian(rig.settings)
    cleanup.callback(agent.stop)
    with agent.lookback() as (past, _):
        past._archive._connection.execute("PRAGMA query_only = ON")
    shift.order(rig)
    with pytest.raises(ServiceError, match=r"^the history cannot be read: attempt to write a readonly"):
        agent.tend()
    assert rig.event(1, "entered", "A", 0) is None
