"""Release times, precedence, pins, the frozen zone, and the commands that change them."""

from itertools import takewhile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agent.messages.instants import format_instant
from tests.support.messages import at, block
from tests.support.rig import Rig


@pytest.fixture
def line(rig):
    rig.order_plan(*map(block, "ABCD"))
    return rig


def test_a_block_does_not_enter_before_its_material(rig):
    rig.order_plan(block("A", release=at(100)), block("B"), keep_order=False)
    assert [(each["id"], each["entry_time"]) for each in rig.plan["blocks"]] == [("B", at(0)), ("A", at(100))]


def test_an_urgent_block_waits_for_the_one_that_it_comes_after(line):
    line.order_urgent(block("U", due=30, after=["C"]))
    sequence = line.plan["sequence"]
    assert sequence.index("C") < sequence.index("U")


def test_a_kept_order_bends_to_its_own_rules(rig):
    rig.order_plan(block("A", after=["B"]), block("B"), block("C", pin=1))
    assert rig.plan["sequence"] == ["C", "B", "A"]


def test_a_block_that_has_entered_holds_nobody_back(line):
    line.event(1, "left", "A", 10)
    line.order_urgent(block("U", due=40, after=["A"]))
    assert line.plan["sequence"][0] == "U"


def test_a_cycle_is_refused_naming_its_blocks(line):
    line.accept("commands/update", block="B", after=["A"])
    error = line.refuse("commands/update", block="A", after=["B"])
    assert error.startswith("after:") and "A" in error and "B" in error


def test_a_pin_holds_against_an_urgent_order_until_it_is_taken_off(line):
    line.accept("commands/pin", block="C", position=1)
    line.order_urgent(block("U", due=30))
    assert line.plan["sequence"][:2] == ["C", "U"]
    line.accept("commands/unpin", block="C")
    assert (line.plan["reason"], line.plan["sequence"][0]) == ("unpin", "U")


def test_a_pin_moves_up_as_blocks_enter(line):
    line.accept("commands/pin", block="C")
    line.event(1, "left", "A", 10)
    line.order_urgent(block("U", due=40), block("V", due=50))
    assert line.plan["sequence"][:3] == ["U", "C", "V"]


@pytest.fixture
def pinned_in_a_hold(rig):
    """X is on station 1. A to F wait in that order, but the next plan will have F second and E third."""
    rig.order_plan(*map(block, "XABCDEF"))
    rig.event(1, "entered", "X", 0)
    rig.accept("commands/pin", block="F", position=2)
    rig.accept("commands/pin", block="E", position=3)
    return rig


@pytest.mark.parametrize("how", ["cancelled", "loaded"])
@pytest.mark.parametrize(("gone", "places"), [("B", [2, 3]), ("A", [1, 2])])
def test_pins_from_a_hold_move_up_only_for_a_block_that_will_be_ahead(pinned_in_a_hold, how, gone, places):
    rig = pinned_in_a_hold
    if how == "cancelled":
        rig.accept("commands/cancel", block=gone)
    else:
        rig.event(1, "entered", gone, 10)
    rig.order_urgent(block("U", after=["D"]))
    rig.event(1, "left", "X" if how == "cancelled" else gone, 20)
    assert [rig.plan["sequence"].index(name) + 1 for name in "FE"] == places
    assert not rig.plan["explanation"]["notes"]


@pytest.mark.parametrize("how", ["cancelled", "scrapped", "built"])
def test_an_id_that_is_ordered_again_inherits_no_after(rig, how):
    rig.order_plan(block("A"), block("B", after=["A"]))
    if how == "cancelled":
        rig.accept("commands/cancel", block="A")
    else:
        rig.event(1, "entered", "A", 0)
        rig.accept("commands/remove", block="A", to="scrap" if how == "scrapped" else "built")
    rig.order_plan(block("A", after=["B"], rework=how == "built"))
    assert rig.plan["sequence"] == ["B", "A"]


def test_a_block_that_comes_back_keeps_the_rules_that_still_can_be_kept(rig):
    rig.order_plan(block("A"), block("B", after=["A"]), block("C", pin=3))
    rig.event(1, "entered", "A", 0)
    rig.accept("commands/remove", block="A", to="waiting")
    rig.accept("commands/update", block="B", urgent=True, due=at(0))
    assert rig.plan["sequence"] == ["A", "B", "C"]


def test_a_block_that_comes_back_into_a_cycle_loses_its_own_after(rig):
    rig.order_plan(block("A"), block("B", after=["A"]), block("C"))
    rig.event(1, "entered", "B", 0)
    rig.accept("commands/update", block="A", after=["B"])
    rig.accept("commands/remove", block="B", to="waiting")
    sequence = rig.plan["sequence"]
    assert sequence.index("B") < sequence.index("A") and not rig.plan["explanation"]["notes"]


def test_conflicting_pins_are_refused_naming_the_blocks(line):
    line.accept("commands/pin", block="C", position=1)
    error = line.refuse("commands/pin", block="D", position=1)
    assert error.startswith("position:") and "C" in error and "D" in error
    assert "D" in line.refuse("commands/pin", block="D", position=9)


def test_the_frozen_zone_keeps_the_next_blocks(make_rig):
    rig = make_rig(frozen_zone=2)
    rig.order_plan(*map(block, "ABCD"))
    rig.order_urgent(block("U", due=30))
    assert rig.plan["sequence"][:3] == ["A", "B", "U"]
    assert "the frozen zone keeps block 'B' there" in rig.refuse("commands/pin", block="D", position=2)
    assert "'A' is in the frozen zone" in rig.refuse("commands/pin", block="A", position=4)


def test_rules_that_the_line_itself_made_impossible_give_way_with_a_note(make_rig):
    rig = make_rig(frozen_zone=1)
    rig.order_plan(*map(block, "ABCD"))
    rig.event(1, "entered", "A", 0)
    rig.accept("commands/pin", block="D", position=2)
    rig.event(1, "left", "B", 20)
    assert rig.plan["sequence"] == ["D", "C"]
    assert rig.plan["explanation"]["notes"][0].startswith("The frozen zone was set aside")


@pytest.fixture
def frozen(make_rig):
    rig = make_rig(frozen_zone=2)
    rig.order_plan(*map(block, "ABCD"))
    return rig


def test_the_frozen_zone_gives_way_to_a_block_whose_material_is_late(frozen):
    frozen.accept("commands/update", block="A", release=at(3 * 24 * 60))
    assert (frozen.next["block"], frozen.plan["sequence"][-1]) == ("B", "A")
    assert "block 'A' is not released by its turn" in frozen.plan["explanation"]["notes"][0]


def test_the_rest_of_the_zone_stays_frozen_and_takes_pins_behind_it(frozen):
    frozen.event(1, "entered", "A", 0)
    frozen.accept("commands/update", block="B", release=at(5000))
    frozen.order_urgent(block("U", due=30))
    assert "the frozen zone keeps block 'C' there" in frozen.refuse("commands/pin", block="D", position=1)
    frozen.accept("commands/pin", block="D", position=2)
    frozen.event(1, "left", "A", 10)
    assert frozen.plan["sequence"] == ["C", "D", "U", "B"]


def test_a_block_that_is_released_by_its_turn_stays_frozen(frozen):
    frozen.accept("commands/update", block="B", release=at(10))
    frozen.order_urgent(block("U", due=30))
    assert (frozen.plan["sequence"][:3], frozen.plan["explanation"]["notes"]) == (["A", "B", "U"], [])


def test_a_short_wait_does_not_force_the_next_block_ahead(make_rig):
    rig = make_rig(frozen_zone=2)
    rig.order_plan(block("quick", (1, 50, 1)), block("slow", (50, 1, 1)))
    rig.accept("commands/update", block="quick", release=at(1))
    assert rig.plan["sequence"] == ["quick", "slow"]


def test_a_pinned_block_keeps_its_place_however_late_its_material(frozen):
    frozen.accept("commands/pin", block="A")
    frozen.accept("commands/update", block="A", release=at(5000))
    assert frozen.plan["sequence"][:2] == ["A", "B"]


def test_a_pin_that_moves_up_into_the_frozen_zone_blocks_no_other_order(frozen):
    frozen.order_plan(block("E"))
    frozen.event(1, "entered", "A", 0)
    frozen.accept("commands/pin", block="E", position=3)
    frozen.accept("commands/cancel", block="C")
    frozen.order_urgent(block("U", due=30, after=["B"]))
    frozen.event(1, "left", "A", 10)
    assert frozen.plan["sequence"] == ["B", "E", "U", "D"]


def test_a_cancelled_block_leaves_next_at_once_and_the_plan_at_the_trigger(line):
    line.event(1, "entered", "A", 0)
    line.accept("commands/cancel", block="B")
    assert line.next == {"version": 1, "block": "C", "hold": True, "ready": True}
    line.event(1, "left", "A", 10)
    assert (line.plan["reason"], sorted(line.plan["sequence"])) == ("cancel", ["C", "D"])
    line.order_plan(block("B"))


def test_cancelling_the_last_block_leaves_an_empty_plan(rig):
    rig.order_plan(block("A"))
    rig.accept("commands/cancel", block="A")
    assert (rig.plan["sequence"], rig.next) == (
        [],
        {"version": 2, "block": None, "hold": False, "ready": False},
    )


def test_update_changes_only_what_it_names(line):
    line.accept("commands/update", block="D", urgent=True, due=at(30))
    line.accept("commands/update", block="D", times=[5, 5, 5])
    first = line.plan["blocks"][0]
    assert (first["id"], first["urgent"], first["completion"], first["aicd"]) == ("D", True, [15, 15, 15], 1)
    line.accept("commands/update", block="D", due=None)
    assert line.plan["blocks"][0]["aicd"] is None


@pytest.mark.parametrize(
    ("command", "fields", "error"),
    [
        ("cancel", {"block": "A"}, "block: 'A' has already entered the line"),
        ("cancel", {"block": "Q"}, "block: 'Q' is in no order"),
        ("update", {"block": "B"}, "give at least one of"),
        ("update", {"block": "B", "times": [1]}, "times: 1 given"),
        ("unpin", {"block": "B"}, "block: 'B' is not pinned"),
        ("choose", {"alternative": "cheapest"}, "alternative: Input should be"),
        ("choose", {"alternative": "fastest", "version": 9}, "version: plan 9 is not in force"),
    ],
)
def test_a_command_that_cannot_be_obeyed_is_refused(line, command, fields, error):
    line.event(1, "entered", "A", 0)
    assert error in line.refuse(f"commands/{command}", **fields)


@pytest.fixture
def trade_off(make_rig):
    """The order in force is slow, and the weights keep it. Quick first saves 49 minutes."""
    rig = make_rig(weights=(0, 0, 1))
    rig.order_plan(block("slow", (50, 1, 1)), block("quick", (1, 50, 1)))
    rig.accept("commands/reschedule")
    assert (rig.plan["reason"], rig.plan["sequence"]) == ("reschedule", ["slow", "quick"])
    return rig


def test_a_planner_can_choose_an_alternative(trade_off):
    trade_off.accept("commands/choose", alternative="fastest", version=2)
    plan = trade_off.plan
    assert (plan["version"], plan["reason"], plan["sequence"]) == (3, "choose", ["quick", "slow"])


@pytest.mark.parametrize("between", [None, "sync"])
def test_the_front_is_kept_so_that_a_planner_can_choose_again(trade_off, between):
    searched = trade_off.plan
    trade_off.accept("commands/choose", alternative="fastest")
    if between:
        trade_off.accept("commands/sync", stations=[None] * 3)
    trade_off.accept("commands/choose", alternative="least_change")
    plan = trade_off.plan
    assert plan["sequence"] == ["slow", "quick"]
    assert [(each["name"], each["sequence"], each["makespan"]) for each in plan["alternatives"]] == [
        (each["name"], each["sequence"], each["makespan"]) for each in searched["alternatives"]
    ]
    assert (plan["front_sample"], plan["solve"]["front_size"]) == (searched["front_sample"], 2)


def test_an_alternative_that_the_line_has_moved_past_is_refused(trade_off):
    trade_off.event(1, "entered", "slow", 0)
    assert "the line has moved past fastest" in trade_off.refuse("commands/choose", alternative="fastest")


NAME = st.sampled_from("ABCDEFUV")
STEP = st.one_of(
    st.tuples(st.just("commands/pin"), st.fixed_dictionaries({"block": NAME, "position": st.integers(1, 7)})),
    st.tuples(
        st.just("commands/update"),
        st.fixed_dictionaries({"block": NAME, "after": st.lists(NAME, max_size=2)}),
    ),
    st.tuples(
        st.just("commands/update"),
        st.fixed_dictionaries({"block": NAME, "release": st.integers(0, 99).map(at)}),
    ),
    st.tuples(st.sampled_from(["commands/cancel", "commands/unpin"]), st.fixed_dictionaries({"block": NAME})),
    st.tuples(st.just("commands/choose"), st.just({"alternative": "fastest"})),
    st.tuples(st.just("orders/urgent"), NAME.map(lambda name: {"blocks": [block(name, (3, 20, 5), due=40)]})),
    st.just(("load", {})),
)


@settings(max_examples=60)
@given(st.lists(STEP, max_size=14), st.integers(0, 2))
def test_no_published_plan_or_alternative_breaks_a_rule(tmp_path_factory, steps, frozen_zone):
    rig = Rig(tmp_path_factory.mktemp("rig"), frozen_zone=frozen_zone, max_evaluations=300)
    rig.order_plan(
        *(block(name, (5 + 3 * index, 20 - 3 * index, 9), due=90) for index, name in enumerate("ABCDEF"))
    )
    for topic, fields in steps:
        before = list(rig.journal.state.waiting)
        if topic == "load" and before:
            rig.event(1, "left", before[0])
        elif topic != "load" and rig.request(topic, **fields)["status"] == "accepted":
            waiting, plan = rig.journal.state.waiting, rig.plan
            frozen = [name for name in before if name in waiting][:frozen_zone]
            for note in plan["explanation"]["notes"]:
                assert note.startswith("The frozen zone gave way")
                frozen = list(takewhile(lambda name, waiting=waiting: not waiting[name].release, frozen))
            for sequence in [plan["sequence"], *(each["sequence"] for each in plan["alternatives"])]:
                assert sorted(sequence) == sorted(waiting) and sequence[: len(frozen)] == frozen
                for place, name in enumerate(sequence, 1):
                    assert waiting[name].pin in (None, place)
                    assert not set(waiting[name].after) & set(sequence[place:])
            assert all(each["entry_time"] >= at_release(waiting[each["id"]]) for each in plan["blocks"])
    rig.close()


def at_release(spec):
    return format_instant(spec.release or 0)
