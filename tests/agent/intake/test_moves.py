import pytest

from tests.support.messages import block


def waiting(rig):
    return "".join(rig.state["waiting"])


def pins(rig):
    return {each["id"]: each["pin"] for each in rig.state["forecast"] if each["pin"]}


@pytest.fixture
def line(rig):
    rig.order_plan(*map(block, "abcde"))
    return rig


@pytest.mark.parametrize(
    ("moved", "before", "order"), [("d", "b", "adbce"), ("a", "d", "bcade"), ("b", None, "acdeb")]
)
def test_a_block_takes_its_new_place_with_no_search(line, moved, before, order):
    line.accept("commands/move", block=moved, before=before)
    assert ("".join(line.plan["sequence"]), line.plan["reason"]) == (order, "move")
    assert line.plan["solve"]["evaluations"] == 0
    line.restart()
    assert waiting(line) == order


def test_a_move_holds_the_line_until_station_1_is_empty(line):
    line.event(1, "entered", "a", 0)
    line.accept("commands/move", block="e", before="b")
    assert (line.next["hold"], line.plan["version"]) == (True, 1)
    line.event(1, "left", "a", 10)
    assert (line.next["hold"], line.next["block"]) == (False, "e")


def test_a_pin_is_set_goes_along_and_comes_off(line):
    line.accept("commands/move", block="e", before="b", pinned=True)
    assert pins(line) == {"e": 2}
    line.accept("commands/move", block="e", before="d")
    assert (waiting(line), pins(line)) == ("abced", {"e": 4})
    line.accept("commands/move", block="e", before="a", pinned=False)
    assert (waiting(line), pins(line)) == ("eabcd", {})


def test_the_others_flow_round_a_pinned_block(rig):
    rig.order_plan(block("a"), block("b"), block("c", pin=3), block("d"), block("e"))
    rig.accept("commands/move", block="e", before="a")
    assert waiting(rig) == "eacbd"
    assert "'c' is pinned at position 3" in rig.refuse("commands/move", block="d", before="c")


@pytest.mark.parametrize("named", ["p", "s"])
def test_a_pair_moves_as_one(rig, named):
    rig.order_plan(block("a"), block("b"), block("p"), block("s", follows="p"))
    rig.accept("commands/move", block=named, before="b", pinned=True)
    assert (waiting(rig), pins(rig)) == ("apsb", {"p": 2})


@pytest.mark.parametrize(
    ("moved", "before", "cause"),
    [
        ("x", "s", "block s must enter directly after block p"),
        ("x", "a", "block x must enter after block a"),
        ("c2", "a", "c1, c2 are too close together"),
        ("c1", None, "'c1' is in the frozen zone"),
        ("p", "c1", "the frozen zone keeps block 'c1' at position 1"),
        ("p", "s", "'s' is being moved itself"),
        ("x", "c2", "is in that place already"),
        ("x", "nobody", "'nobody' is in no order"),
    ],
)
def test_a_move_against_a_rule_is_refused_naming_the_rule(make_rig, moved, before, cause):
    rig = make_rig(frozen_zone=1, spacing=[{"kind": "curved", "at_most": 1, "in_any": 2}])
    first, last = block("c1", kind="curved"), block("c2", kind="curved")
    rig.order_plan(first, block("a"), block("p"), block("s", follows="p"), block("x", after=["a"]), last)
    assert cause in rig.refuse("commands/move", block=moved, before=before).replace(" and ", ", ")


def test_no_block_is_moved_into_a_pair_that_has_begun(rig):
    rig.order_plan(block("p"), block("s", follows="p"), block("a"))
    rig.event(1, "entered", "p", 0)
    assert "s must enter directly after block p" in rig.refuse("commands/move", block="a", before="s")


def test_a_planner_reports_a_breakdown_and_its_end(line):
    assert "station 2 is not down" in line.refuse("commands/breakdown", station=2, over=True)
    assert "from 1 to 3" in line.refuse("commands/breakdown", station=4)
    line.accept("commands/breakdown", station=2, repair=[30, 60, 90])
    first = line.state["forecast"][0]
    assert (line.state["stations"][1]["state"], first["completion_time"]) == ("down", "2026-03-02T09:20:00Z")
    line.accept("commands/breakdown", station=2, over=True)
    assert line.state["stations"][1]["state"] == "idle"
