"""The rules on parallel lines: what breaks them, how a plan is mended, and what is refused."""

import random

import pytest

from line_model import (
    Block,
    Line,
    Loaded,
    Problem,
    ProblemError,
    Spacing,
    nearest_feasible,
    simple_plan,
    violations,
)
from tests.line_model.lines.cases import crisp, every_plan, feasible_plans, keeps_rules, random_arguments

TWO = Line("A"), Line("B")
ONE_IN_THREE = (Spacing("curved", 1, 3),)


def block(name, **rules):
    return Block(name, crisp(10, 10), **rules)


@pytest.mark.parametrize(("blocks", "lines", "seeds"), [(5, 2, 150), (4, 3, 100)])
def test_a_problem_is_refused_only_if_no_plan_keeps_its_rules(blocks, lines, seeds):
    refused = 0
    for seed in range(seeds):
        arguments = random_arguments(seed, blocks, lines, rules=0.45)
        plans = list(every_plan(arguments["blocks"], arguments["lines"]))
        try:
            problem = Problem(**arguments)
        except ProblemError as error:
            assert not feasible_plans(arguments), seed
            assert any(each.id in str(error) for each in arguments["blocks"])
            refused += 1
            continue
        assert keeps_rules(simple_plan(problem).sequences, **arguments), seed
        for plan in random.Random(seed).sample(plans, 8):
            mended, is_kept = nearest_feasible(problem, plan).sequences, keeps_rules(plan, **arguments)
            assert (not violations(problem, plan)) == is_kept == (mended == plan), (seed, plan)
            assert keeps_rules(mended, **arguments) and not violations(problem, mended), (seed, plan)
    assert 0.1 * seeds < refused < 0.7 * seeds


def test_each_broken_rule_is_told_with_its_line():
    blocks = block("p"), block("s", follows="p"), block("w", lines=("A",)), block("n", pin=1)
    assert violations(Problem(blocks, lines=TWO), {"A": ["p", "n"], "B": ["s", "w"]}) == [
        "line A: block n is pinned to position 1 but is at 2",
        "line B: block w may go only on A",
        "line B: block s must enter directly after block p",
    ]


def test_each_line_has_a_first_position_of_its_own():
    blocks = block("x"), block("m", pin=1), block("n", pin=1)
    assert {ids[0] for ids in nearest_feasible(Problem(blocks, lines=TWO)).sequences.values()} == {"m", "n"}


def test_an_urgent_block_does_not_split_a_pair_that_has_begun():
    lines = Line("A", loaded=(Loaded("p"),)), Line("B", crisp(500, 500))
    problem = Problem(
        (block("s", follows="p"), block("x"), block("u", urgent=True, lines=("A",))), lines=lines
    )
    assert simple_plan(problem).sequences == {"A": ("s", "u", "x"), "B": ()}


def test_the_simple_plan_starts_urgent_blocks_on_every_line_and_keeps_a_pair_whole():
    blocks = block("x"), block("y"), block("s", follows="u"), block("u", urgent=True), block("v", urgent=True)
    assert simple_plan(Problem(blocks, lines=TWO)).sequences == {"A": ("u", "s", "y"), "B": ("v", "x")}


def test_blocks_are_shared_out_so_that_a_tight_spacing_fits():
    """Line A's 20 curved blocks need all the 38 flat ones, and one more curved block fits on line B."""
    curved = [block(f"c{number}", kind="curved", lines=("A",)) for number in range(20)]
    blocks = (*curved, block("free", kind="curved"), *(block(f"f{number}") for number in range(38)))
    plan = nearest_feasible(Problem(blocks, spacing=ONE_IN_THREE, lines=TWO)).sequences
    assert (plan["A"][::3], plan["B"]) == (tuple(each.id for each in curved), ("free",))
    with pytest.raises(ProblemError, match=r"among the lines keeps the rules.* on line A, .*c0, c1"):
        Problem(blocks[:-1], spacing=ONE_IN_THREE, lines=TWO)


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        (
            (block("p", lines=("A",)), block("s", follows="p", lines=("B",))),
            r"p \(only A\), s \(only B\) follow",
        ),
        ((block("s", follows="old", lines=("A",)),), r"old \(loaded on B\), s \(only A\) follow"),
        (tuple(block(name, pin=1) for name in "lmn"), "blocks l and n are both pinned"),
        ((block("x", pin=0),), "block x: pin must be from 1 to 1"),
        ((block("x", after=("y",)), block("y", after=("x",))), "cycle: x after y after x"),
    ],
)
def test_impossible_rules_are_refused_naming_the_blocks(blocks, message):
    with pytest.raises(ProblemError, match=message):
        Problem(blocks, lines=(Line("A"), Line("B", loaded=(Loaded("old"),))))


def test_loaded_blocks_must_be_given_by_line():
    with pytest.raises(ProblemError, match="loaded must be given for each line"):
        Problem((block("x"),), loaded=(Loaded("old"),), lines=TWO)
