import random
from dataclasses import replace

import pytest

from agent.line.state import Pending
from agent.simulator.case import order_blocks, synthetic_case
from tests.support.messages import START, at, block, minute_of

HOURS = (300, 300, 300)
GOALS = ["balanced", "fewest_late", "insert_only", "paper"]


def reschedule(make_rig, **settings):
    """Twelve planned blocks on seven stations, and then three urgent ones."""
    case, rig = synthetic_case(random.Random(3), planned=12, urgent=3), make_rig(stations=7, **settings)
    rig.order_plan(*order_blocks(case.planned, START))
    rig.order_urgent(*order_blocks(case.urgent, START - 60 * 1000), minute=0)
    return rig


def just_in_time(make_rig, **settings):
    """In fifth place U is done at minute 2100, ten minutes before its date, and moves no other block."""
    rig = make_rig(**settings)
    rig.order_plan(*(block(name, HOURS, due=9000) for name in "ABCD"))
    rig.order_urgent(block("U", HOURS, due=2110))
    return rig, {each["id"]: each for each in rig.plan["blocks"]}["U"]


def test_the_paper_plans_an_urgent_block_right_at_its_date_and_says_that_it_is_at_risk(make_rig):
    rig, urgent = just_in_time(make_rig, goal="paper")
    explanation = rig.plan["explanation"]
    assert rig.plan["sequence"][-1] == "U" and not urgent["late"] and urgent["on_time_chance"] < 0.5
    assert [(each["id"], each["cause"]) for each in explanation["at_risk"]] == [("U", "little_slack")]
    assert explanation["choice"] is None and explanation["summary"].endswith("At risk: 1, of which 1 urgent.")
    assert rig.state and rig.metric("at_risk_blocks", urgent="true") == 1 > rig.metric(
        "late_blocks", urgent="true"
    )


@pytest.mark.parametrize("goal", GOALS[:3])
def test_the_other_goals_give_it_a_margin_and_say_what_that_costs(make_rig, goal):
    rig, urgent = just_in_time(make_rig, goal=goal)
    choice = rig.plan["explanation"]["choice"]
    assert urgent["on_time_chance"] > 0.95 and rig.plan["explanation"]["at_risk"] == []
    assert choice["chosen"]["late_urgent_blocks"] < 0.05 and choice["paper"]["late_urgent_blocks"] > 0.5
    assert choice["chosen"]["aiss"] < choice["paper"]["aiss"] == 1
    assert "fewer urgent blocks late" in choice["summary"] and len(rig.plan["alternatives"]) == 3


def test_fewest_late_gives_up_one_block_where_balanced_shares_the_lateness_out(make_rig):
    def late(goal):
        rig = make_rig(goal=goal, priors={"breakdowns_per_100_hours": 0, "urgent_orders_per_100_hours": 0})
        rig.order_plan(*(block(f"b{number}", HOURS, due=1140 + 300 * number) for number in range(6)))
        rig.order_urgent(block("U", HOURS, due=1000))
        return sorted(round(each["late_by"]) for each in rig.plan["blocks"] if each["late"])

    assert len(late("fewest_late")) == 1
    assert late("paper") == [60] * 6


def test_insert_only_keeps_the_others_in_order_even_when_asked_to_reschedule(make_rig):
    def planned(rig):
        return [block for block in rig.plan["sequence"] if int(block) <= 12]

    rig, in_order = reschedule(make_rig, goal="insert_only"), list(map(str, range(1, 13)))
    assert planned(rig) == in_order and rig.plan["urgent_lateness"] == 0
    before = rig.plan["sequence"]
    rig.accept("commands/reschedule")
    assert rig.plan["sequence"] == before
    rig.accept("commands/update", block="12", urgent=True, due=at(2500))
    assert planned(rig) == ["12", *in_order[:-1]]
    assert planned(reschedule(make_rig)) != in_order


@pytest.mark.parametrize("goal", GOALS)
def test_weights_count_under_every_goal(make_rig, goal):
    fast, steady = (reschedule(make_rig, goal=goal, weights=each).plan for each in ([1, 0, 0], [0, 0, 1]))
    assert fast["makespan"][1] <= steady["makespan"][1] and fast["aiss"] <= steady["aiss"]
    assert (
        fast["sequence"] != steady["sequence"] and fast["urgent_lateness"] == steady["urgent_lateness"] == 0
    )


@pytest.mark.parametrize("goal", GOALS)
def test_rules_and_a_planners_choice_hold_under_every_goal(make_rig, goal):
    rig = make_rig(goal=goal, frozen_zone=1)
    rig.order_plan(*(block(name, HOURS, due=9000) for name in "ABCDE"))
    rig.accept("commands/pin", block="E", position=5)
    rig.order_urgent(block("U", HOURS, due=100, after=["B"]), block("V", HOURS, due=100, release=at(5000)))
    sequence = rig.plan["sequence"]
    assert (sequence[0], sequence[4]) == ("A", "E") and sequence.index("B") < sequence.index("U")
    assert {each["id"]: each for each in rig.plan["blocks"]}["V"]["starts"][0][0] >= 5000
    fastest = rig.plan["alternatives"][0]["sequence"]
    rig.accept("commands/choose", alternative="fastest")
    rig.settle()
    assert (rig.plan["sequence"], rig.next["hold"]) == (fastest, False)


def test_each_cause_of_risk_is_named(make_rig):
    rig = make_rig()
    rig.order_plan(
        block("soon", HOURS, due=800),
        block("queued", HOURS, due=1000),
        block("held", HOURS, due=1000, after=["soon"]),
        block("unreleased", HOURS, due=1500, release=at(1400)),
        block("safe", HOURS, due=90_000),
    )
    causes = [each["cause"] for each in rig.plan["explanation"]["at_risk"]]
    assert causes == ["too_soon", "queue", "rules", "release"]


def test_the_state_gives_chances_on_the_line_and_expects_a_pending_urgent_block_to_go_ahead(make_rig):
    rig = make_rig()
    rig.order_plan(block("A", HOURS), *(block(name, HOURS, due=90_000) for name in "BCDEF"))
    rig.event(1, "entered", "A", 0)
    rig.order_urgent(block("U", HOURS, due=2200))
    first, *_, urgent = rig.state["forecast"]
    p10, p90 = map(minute_of, first["completion_p10_p90"])
    assert first["on_time_chance"] is None and 840 < p10 < 900 < p90
    assert urgent["late"] and urgent["on_time_chance"] > 0.95


@pytest.mark.parametrize("is_planned", [True, False])
def test_urgent_blocks_that_wait_for_their_plan_are_expected_in_the_order_of_their_dates(
    make_rig, is_planned
):
    """U is in time only as the next block, and V and W only as the two after it."""
    rig = make_rig(priors={"breakdowns_per_100_hours": 0, "urgent_orders_per_100_hours": 0})
    first = block("U", HOURS, due=1350, urgent=True)
    rig.order_plan(block("A", HOURS), *[first] * is_planned, block("B", HOURS), keep_order=True)
    rig.event(1, "entered", "A", 0)
    rig.order_urgent(block("W", HOURS, due=1950), block("V", HOURS, due=1650), *[first] * (not is_planned))
    chances = {each["id"]: each["on_time_chance"] for each in rig.state["forecast"]}
    assert rig.state["pending"] and min(chances[name] for name in "UVW") > 0.95


@pytest.mark.parametrize(("reason", "counts"), [("reschedule", True), ("drift", False)])
def test_chances_count_on_a_plan_that_is_sure_to_come_and_not_on_one_for_drift(make_rig, reason, counts):
    rig = make_rig(priors={"breakdowns_per_100_hours": 0, "urgent_orders_per_100_hours": 0}, drift=False)
    rig.order_plan(*(block(name, HOURS) for name in "ABC"), block("D", HOURS, due=1400), keep_order=True)
    assert rig.state["forecast"][-1]["on_time_chance"] < 0.05
    waiting = replace(rig.engine.view.situation, pending=(Pending(reason, None, START),))
    assert (waiting.present_outlooks["D"].on_time_chance > 0.1) == counts


def test_a_repair_that_has_outlasted_its_estimate_is_not_taken_to_be_over(make_rig):
    rig = make_rig(priors={"breakdowns_per_100_hours": 0})
    rig.order_plan(block("A", due=1100))
    rig.event(1, "down", minute=0, repair=60)
    rig.event(2, "up", minute=1000)
    (forecast,) = rig.state["forecast"]
    assert not forecast["late"] and forecast["on_time_chance"] < 0.3


def test_a_quote_gives_the_date_to_promise_and_who_would_be_at_risk(make_rig):
    rig = make_rig()
    rig.order_plan(block("A", HOURS, due=1520))
    quote = rig.accept("commands/quote", blocks=[block("Q", HOURS), block("R", HOURS, due=1300)])["quote"]
    assert (
        quote["completion_time"]
        == at(1200)
        < quote["promise_time"]
        == quote["blocks"][1]["completion_p10_p90"][1]
    )
    assert {each["id"]: each["on_time_chance"] is None for each in quote["blocks"]} == {"Q": True, "R": False}
    (risk,) = quote["newly_at_risk"]
    assert quote["newly_late"] == [] and risk["id"] == "A" and risk["on_time_chance"] < 0.5 < risk["before"]


@pytest.mark.parametrize(("goal", "acts"), [("balanced", True), ("insert_only", False), ("paper", False)])
def test_drift_saves_an_urgent_block_whose_margin_is_gone_before_it_is_late(make_rig, goal, acts):
    rig = make_rig(goal=goal)
    rig.order_plan(
        block("A", HOURS), block("B", HOURS), block("C", HOURS), block("U", HOURS, due=2500, urgent=True)
    )
    rig.event(1, "entered", "A", 0)
    rig.event(1, "down", minute=0, repair=650)
    rig.settle()
    assert not rig.state["forecast"][-1]["late"] and rig.next["hold"] == acts
    rig.event(1, "up", minute=650)
    rig.event(1, "left", "A", 950)
    assert (rig.next["block"] == "U", rig.next["hold"]) == (acts, False)


def test_an_urgent_block_that_waits_for_its_plan_is_not_forecast_to_split_a_pair_that_has_begun(make_rig):
    rig = make_rig(priors={"breakdowns_per_100_hours": 0, "urgent_orders_per_100_hours": 0})
    rig.order_plan(block("P"), block("S", follows="P"), block("X"))
    rig.event(1, "entered", "P", 1)
    rig.order_urgent(block("U2", due=500, follows="U1"), block("U1", due=500), minute=2)
    forecast = sorted(rig.state["forecast"], key=lambda each: each["completion_p10_p90"])
    assert [each["id"] for each in forecast] == ["P", "S", "U1", "U2", "X"]
