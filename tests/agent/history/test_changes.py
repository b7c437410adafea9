"""Who changed what, planned against actual, and one block's story."""

from tests.agent.history import shift
from tests.support.messages import at, block


def test_built_blocks_are_held_against_their_first_plan_and_their_date(rig, look_back):
    shift.order(rig)
    rig.accept("commands/update", block="B", times=[10, 50, 10])
    shift.play(rig, [(minute + 6 * (minute == 80), *rest) for minute, *rest in shift.EVENTS])
    past = look_back(rig)
    first, second = past.blocks()
    totals = past.review().totals
    assert (first.result, first.late_by, first.behind_plan_minutes) == ("on_time", 0, 0)
    assert (second.result, second.late_by, second.behind_plan_minutes) == ("late", 11, 6)
    assert (second.first_plan.completion_time, second.last_plan.completion_time) == (at(80), at(100))
    assert (totals.built, totals.on_time_share, totals.behind_plan_minutes) == (2, 0.5, 3)


def test_each_change_names_its_sender_and_says_what_it_changed(make_rig, look_back):
    rig = make_rig(zone="Asia/Seoul")
    rig.accept("orders/plan", blocks=[block(name, due=60) for name in "ABCDEFG"], keep_order=True, time=at(0))
    rig.accept("commands/update", block="B", due=at(120), urgent=True, by="planner", via="command_line")
    rig.accept("commands/pin", block="C", position=1, by="erp")
    kept = [block(name, due=60) for name in "BCDEF"]
    rig.accept("orders/plan", blocks=[block("A", (10, 20, 10), due=60), *kept, block("N")], replace=True)
    rig.accept("commands/cancel", block="N")
    changes = look_back(rig).changes()
    assert [(each.who, each.text) for each in changes if each.via != "agent"] == [
        ("An MQTT sender", "Ordered 7 blocks: A, B, C, D, E and 2 more."),
        (
            "planner, by command line",
            "Changed B: now urgent; wanted by 2026-03-02 19:00 instead of 2026-03-02 18:00.",
        ),
        ("erp, over MQTT", "Changed C: pinned at position 1."),
        ("An MQTT sender", "Replaced the planned work: added N; changed B, A; dropped G."),
        ("An MQTT sender", "Cancelled N."),
    ]
    plans = [each for each in changes if each.via == "agent"]
    assert {each.who for each in plans} == {"The agent"}
    assert plans[2].text.startswith("Plan 3. Made for a pin:") and plans[2].text.endswith("Asked for by erp.")


def test_a_blocks_story_runs_from_its_order_to_its_completion(rig, look_back):
    rig.order_plan(block("B", shift.TIMES, due=75), block("A", shift.TIMES))
    rig.accept("commands/pin", block="A", position=1, by="planner")
    shift.play(rig)
    assert [(step.time, step.kind, step.text) for step in look_back(rig).steps("B")] == [
        (at(0), "ordered", "Ordered, wanted by 2026-03-02 09:15."),
        (
            at(0),
            "planned",
            "Plan 1 put it at position 1, to be built by 2026-03-02 08:50. Made for newly planned work.",
        ),
        (
            at(0),
            "moved",
            "Plan 2 moved it 1 place later, to position 2, to be built by 2026-03-02 09:20. "
            "Made for a pin. Asked for by planner.",
        ),
        (at(10), "loaded", "Loaded."),
        (at(10), "station", "Station 1, station_1: worked 10 min (estimated 10 min), blocked 20 min."),
        (at(40), "station", "Station 2, station_2: worked 30 min (estimated 30 min)."),
        (at(70), "station", "Station 3, station_3: worked 10 min (estimated 10 min)."),
        (at(80), "built", "Built, 5 min late. That is 30 min later than first planned."),
    ]


def test_a_story_says_what_is_not_known_and_who_stated_it(rig, look_back):
    shift.order(rig)
    rig.accept("commands/remove", block="B", to="built", time=at(90), by="foreman")
    past = look_back(rig)
    assert [(step.time, step.text, step.who) for step in past.steps("B")[-2:]] == [
        (at(90), "Said that it is built.", "foreman, over MQTT"),
        (None, "Built by 2026-03-02 09:30. The exact time is not known.", None),
    ]
    assert past.steps("nobody") == ()


def test_a_long_run_of_moves_is_shortened(rig, look_back):
    rig.order_plan(block("A"), block("B"))
    for number in range(10):
        rig.accept("commands/pin", block="A", position=2 - number % 2)
    moves = [step.text for step in look_back(rig).steps("B") if step.kind == "moved"]
    assert (len(moves), moves[3]) == (7, "4 more plans moved it.")


def test_moves_undos_and_reported_breakdowns_are_told(rig, look_back):
    rig.order_plan(*map(block, "ABC"))
    rig.accept("commands/move", block="C", before="A", pinned=True)
    rig.accept("commands/undo", request=rig.accept("commands/cancel", block="B")["id"])
    rig.accept("commands/breakdown", station=2, by="foreman")
    past = look_back(rig)
    assert [each.text for each in past.changes() if each.via != "agent"][1:] == [
        "Moved C from position 3 to 1, and pinned it there.",
        "Cancelled B.",
        "Undid this: Cancelled B.",
        "Reported that station 2 is down.",
    ]
    assert [step.text for step in past.steps("B") if step.who != "The agent"] == [
        "Ordered.",
        "Cancelled.",
        "Undid a change: it waits again.",
    ]
