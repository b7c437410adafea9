"""Whatever goes wrong, and however an order is sent again, each block is ordered once, on one line."""

import random
from contextlib import suppress
from itertools import count

import pytest

from tests.agent.sharing.yard import Crash, ordered
from tests.support.messages import block

NAMES = ("P", "S", "X", "Y")
STEPS = 10  # each line is asked to locate, to quote twice, to reserve and to take its share


def rush(tag=""):
    return [ordered(f"P{tag}"), ordered(f"S{tag}", follows=f"P{tag}"), ordered(f"X{tag}"), ordered(f"Y{tag}")]


def lines_of(yard, tag=""):
    """Fails unless each block has been ordered exactly once."""
    lines = {name: yard.times_ordered(f"{name}{tag}") for name in NAMES}
    assert all(len(each) == 1 for each in lines.values()), lines
    assert lines["P"] == lines["S"]
    return "".join(line for (line,) in lines.values())


def turn_the_tables(yard, slow):
    """Make one line the far worse choice, so that a resend would share the blocks out differently."""
    for line, rig in yard.rigs.items():
        rig.deliver("stations/2/events", {"event": "up"})
        if line == slow:
            rig.deliver("stations/2/events", {"event": "down", "repair": 5000})


def clear(yard):
    turn_the_tables(yard, None)
    for line, rig in yard.rigs.items():
        for name in yard.waiting(line):
            rig.accept("commands/cancel", block=name)


def build(rig, name):
    for station in (1, 2, 3):
        rig.event(station, "entered", name)
    rig.event(3, "left", name)


def test_a_sending_takes_as_many_steps_as_are_broken_below(yard):
    assert not yard.send(rush()).failures
    assert (len(yard.asked), sorted(lines_of(yard))) == (STEPS, ["A", "A", "B", "B"])


@pytest.mark.parametrize("last", ["answered", "unanswered", "queued"])
def test_a_crash_at_any_step_is_made_good_by_a_resend_that_would_choose_otherwise(yard, last):
    for step in range(STEPS):
        for slow in "AB":
            tag, steps = f"-{step}{slow}", count()
            fates = [*["answered"] * step, last, "crash"]
            yard.fate = lambda *_, fates=fates, steps=steps: fates[next(steps)]
            with suppress(Crash):
                yard.send(rush(tag), id=tag)
            yard.heal()
            yard.rigs[slow].restart()
            turn_the_tables(yard, slow)
            outcome = yard.send(rush(tag), id=tag, lines="BA")
            yard.deliver_queue()  # as from a slow link, which lets the resend pass
            assert not outcome.failures
            assert lines_of(yard, tag) == "".join(each.line for each in outcome.placements.values())
            clear(yard)


def test_a_share_in_the_queue_of_an_absent_agent_keeps_its_blocks_from_other_lines(make_yard):
    yard = make_yard("ABC")
    yard.fate = lambda line, topic: "queued" if (line, topic) == ("B", "orders/urgent") else "answered"
    first = yard.send(rush(), lines="AB")
    assert [str(each) for each in first.failures] == ["line 'B' did not answer"]
    assert {(each.line, each.status) for each in first.placements.values()} == {
        ("A", "accepted"),
        ("B", "unconfirmed"),
    }

    yard.fate = lambda line, topic: "queued" if line == "B" else "answered"
    assert "line 'B' did not answer" in str(yard.send(rush(), lines="AB").failures[0])
    assert "Give --lines A,B" in str(yard.send(rush(), lines="A").failures[0])
    assert "Give --lines A,B,C" in str(yard.send(rush(), lines="AC", id="other").failures[0])

    yard.heal()
    yard.deliver_queue()
    again = yard.send(rush(), lines="ABC")
    assert {each.status for each in again.placements.values()} == {"duplicate"}
    assert lines_of(yard) == "".join(each.line for each in first.placements.values())


def test_senders_who_start_together_place_each_block_once(make_yard):
    yard, overtaken = make_yard("ABC"), 0
    for seed in range(25):
        chance, tag = random.Random(seed), f"-{seed}"
        orders = []
        for number in range(3):
            # Each planner's sheet holds the blocks to other lines, so no two would agree by luck.
            lines = chance.choice(["AB", "BC", "ABC", "ABC"])
            blocks = [each | {"lines": [chance.choice(lines)]} for each in rush(tag)]
            blocks[1]["lines"] = blocks[0]["lines"]
            orders.append(yard.order(blocks, lines=lines, id=f"{tag}-{number}", kind="plan", keep_order=True))
        yard.asked.clear()
        outcomes = yard.send_together(orders, chance)
        assert len(outcomes) == 3
        assert all("Give --lines" in str(failure) for each in outcomes for failure in each.failures), seed
        overtaken += yard.asked.count(("B", "commands/locate")) > 3
        assert all(len(yard.times_ordered(f"{name}{tag}")) <= 1 for name in NAMES), seed
        assert not yard.send(rush(tag), kind="plan", keep_order=True).failures
        lines_of(yard, tag)
        clear(yard)
    assert overtaken > 15


def test_a_resend_orders_nothing_again_that_is_built_cancelled_or_reworked(yard):
    yard.rigs["A"].order_plan(block("X"))
    build(yard.rigs["A"], "X")
    blocks = [ordered("X", rework=True, lines="B"), ordered("Y", lines="A"), ordered("Z", lines="A")]
    assert not yard.send(blocks).failures
    build(yard.rigs["B"], "X")
    yard.rigs["A"].accept("commands/cancel", block="Y")

    assert yard.send(blocks).placements == {
        "X": ("B", "duplicate", "built"),
        "Y": ("A", "duplicate", None),
        "Z": ("A", "duplicate", "waiting"),
    }
    assert [yard.times_ordered(name) for name in "XYZ"] == [["A", "B"], ["A"], ["A"]]

    # Under a new id, a cancelled block can go to another line.
    assert yard.send([ordered("Y", lines="B")], id="moved").placements["Y"] == ("B", "accepted", None)


def test_an_edited_sheet_places_only_its_new_blocks(yard):
    yard.send([ordered("P", lines="B"), ordered("X", lines="A")])
    edited = [ordered("P", (1, 2, 3), lines="A"), ordered("S", follows="P"), ordered("X")]
    assert yard.send(edited, id="edited").placements == {
        "P": ("B", "ordered_before", "waiting"),
        "S": ("B", "accepted", None),
        "X": ("A", "ordered_before", "waiting"),
    }
    assert (yard.waiting("A"), yard.waiting("B")) == (["X"], ["P", "S"])


def test_an_answer_that_the_broker_has_cut_short_is_not_trusted(yard, monkeypatch):
    yard.send(rush())
    whole = yard.deliver

    def cut(line, topic, payload):
        reply = whole(line, topic, payload)
        return (
            reply.model_copy(update={"locations": (), "cut": {"locations": 4}}) if reply.locations else reply
        )

    monkeypatch.setattr(yard, "deliver", cut)
    assert "size limit" in str(yard.send(rush()).failures[0])
    lines_of(yard)


def test_an_order_of_more_blocks_than_fit_one_request_is_placed_once(yard):
    blocks = [ordered(f"B{number}", (5 + number % 7, 9, 4 + number % 5)) for number in range(230)]
    for status in ("accepted", "duplicate"):
        outcome = yard.send(blocks, kind="plan", keep_order=True)
        assert {each.status for each in outcome.placements.values()} == {status}
    assert sorted(yard.waiting("A") + yard.waiting("B")) == sorted(each["id"] for each in blocks)
    assert abs(len(yard.waiting("A")) - 115) < 10


def test_a_dry_run_reserves_and_orders_nothing(yard):
    outcome = yard.send(rush(), dry_run=True)
    assert sorted(each.line for each in outcome.placements.values()) == ["A", "A", "B", "B"]
    assert {topic for _, topic in yard.asked} == {"commands/locate", "commands/quote"}
