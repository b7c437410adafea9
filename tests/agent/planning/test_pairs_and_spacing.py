import pytest

import line_model
from agent.settings import Settings
from tests.support.messages import at, block

ONE_IN_THREE = [{"kind": "curved", "at_most": 1, "in_any": 3}]
GOALS = ["balanced", "fewest_late", "insert_only", "paper"]


def curved(name, **fields):
    return block(name, kind="curved", **fields)


def sequences(rig):
    return {" ".join(each["sequence"]) for each in (rig.plan, *rig.plan["alternatives"])}


def load(rig, *names, minute=1):
    """Each goes all the way down the line."""
    for number, name in enumerate(names):
        for station, event in (1, "entered"), (2, "entered"), (3, "entered"), (3, "left"):
            rig.event(station, event, name, minute + number)


@pytest.mark.parametrize("goal", GOALS)
def test_an_urgent_block_does_not_split_a_pair_that_has_begun(make_rig, goal):
    rig = make_rig(goal=goal)
    rig.order_plan(block("P"), block("S", follows="P"), block("X"), block("Y"))
    rig.event(1, "entered", "P", 1)
    rig.order_urgent(block("U", due=30), minute=2)
    rig.event(1, "left", "P", 11)
    assert rig.plan["sequence"][:2] == ["S", "U"]
    assert all(each.startswith("S ") for each in sequences(rig))


def test_an_urgent_block_goes_ahead_of_a_pair_that_has_not_begun(rig):
    rig.order_plan(block("P"), block("S", follows="P"), block("X"))
    rig.order_urgent(block("U", due=30), minute=0)
    assert rig.plan["sequence"][0] == "U"
    assert all("P S" in each for each in sequences(rig))


def test_the_fallback_keeps_pairs_and_spacing(make_rig, monkeypatch):
    rig = make_rig(spacing=ONE_IN_THREE)
    rig.order_plan(curved("P"), block("S", follows="P"), block("X"), block("Y"))
    load(rig, "P")
    monkeypatch.setattr(line_model, "solve", None)
    rig.order_urgent(curved("U"), minute=2)
    assert (rig.plan["fallback"], sequences(rig)) == (True, {"S X U Y"})


@pytest.mark.parametrize("goal", GOALS)
def test_spacing_counts_the_blocks_that_are_loaded_in_any_letter_case(make_rig, goal):
    rig = make_rig(spacing=ONE_IN_THREE, goal=goal)
    rig.order_plan(block("C", kind="CURVED"), block("X"), block("Y"), block("Z"))
    load(rig, "C")
    rig.order_urgent(curved("U", due=50), minute=2)
    assert rig.plan["sequence"].index("U") == 2
    assert all(each.split().index("U") >= 2 for each in sequences(rig))


def test_keep_order_gives_way_to_the_rules(make_rig):
    rig = make_rig(spacing=ONE_IN_THREE)
    rig.order_plan(curved("C"), curved("D"), block("S", follows="P"), block("P"))
    assert rig.plan["sequence"] == ["C", "P", "S", "D"]


@pytest.mark.parametrize(
    ("blocks", "names"),
    [
        ([block("N", follows="nobody")], ["blocks[0].follows", "'nobody' is in no order"]),
        ([block("N", follows="OLD")], ["blocks[0].follows", "'N' cannot follow 'OLD'"]),
        ([block("N", follows="P")], ["N", "S", "P"]),
        ([block("N", follows="M"), block("M", follows="N")], ["N", "M"]),
        ([block("N", follows="N")], ["N"]),
        ([block("N", pin=1)], ["N", "S"]),
        ([curved("N"), curved("M"), curved("L")], ["N", "M", "L"]),
        ([curved("N"), curved("M", follows="N")], ["N", "M"]),
    ],
)
def test_impossible_rules_are_refused_with_the_blocks_named(make_rig, blocks, names):
    rig = make_rig(spacing=ONE_IN_THREE)
    rig.order_plan(block("OLD"), block("P"), block("S", follows="P"), block("X"))
    load(rig, "OLD", "P")
    error = rig.refuse("orders/urgent", blocks=blocks)
    assert all(name in error for name in names), error


def test_update_makes_and_parts_a_pair_and_sets_a_kind(make_rig):
    rig = make_rig(spacing=ONE_IN_THREE)
    rig.order_plan(curved("A"), block("B"), block("C"), block("D"))
    rig.accept("commands/update", block="D", follows="A")
    rig.accept("commands/update", block="B", kind="curved")
    assert sequences(rig) == {"A D C B"}
    assert rig.refuse("commands/update", block="C", kind="curved").startswith("kind: ")
    assert rig.refuse("commands/update", block="A", follows="D").startswith("follows: ")
    rig.accept("commands/update", block="D", follows=None)
    rig.accept("commands/update", block="B", kind=None)
    waiting = rig.journal.state.waiting
    assert (waiting["D"].follows, waiting["B"].kind) == (None, None)


def test_cancelling_half_a_pair_frees_the_other_for_good(rig):
    rig.order_plan(block("P"), block("S", follows="P"), block("X"))
    rig.accept("commands/cancel", block="P")
    rig.order_plan(block("P"))
    assert rig.plan["sequence"][-1] == "P"


def test_a_block_that_cannot_be_spaced_goes_last_until_there_is_room(make_rig):
    rig = make_rig(spacing=[{"kind": "curved", "at_most": 1, "in_any": 2}], goal="insert_only")
    rig.order_plan(curved("C"), block("X"), curved("D"), block("Y"), curved("E"))
    rig.accept("commands/cancel", block="X")
    assert (rig.plan["sequence"], rig.plan["explanation"]["notes"]) == (
        ["C", "Y", "D", "E"],
        ["Spacing gave way for E: too few blocks of other kinds are waiting."],
    )
    rig.accept("commands/pin", block="C", position=1)
    rig.order_plan(block("Z"))
    assert (rig.plan["sequence"], rig.plan["explanation"]["notes"]) == (["C", "Y", "D", "Z", "E"], [])


def test_a_pair_that_the_line_has_split_is_named_and_stops_nothing(rig):
    rig.order_plan(block("P"), block("S", follows="P"), block("X"), block("Y"))
    load(rig, "P", "Y")
    assert not rig.next["hold"]
    assert rig.plan["explanation"]["notes"] == [
        "Block S cannot follow P, since another has entered after that."
    ]


def test_a_pair_is_mended_when_the_block_that_split_it_was_not_there(rig):
    rig.order_plan(block("P"), block("S", follows="P"), block("X"))
    load(rig, "P")
    rig.event(1, "entered", "ghost", 3)
    rig.order_urgent(block("U", due=10), minute=4)
    rig.event(1, "left", "ghost", 5)
    assert rig.next["block"] == "U"
    rig.accept("commands/remove", block="ghost", to="scrap", time=at(6))
    assert rig.next["block"] == "S"


def test_a_new_list_keeps_a_begun_pair_and_cannot_drop_half_of_another(rig):
    rig.order_plan(block("P"), block("S", follows="P"), block("Q"), block("R", follows="Q"))
    load(rig, "P")
    error = rig.refuse("orders/plan", replace=True, blocks=[block("S"), block("R", follows="Q")])
    assert error == "blocks[1].follows: block 'Q' is not in the list, so it would be dropped"
    blocks = [block("R"), block("Q", follows="R"), block("S")]
    changes = rig.accept("orders/plan", replace=True, keep_order=True, blocks=blocks)["changes"]
    assert rig.plan["sequence"] == ["S", "R", "Q"]
    assert changes["updated"] == [{"id": "R", "fields": ["follows"]}, {"id": "Q", "fields": ["follows"]}]


def test_a_new_spacing_rule_takes_effect_at_the_next_start(rig):
    rig.order_plan(curved("C"), curved("D"), block("X"), block("Y"))
    rig.settings = Settings(**rig.settings.model_dump(exclude_unset=True), spacing=ONE_IN_THREE)
    rig.restart()
    assert {rig.plan["sequence"].index(name) for name in "CD"} == {0, 3}
    assert rig.state["spacing"] == ONE_IN_THREE
    rig.restart()
    assert rig.plan["version"] == 2


def test_a_senders_own_kind_is_still_no_cause_for_refusal(rig):
    rig.order_plan(block("A", kind={"code": 7}), block("B", kinds=["x"], follows=""))
    assert rig.plan["sequence"] == ["A", "B"]


def test_a_late_report_that_changes_the_order_of_loading_brings_a_new_plan(make_rig):
    rig = make_rig(spacing=[{"kind": "curved", "at_most": 1, "in_any": 2}], drift=False)
    rig.order_plan(curved("C"), block("X"), curved("D"), block("Y"))
    rig.event(1, "entered", "C", 20)
    rig.event(1, "entered", "X", 30)
    for station, event, name, minute in (
        (2, "entered", "X", 31),
        (3, "entered", "X", 35),
        (2, "entered", "C", 40),
    ):
        rig.event(station, event, name, minute)
    rig.event(3, "left", "X", 45)
    rig.event(3, "entered", "C", 50)
    assert (rig.occupants, rig.state["built"], rig.next["block"]) == ([None, None, "C"], 1, "Y")


def test_a_pin_that_has_given_way_still_keeps_another_from_its_place(make_rig):
    rig = make_rig(spacing=[{"kind": "curved", "at_most": 1, "in_any": 2}])
    rig.order_plan(block("X"), curved("C", pin=2), block("Y"), curved("D"), block("Z"))
    load(rig, "X", "D")
    assert rig.plan["sequence"][0] != "C"
    assert "both pinned to position 1" in rig.refuse("commands/pin", block="Z", position=1)
