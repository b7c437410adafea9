import random

import pytest

from tests.support.messages import at, block

CHANGES = {
    "cancel": ("commands/cancel", {"block": "c"}),
    "cancel a leader": ("commands/cancel", {"block": "e"}),
    "urgent": ("commands/update", {"block": "d", "urgent": True, "due": at(20)}),
    "pin": ("commands/pin", {"block": "d", "position": 1}),
    "unpin": ("commands/unpin", {"block": "g"}),
    "move": ("commands/move", {"block": "d", "before": "b"}),
    "choose": ("commands/choose", {"alternative": "fastest"}),
    "reschedule": ("commands/reschedule", {}),
    "order": ("orders/urgent", {"blocks": [block("u", due=10)]}),
    "replace": ("orders/plan", {"blocks": [block("n"), block("b", (1, 2, 3))], "replace": True}),
}


def blocks_of(rig):
    return list(rig.journal.state.waiting.values())


def load(rig, block_id, minute):
    rig.event(1, "entered", block_id, minute)
    rig.event(3, "left", block_id, minute + 5)


@pytest.fixture
def line(rig):
    rig.order_plan(
        block("a"),
        block("b", (40, 5, 5), due=500),
        block("c", (5, 5, 40), notes="crane 2"),
        block("d", (5, 40, 5), after=["a"]),
        block("e"),
        block("f", follows="e", after=["c"]),
        block("g", pin=7),
    )
    return rig


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_that_is_pending_is_withdrawn_with_its_hold(line, change):
    line.event(1, "entered", "a", 0)
    before, (topic, fields) = blocks_of(line), CHANGES[change]
    line.accept("commands/undo", request=line.accept(topic, **fields)["id"])
    assert (blocks_of(line), line.state["pending"]) == (before, [])
    line.event(1, "left", "a", 10)
    assert line.next == {"version": 1, "block": "b", "hold": False, "ready": True}
    line.restart()
    assert blocks_of(line) == before


@pytest.mark.parametrize("change", [name for name in CHANGES if name != "pin"])
def test_a_change_that_has_made_a_plan_is_undone_by_another(line, change):
    before, (topic, fields) = blocks_of(line), CHANGES[change]
    line.accept("commands/undo", request=line.accept(topic, **fields)["id"])
    assert (line.plan["version"], line.plan["reason"], line.plan["sequence"]) == (3, "undo", list("abcdefg"))
    assert blocks_of(line) == before
    line.restart()
    assert blocks_of(line) == before


def test_an_alternative_that_was_chosen_gives_way_to_the_order_before_it(rig):
    rig.order_plan(block("a", (50, 5, 5), due=60), block("b", (5, 5, 50), due=900), keep_order=False)
    before = rig.plan["sequence"]
    other = next(each for each in rig.plan["alternatives"] if each["sequence"] != before)
    chosen = rig.accept("commands/choose", alternative=other["name"])
    assert rig.plan["sequence"] == other["sequence"]
    rig.accept("commands/undo", request=chosen["id"])
    assert rig.plan["sequence"] == before


def test_a_block_gets_its_place_back_until_one_behind_it_is_loaded(line):
    moved = line.accept("commands/move", block="c", before="e")["id"]
    load(line, "a", 0)
    line.accept("commands/undo", request=moved)
    assert (line.plan["sequence"], blocks_of(line)[-1].pin) == (list("bcdefg"), 6)

    line.event(1, "entered", "b", 10)
    cancelled = line.accept("commands/cancel", block="c")["id"]
    load(line, "d", 20)
    error = line.refuse("commands/undo", request=cancelled)
    assert "moved past this change: block 'd' has entered the line, and 'c' stood before it" in error


@pytest.mark.parametrize(("change", "loaded"), [("order", "u"), ("cancel", "c")])
def test_a_change_to_a_block_that_has_entered_stays(line, change, loaded):
    topic, fields = CHANGES[change]
    made = line.accept(topic, **fields)
    line.event(1, "entered", loaded, 0)
    assert f"block '{loaded}' has entered the line" in line.refuse("commands/undo", request=made["id"])


def test_changes_are_undone_from_the_last_and_only_once(line):
    first = line.accept("commands/cancel", block="c", by="Day shift")["id"]
    second = line.accept("commands/cancel", block="b", by="Night shift")["id"]
    assert "Night shift has changed the plan since" in line.refuse("commands/undo", request=first)
    line.accept("commands/undo", id="back", request=second)
    assert line.request("commands/undo", id="back", request=second)["status"] == "duplicate"
    assert "is not among the last" in line.refuse("commands/undo", request=second)
    line.accept("commands/undo", request=first)
    assert line.plan["sequence"] == list("abcdefg")


def test_a_correction_of_the_line_ends_undoing(line):
    made = line.accept("commands/cancel", block="c")
    line.accept("commands/sync", stations=["a", None, None])
    assert "the line was corrected" in line.refuse("commands/undo", request=made["id"])


def test_an_urgent_order_still_gets_its_search_when_a_later_change_is_undone(line):
    line.event(1, "entered", "a", 0)
    line.order_urgent(block("u", due=10))
    made = line.accept("commands/cancel", block="c")
    line.event(1, "left", "a", 10)
    line.accept("commands/undo", request=made["id"])
    assert (line.plan["sequence"][0], len(line.plan["sequence"])) == ("u", 7)


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_changes_can_be_undone_to_the_start(line, seed):
    chance = random.Random(seed)
    line.event(1, "entered", "a", 0)
    before, made, plan_comes = blocks_of(line), [], chance.randrange(8)
    for step, (topic, fields) in enumerate(chance.sample(list(CHANGES.values()), 6)):
        if step == plan_comes:
            line.event(1, "left", "a", 10)
        if (reply := line.request(topic, **fields))["status"] == "accepted":
            made.append(reply["id"])
    for request in reversed(made):
        line.accept("commands/undo", request=request)
    line.event(1, "left", "a", 10)
    assert (blocks_of(line), line.next["hold"]) == (before, False)
    line.restart()
    assert blocks_of(line) == before
