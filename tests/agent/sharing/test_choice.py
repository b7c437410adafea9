"""Which line gets which block."""

import random
from itertools import product

import pytest

from agent.sharing.estimate import LineEstimate, split
from agent.sharing.groups import Group
from line_model import Block, Problem, Triangle, evaluate
from tests.agent.sharing.yard import ordered
from tests.support.messages import block


def lines(outcome):
    assert not outcome.failures, outcome.failures
    return "".join(each.line for each in outcome.placements.values())


def test_an_urgent_block_avoids_a_line_that_is_down(yard):
    yard.rigs["A"].event(2, "down", repair=600)
    assert lines(yard.send([ordered("U"), ordered("V")])) == "BB"


def test_an_urgent_block_goes_where_it_makes_no_other_late(yard):
    yard.rigs["A"].order_plan(block("tight", (100, 100, 100), due=300))
    yard.rigs["B"].order_plan(block("easy", (100, 100, 100), due=9000))
    assert lines(yard.send([ordered("U", (100, 100, 100), due=300)])) == "B"


def test_the_quotes_show_what_the_states_do_not(make_yard):
    yard = make_yard(A={"frozen_zone": 2})
    yard.rigs["A"].order_plan(block("a1", (15, 15, 15)), block("a2", (15, 15, 15)))
    # The frozen zone starts A 30 minutes late, which is the time of three of these blocks.
    outcome = yard.send([ordered(f"U{number}", due=10) for number in range(8)])
    assert 1 <= lines(outcome).count("A") <= 2


def test_planned_work_evens_out_what_waits(yard):
    yard.rigs["A"].order_plan(*(block(f"a{number}") for number in range(4)))
    outcome = yard.send([ordered(f"N{number}") for number in range(6)], kind="plan", keep_order=True)
    assert sorted(lines(outcome)) == list("ABBBBB")
    assert yard.waiting("B") == sorted(yard.waiting("B"))


def test_blocks_of_a_spaced_kind_are_shared_so_that_each_line_can_keep_its_rule(make_yard):
    spacing = {"spacing": [{"kind": "curved", "at_most": 1, "in_any": 3}]}
    yard = make_yard(A=spacing, B=spacing)
    yard.rigs["A"].event(2, "down", repair=600)
    assert sorted(lines(yard.send([ordered("C1", kind="Curved"), ordered("C2", kind="curved")]))) == [
        "A",
        "B",
    ]


def test_after_keeps_blocks_on_one_line_until_the_earlier_has_entered(yard):
    yard.rigs["A"].order_plan(block("entered", (900, 900, 900)), block("waits"))
    yard.rigs["A"].event(1, "entered", "entered", minute=0)
    blocks = [ordered("X", after=["waits"]), ordered("Y", after=["X"]), ordered("Z", after=["entered"])]
    assert lines(yard.send(blocks)) == "AAB"
    waiting = yard.rigs["A"].journal.state.waiting
    assert (waiting["X"].after, waiting["Y"].after) == (("waits",), ("X",))


def test_a_block_that_was_seen_on_a_line_before_its_order_is_ordered_there(yard):
    yard.rigs["B"].event(1, "entered", "U-904", minute=0)
    yard.rigs["B"].event(2, "down", repair=600)
    assert lines(yard.send([ordered("U-904")])) == "B"
    assert [each["unknown"] for each in yard.rigs["B"].state["forecast"]] == [False]


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        (
            [ordered("P", lines="A"), ordered("S", follows="P", lines="B")],
            "no line can take 'P' and 'S', which follows or after keep on one line: 'P' is only for line 'A'",
        ),
        ([ordered("X", after=["nobody"])], "'nobody', which is in no order of these lines"),
        ([ordered("X", lines="A"), ordered("Y", pin=7, lines="B")], "line 'B'"),
    ],
)
@pytest.mark.parametrize("kind", ["plan", "urgent"])
def test_an_order_that_cannot_be_placed_whole_is_not_sent_in_part(yard, blocks, cause, kind):
    assert cause in str(yard.send(blocks, kind=kind).failures[0])
    assert {topic for _, topic in yard.asked} <= {"commands/locate", "commands/quote"}


def test_without_quotes_the_states_decide(yard):
    yard.fate = lambda line, topic: "unanswered" if (line, topic) == ("B", "commands/quote") else "answered"
    yard.rigs["A"].event(2, "down", repair=600)
    outcome = yard.send([ordered("U"), ordered("V")])
    assert (lines(outcome), outcome.chosen.is_quoted) == ("BB", False)


def test_the_split_is_close_to_the_best_of_all_splits(yard):
    def makespan(times, share):
        blocks = tuple(Block(name, tuple(map(Triangle.crisp, times[name]))) for name in share)
        return evaluate(Problem(blocks)).makespan.likely if share else 0

    gaps = []
    for seed in range(12):
        chance = random.Random(seed)
        times = {f"N{number}": [chance.randint(5, 60) for _ in range(3)] for number in range(6)}
        groups = [Group((name,), chance.choice([("A", "B"), ("A", "B"), ("A",)])) for name in times]
        order = yard.order([ordered(*each) for each in times.items()])
        shares = split(order, groups, {line: LineEstimate(order, line) for line in "AB"})
        assert set(shares.get("B", ())) <= {group.blocks[0] for group in groups if "B" in group.lines}
        best = min(
            max(
                makespan(times, [name for name, at in zip(times, way, strict=True) if at == line])
                for line in "AB"
            )
            for way in product(*(group.lines for group in groups))
        )
        gaps.append(max(makespan(times, share) for share in shares.values()) / best - 1)
    assert min(gaps) == 0
    assert sum(gaps) / len(gaps) < 0.02
