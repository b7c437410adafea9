"""An order with `replace` makes a planner's whole list the planned work that waits."""

import random

import pytest

from tests.support.messages import at


def block(name, minutes=10, **fields):
    return {"id": name, "times": [minutes, 20, 10], **fields}


def send(rig, *blocks, topic="orders/plan", **fields):
    return rig.accept(topic, blocks=blocks, replace=True, **fields)["changes"]


def listed(rig):
    return {each["id"]: each for each in rig.accept("commands/list")["listing"]["blocks"]}


def waiting(rig):
    return "".join(rig.state["waiting"])


A, B, C, D = map(block, "ABCD")


@pytest.fixture
def rig(rig):
    rig.order_plan(A, B, C)
    return rig


def test_new_blocks_are_added_changed_ones_updated_and_missing_ones_dropped_in_one_entry(rig):
    rig.event(1, "entered", "A", 0)
    seq = rig.journal.seq
    assert send(rig, A, block("B", 15, due=at(500)), D) == {
        "added": ["D"],
        "updated": [{"id": "B", "fields": ["times", "due"]}],
        "dropped": ["C"],
        "skipped": [{"id": "A", "where": "on_line"}],
        "kept_urgent": [],
        "unchanged": 0,
        "reordered": False,
        "in_list_order": True,
    }
    assert (rig.journal.seq, rig.next["hold"]) == (seq + 1, True)
    rig.restart()
    rig.event(2, "entered", "A", 10)
    assert sorted(rig.plan["sequence"]) == ["B", "D"]
    assert listed(rig)["B"]["times"][0] == [15, 15, 15]


@pytest.mark.parametrize("keep_order", [False, True])
def test_sending_it_twice_makes_no_plan_and_no_hold(rig, keep_order):
    blocks = D, block("C", after=["A"]), block("A", pin=2), block("B", urgent=True, due=at(90))
    send(rig, *blocks, keep_order=keep_order)
    published = len(rig.published["plan"]), len(rig.published["next"])
    assert send(rig, *blocks, keep_order=keep_order)["unchanged"] == 4
    assert (len(rig.published["plan"]), len(rig.published["next"])) == published


def test_an_earlier_list_counts_again_under_a_new_id_but_not_as_a_redelivery(rig):
    lists = {"same": [A, B, C], "old": [A, B], "new": [A, D]}
    for name, blocks in lists.items():
        send(rig, *blocks, id=name)
    rig.restart()
    for name in ("same", "old"):
        reply = rig.request("orders/plan", id=name, blocks=lists[name], replace=True)
        assert (reply["status"], sorted(waiting(rig))) == ("duplicate", ["A", "D"])
    assert send(rig, A, B)["dropped"] == ["D"]


def test_blocks_of_urgent_orders_stay_and_the_lists_own_urgent_blocks_do_not(rig):
    rig.order_urgent(block("U", after=["C"]), block("V"))
    send(rig, A, block("B", urgent=True), C, block("V"))
    assert listed(rig)["V"]["urgent"]
    changes = send(rig, A)
    assert (sorted(changes["dropped"]), sorted(changes["kept_urgent"])) == (["B", "C"], ["U", "V"])
    send(rig, A, block("V", urgent=False))
    assert send(rig, A)["dropped"] == ["V"]


def test_keep_order_reorders_around_urgent_blocks_and_behind_the_frozen_zone(make_rig):
    rig = make_rig(frozen_zone=1)
    rig.order_plan(A, B, C)
    rig.order_urgent(block("U", pin=3))
    changes = send(rig, D, C, B, A, keep_order=True)
    assert (changes["reordered"], changes["in_list_order"]) == (True, False)
    assert "".join(rig.plan["sequence"]) == "ADUCB"


def test_a_block_that_a_drop_moves_into_the_frozen_zone_can_get_a_rule(make_rig):
    rig = make_rig(frozen_zone=1)
    rig.order_plan(A, B, C)
    assert "frozen zone" in rig.refuse("orders/plan", blocks=[block("A", after=["C"]), B, C], replace=True)
    send(rig, block("B", after=["C"]), C)
    assert (rig.plan["sequence"], rig.plan["explanation"]["notes"]) == (["C", "B"], [])


def test_a_pin_changes_only_when_the_lists_pin_does(rig):
    send(rig, A, B, block("C", pin=3), D, keep_order=True)
    rig.accept("commands/pin", block="D", position=4)
    rig.event(1, "entered", "A", 0)
    assert send(rig, A, B, block("C", pin=3), D)["unchanged"] == 3
    send(rig, block("C", pin=3), D)
    assert {name: each["pin"] for name, each in listed(rig).items()} == {"C": 1, "D": 2}
    send(rig, C, block("D", pin=None))
    assert [each["pin"] for each in listed(rig).values()] == [None, None]


def test_a_changed_note_is_stored_without_a_new_plan(rig):
    assert send(rig, block("A", notes="crane 2"), B, C)["updated"] == [{"id": "A", "fields": ["notes"]}]
    assert (listed(rig)["A"]["notes"], rig.plan["version"], rig.next["hold"]) == ("crane 2", 1, False)


def test_a_senders_own_fields_are_still_ignored(rig):
    order = {
        "id": "o",
        "replaces": "n",
        "blocks": [block("E", note="x"), block("F", notes={"by": "Day shift"})],
    }
    assert rig.deliver("orders/plan", order)["status"] == "accepted"
    order["blocks"][1]["notes"] = "other words"
    assert rig.deliver("orders/plan", order)["status"] == "duplicate"


def build(rig, name, minute):
    for station in (1, 2, 3):
        rig.event(station, "entered", name, minute + 10 * station)
    rig.event(3, "left", name, minute + 40)


def test_a_built_block_is_skipped_and_a_rework_mark_counts_once(rig):
    build(rig, "A", 0)
    assert send(rig, A, B)["skipped"] == [{"id": "A", "where": "built"}]
    again = block("A", rework=True)
    assert send(rig, again, B, keep_order=True)["added"] == ["A"]
    build(rig, "A", 2000)
    assert send(rig, again, B)["skipped"] == [{"id": "A", "where": "built"}]


def test_a_block_that_entered_before_its_order_gets_its_times(rig):
    rig.event(1, "entered", "X", 0)
    assert send(rig, A, B, C, block("X"))["skipped"] == [{"id": "X", "where": "on_line"}]
    assert not rig.state["forecast"][0]["unknown"]


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ([D, {"id": "B", "times": [1]}], "blocks[1].times"),
        ([block("A", after=["C"]), B], "block 'C' is not in the list"),
        ([block("A", after=["D"]), block("D", after=["A"])], "blocks: "),
        ([block("A", pin=3), B], "blocks: "),
        ([], "blocks"),
    ],
)
def test_a_faulty_list_changes_nothing(rig, blocks, cause):
    assert cause in rig.refuse("orders/plan", blocks=blocks, replace=True)
    assert waiting(rig) == "ABC"


def test_compare_tells_the_same_differences_and_changes_nothing(rig):
    seq, compared = rig.journal.seq, send(rig, D, B, topic="commands/compare", keep_order=True)
    assert (rig.journal.seq, waiting(rig)) == (seq, "ABC")
    assert send(rig, D, B, keep_order=True) == compared


def test_the_listing_comes_in_pages_from_one_picture(rig):
    rig.order_plan(*(block(f"N{number}") for number in range(150)))
    first = rig.accept("commands/list")["listing"]
    rig.accept("commands/cancel", block="A")
    rest = rig.accept("commands/list", start=len(first["blocks"]) + 1)["listing"]
    assert (first["total"], rest["revision"]) == (153, first["revision"])
    assert [each["id"] for each in first["blocks"] + rest["blocks"]] == [
        "A",
        "B",
        "C",
        *(f"N{n}" for n in range(150)),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_whatever_went_before_the_list_is_what_waits_and_a_resend_changes_nothing(make_rig, seed):
    rng, rig = random.Random(seed), make_rig(frozen_zone=seed % 3, max_evaluations=200)
    entered, rushed = set(), set()
    for turn in range(12):
        names = rng.sample([f"B{number}" for number in range(turn, turn + 9)], rng.randint(3, 7))
        blocks = [block(name, rng.choice([10, 30]), urgent=rng.random() < 0.2) for name in names]
        blocks.append(block(f"N{turn}", after=names[:1]))
        names.append(f"N{turn}")
        keep_order = rng.random() < 0.5
        send(rig, *blocks, keep_order=keep_order)
        assert set(rig.state["waiting"]) == (set(names) | rushed) - entered
        before = rig.plan["version"], rig.next
        send(rig, *blocks, keep_order=keep_order)
        assert (rig.plan["version"], rig.next) == before
        if rng.random() < 0.3:
            rushed.add(f"U{turn}")
            rig.order_urgent(block(f"U{turn}"))
        if name := rig.next["block"]:
            entered.add(name)
            build(rig, name, 100 * turn)
        if rng.random() < 0.3:
            rig.restart()
