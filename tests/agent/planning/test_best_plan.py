"""Whatever stalls, fails or keeps changing, the best plan found goes out, and in time."""

import pytest
from structlog.testing import capture_logs

import line_model
from agent.planning import stages
from tests.support.messages import block

LIMIT = 60
SEARCHED, SIMPLE = ["quick", "slow"], ["slow", "quick"]


def fail(*_, **__):
    raise MemoryError


@pytest.fixture(autouse=True)
def logs():
    with capture_logs() as entries:
        yield entries


@pytest.fixture
def line(make_rig):
    """A is on station 1. The search during the wait has found that quick should go before slow."""
    rig = make_rig(weights=(1, 0, 0), time_limit=LIMIT).stop_clock()
    rig.order_plan(block("A", (1, 1, 1)), block("slow", (50, 1, 1)), block("quick", (1, 50, 1)))
    rig.event(1, "entered", "A", 0)
    rig.accept("commands/reschedule")
    return rig


def seconds_of_hold(rig, step=lambda: None):
    """Run as the service does, with `step` twenty times in each time limit, until the next plan."""
    version, began = rig.next["version"], rig.monotonic()
    while rig.next["version"] == version:
        assert rig.monotonic() - began < 2 * LIMIT
        rig.skip(min(rig.settings.time_limit / 20, rig.engine.seconds_to_rest))
        step()
        rig.engine.process([])
    return rig.monotonic() - began


def assert_is_the_best_found(plan):
    assert (plan["sequence"], plan["fallback"]) == (SEARCHED, False)
    assert "best plan that was found before" in plan["explanation"]["notes"][0]


def test_if_the_last_search_fails_the_best_plan_found_is_timed_anew_and_published(line, monkeypatch, logs):
    monkeypatch.setattr(line_model, "solve", fail)
    line.event(1, "left", "A", 7)
    assert_is_the_best_found(line.plan)
    assert line.plan["blocks"][0]["entry_time"] == line.state["time"]
    assert [each["event"] for each in logs if each["log_level"] == "error"] == ["the search failed"]


def test_a_failure_in_between_loses_nothing(line, monkeypatch):
    monkeypatch.setattr(line_model, "solve", fail)
    line.order_urgent(block("U", (1, 1, 1), due=5))
    line.event(1, "left", "A", 1)
    assert (line.plan["sequence"], line.plan["fallback"]) == (["U", *SEARCHED], False)


def test_a_failure_after_the_search_loses_nothing(make_rig, monkeypatch):
    rig, compose = make_rig(time_limit=0.1).stop_clock(), stages.compose_plan

    def fail_once(*_):
        monkeypatch.setattr(stages, "compose_plan", compose)
        fail()

    monkeypatch.setattr(stages, "compose_plan", fail_once)
    rig.order_plan(block("slow", (50, 1, 1)), block("quick", (1, 50, 1)), keep_order=False)
    assert_is_the_best_found(rig.plan)


def test_if_the_last_search_stalls_the_best_plan_found_goes_out_at_the_time_limit(line):
    line.searches.paused = True
    line.event(1, "left", "A", 1)
    assert LIMIT - 1 < seconds_of_hold(line) < LIMIT + 1
    assert_is_the_best_found(line.plan)


def test_a_last_search_with_no_time_at_all_keeps_what_was_found(make_rig):
    rig = make_rig(weights=(1, 0, 0), max_evaluations=20_000)
    rig.order_plan(*(block(f"B{n}", (1 + 7 * n % 50, 1 + 13 * n % 50, 1 + 29 * n % 50)) for n in range(61)))
    rig.event(1, "entered", "B0", 0)
    rig.searches.paused = True
    rig.accept("commands/reschedule")
    full = rig.searches.jobs[0].work
    rig.searches.finish()
    rig.event(1, "left", "B0", 1)
    rig.searches.jobs[0].work.seconds = 0
    rig.searches.finish()
    rig.engine.process([])
    assert rig.plan["explanation"]["gain_over_simple_plan"]["makespan"] > 0
    assert rig.plan["makespan"][1] <= full.found.plan.makespan.likely - 1


def test_with_nothing_found_a_stalled_search_gets_a_little_longer_and_then_the_simple_plan_goes_out(line):
    line.searches.paused = True
    line.restart()
    line.event(1, "left", "A", 1)
    assert LIMIT + 1 < seconds_of_hold(line) < LIMIT + 4
    assert (line.plan["sequence"], line.plan["fallback"]) == (SIMPLE, True)


def test_a_machine_that_stood_still_does_not_give_up_on_its_search(line):
    line.searches.paused = True
    line.restart()
    line.event(1, "left", "A", 1)
    line.skip(10 * LIMIT)
    line.engine.process([])
    line.searches.paused = False
    line.searches.finish()
    line.engine.process([])
    assert (line.plan["sequence"], line.plan["explanation"]["notes"]) == (SEARCHED, [])


def test_the_time_limit_does_not_run_while_the_solver_is_loaded(line):
    line.searches.ready = False
    line.restart()
    line.event(1, "left", "A", 1)
    line.skip(10 * LIMIT)
    line.engine.process([])
    line.searches.ready = line.searches.paused = True
    line.engine.process([])
    assert line.next["hold"] and line.searches.jobs[0].seconds > LIMIT - 1


def test_a_drift_whose_last_search_fails_is_still_judged(make_rig, monkeypatch):
    rig, hours = make_rig(), (300, 300, 300)
    rig.order_plan(block("A", hours), block("B", hours, due=9000), block("C", hours, due=1500))
    rig.event(1, "entered", "A", 0)
    rig.event(1, "down", minute=0, repair=200)
    rig.settle()
    assert rig.next["hold"]
    monkeypatch.setattr(line_model, "solve", fail)
    rig.event(1, "up", minute=5)
    rig.event(1, "left", "A", 305)
    assert rig.next == {"version": 1, "block": "B", "hold": False, "ready": True}


@pytest.mark.parametrize("stream", ["outages", "orders", "commands"])
def test_a_stream_of_messages_does_not_keep_the_plan_from_the_line(make_rig, stream):
    """Each search ends only after another message has come, unless the engine waits for it."""
    rig, numbers = make_rig(weights=(1, 0, 0), time_limit=1).stop_clock(), iter(range(1000))
    rig.order_plan(block("slow", (50, 1, 1)), block("quick", (1, 50, 1)))
    rig.searches.paused = True
    rig.searches.wait = lambda *_: rig.searches.finish()
    rig.accept("commands/reschedule")

    def step():
        number = next(numbers)
        if stream == "outages":
            rig.event(3, "up" if number % 2 else "down", minute=number / 1200, repair=0)
        elif stream == "orders":
            rig.order_plan(block(f"N{number}", (0, 0, 0)))
        else:
            rig.accept("commands/update", block="slow", urgent=False)
        if rig.searches.jobs:
            rig.searches.finish()

    holds = len(rig.published["next"])
    assert seconds_of_hold(rig, step) <= 1
    assert any('"hold":false' in each for each in rig.published["next"][holds:])
    assert [name for name in rig.plan["sequence"] if name in SEARCHED] == SEARCHED
    assert not rig.plan["fallback"]
