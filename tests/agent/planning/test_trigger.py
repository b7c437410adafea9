import pytest

import line_model
from line_model import Block, Problem, Triangle, evaluate
from tests.support.messages import at, block

URGENT = block("U", due=45)


@pytest.fixture
def line(rig):
    """A is on station 1, and B, C and D wait."""
    rig.order_plan(*map(block, "ABCD"))
    rig.event(1, "entered", "A", 0)
    return rig


def test_a_kept_order_is_published_as_it_is(rig):
    rig.order_plan(block("slow", (50, 1, 1)), block("quick", (1, 50, 1)))
    assert (rig.plan["sequence"], rig.plan["reason"], rig.plan["reference_version"]) == (
        ["slow", "quick"],
        "plan",
        None,
    )
    assert (rig.plan["origin"], rig.plan["makespan"]) == (at(0), [102, 102, 102])


def test_otherwise_the_agent_makes_the_first_plan(rig):
    rig.order_plan(block("slow", (50, 1, 1)), block("quick", (1, 50, 1)), keep_order=False)
    assert (rig.plan["sequence"], rig.plan["makespan"]) == (["quick", "slow"], [53, 53, 53])


def test_an_urgent_order_holds_the_line_until_the_newest_block_leaves_station_1(line):
    line.order_urgent(URGENT, minute=4)
    line.event(1, "finished", "A", 10)
    assert line.next == {"version": 1, "block": "B", "hold": True, "ready": True}
    assert line.state["pending_urgent"] == ["U"]
    assert line.metric("oldest_pending_order_age_seconds") == 360

    line.event(1, "left", "A", 12)
    assert line.next == {"version": 2, "block": "U", "hold": False, "ready": True}
    plan = line.plan
    assert (plan["reason"], plan["reference_version"], plan["origin"]) == ("urgent_order", 1, at(12))
    assert plan["station_free_at"] == [[0, 0, 0], [10, 10, 10], [20, 20, 20]]
    assert sorted(plan["sequence"]) == ["B", "C", "D", "U"]
    assert line.metric("reschedules_total", reason="urgent_order") == 1
    assert line.metric("trigger_to_publish_seconds_count") == 2


def test_with_station_1_empty_it_is_solved_at_once(line):
    line.event(2, "entered", "A", 10)
    line.order_urgent(URGENT)
    assert line.next == {"version": 2, "block": "U", "hold": False, "ready": True}


def test_all_orders_that_wait_go_into_one_reschedule(line):
    line.order_plan(block("E"))
    line.order_urgent(URGENT)
    line.order_urgent(block("V"))
    line.event(1, "left", "A", 10)
    plan = line.plan
    assert (plan["version"], plan["reasons"], plan["requests"]) == (
        2,
        ["urgent_order", "plan"],
        ["r2", "r3", "r4"],
    )
    assert plan["explanation"]["added"] == [name for name in plan["sequence"] if name in "EUV"]


def test_the_wait_is_used_so_that_the_trigger_needs_only_a_brief_search(line):
    line.searches.paused = True
    line.order_urgent(URGENT)
    assert line.searches.jobs[0].seconds > 59
    line.searches.finish()
    line.event(1, "left", "A", 10)
    assert line.searches.jobs[0].seconds < 0.1
    line.searches.finish()
    line.settle()
    assert line.next["version"] == 2


def test_a_result_that_the_line_has_overtaken_is_not_published(line):
    line.order_urgent(URGENT)
    line.searches.paused = True
    line.event(1, "left", "A", 10)
    line.searches.finish()
    line.event(1, "entered", "B", 10)  # despite the hold, before the result is taken in
    assert line.next == {"version": 1, "block": "C", "hold": True, "ready": True}
    assert line.metric("overtaken_searches_total") == 1

    line.searches.finish()
    line.searches.paused = False
    line.event(1, "left", "B", 20)
    assert (line.plan["version"], sorted(line.plan["sequence"])) == (2, ["C", "D", "U"])


def test_a_line_that_ignores_the_hold_does_not_starve_the_order(line):
    line.order_urgent(URGENT)
    line.event(1, "entered", "B", 10)
    line.event(1, "entered", "C", 20)
    assert line.next == {"version": 2, "block": "U", "hold": False, "ready": True}
    assert line.plan["station_free_at"][0] == [10, 10, 10]


def test_a_block_out_of_sequence_is_accepted_and_the_rest_is_replanned_behind_it(line):
    line.event(1, "entered", "D", 10)
    assert line.next["hold"]
    line.event(1, "left", "D", 20)
    assert (line.plan["reason"], sorted(line.plan["sequence"])) == ("out_of_sequence", ["B", "C"])


def test_if_the_search_fails_the_simple_plan_is_published_and_says_so(line, monkeypatch):
    monkeypatch.setattr(line_model, "solve", lambda *_, **__: 1 / 0)
    line.order_urgent(block("V", due=900), URGENT)
    line.event(1, "left", "A", 10)
    assert (line.plan["sequence"], line.plan["fallback"]) == (["U", "V", "B", "C", "D"], True)
    assert "search failed" in line.plan["explanation"]["notes"][0]
    assert (line.next["hold"], line.metric("fallback_plans_total")) == (False, 1)


def test_if_the_search_hangs_the_simple_plan_is_published(line):
    line.searches.paused = line.searches.stuck = True
    line.order_urgent(URGENT)
    line.event(1, "left", "A", 10)
    assert (line.plan["sequence"], line.plan["fallback"]) == (["U", "B", "C", "D"], True)


def test_a_reschedule_that_was_due_is_finished_after_a_restart(line):
    line.searches.paused = True
    line.order_urgent(URGENT)
    line.event(1, "left", "A", 10)
    line.searches.paused = False
    line.restart()
    assert line.next == {"version": 2, "block": "U", "hold": False, "ready": True}
    first, again, _ = line.published["plan"]
    assert first == again


@pytest.mark.parametrize(("reference", "version"), [("in_force", 2), ("first", 1)])
def test_aiss_is_measured_against_the_starts_as_they_were_published(make_rig, reference, version):
    rig, times = make_rig(reference=reference), (Triangle(8, 10, 30),) * 3
    rig.order_plan(*(block(name, times) for name in "ABCD"))
    original = rig.plan
    rig.order_urgent(block("U", times), minute=0)
    original = rig.plan if reference == "in_force" else original
    rig.order_urgent(block("V", times), minute=3)

    starts = {
        each["id"]: tuple(Triangle(*(minute - 3 for minute in start)) for start in each["starts"])
        for each in original["blocks"]
    }
    blocks = tuple(Block(name, times, reference_starts=starts.get(name)) for name in rig.plan["sequence"])
    assert rig.plan["reference_version"] == version
    assert 0 < rig.plan["aiss"] == pytest.approx(evaluate(Problem(blocks)).aiss)


def test_next_fits_a_plc_buffer(rig):
    rig.order_plan(block("x" * 32))
    assert len(rig.published["next"][-1].encode()) + len("99999999") < 100
