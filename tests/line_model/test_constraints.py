import random
from itertools import permutations

import pytest

from line_model import ProblemError, nearest_feasible, solve, violations
from tests.line_model.examples import block, line


def blocks(**fields_by_id):
    return [block(name, 1, **fields) for name, fields in fields_by_id.items()]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (blocks(A={"after": ("X",)}), "block A: after names unknown blocks: X"),
        (blocks(A={"after": ("A",)}), "cycle: A after A"),
        (blocks(A={"after": ("B",)}, B={"after": ("C",)}, C={"after": ("A",)}), "A after B after C after A"),
        (blocks(A={"pin": 0}), "block A: pin must be from 1 to 1"),
        (blocks(A={"pin": 3}, B={}), "block A: pin must be from 1 to 2"),
        (blocks(A={"pin": 1}, B={"pin": 1}), "blocks A and B are both pinned to position 1"),
        (blocks(A={}, B={"pin": 1, "after": ("A",)}), r"blocks A, B \(pinned to 1\)"),
        # Each of A and B fits before C, but not both.
        (blocks(A={}, B={}, C={"pin": 2, "after": ("A", "B")}), "blocks A, B"),
        # The only place before C is taken by D.
        (blocks(A={}, C={"pin": 2, "after": ("A",)}, D={"pin": 1}), r"blocks A, D \(pinned to 1\)"),
    ],
)
def test_a_cycle_or_a_conflict_is_refused_naming_the_blocks(given, message):
    with pytest.raises(ProblemError, match=message):
        line(*given)


def test_violations_are_put_in_words():
    problem = line(*blocks(A={"pin": 2}, B={"after": ("C",)}, C={}))
    assert violations(problem, ["A", "B", "C"]) == [
        "block A is pinned to position 2 but is at 1",
        "block B must enter after block C",
    ]
    assert violations(problem, ["C", "A", "B"]) == []


def test_mending_brings_a_block_forward_only_as_far_as_a_pin_needs():
    problem = line(*blocks(A={}, B={}, C={"pin": 3, "after": ("E",)}, D={}, E={}))
    assert nearest_feasible(problem) == tuple("AECBD")


@pytest.mark.parametrize("seed", range(10))
def test_a_problem_is_accepted_just_when_some_order_fits_and_mending_finds_the_first(seed):
    rng = random.Random(seed)
    for _ in range(100):
        ids = "ABCDEF"[: rng.randint(2, 6)]
        pins = {name: rng.randint(1, len(ids)) for name in ids if rng.random() < 0.25}
        after = {name: [other for other in ids if other != name and rng.random() < 0.12] for name in ids}
        given = [block(name, 1, pin=pins.get(name), after=tuple(after[name])) for name in ids]
        fitting = (
            order
            for order in permutations(ids)
            if all(order[pin - 1] == name for name, pin in pins.items())
            and all(order.index(other) < order.index(name) for name in ids for other in after[name])
        )
        if first := next(fitting, None):
            assert nearest_feasible(line(*given)) == first
        else:
            with pytest.raises(ProblemError):
                line(*given)


# Left alone, S (short, then long) goes before L (long, then short): 1 + 5 + 1 minutes against 5 + 1 + 5.
@pytest.mark.parametrize(
    ("on_s", "sequence", "makespan"),
    [
        ({}, "SL", 7),
        ({"pin": 2}, "LS", 11),
        ({"after": ("L",)}, "LS", 11),
        ({"release": 3}, "SL", 3 + 7),
        ({"release": 5}, "LS", 11),  # waiting for S would take 5 + 7
    ],
)
def test_solve_keeps_each_rule_at_the_least_cost(on_s, sequence, makespan):
    plan = solve(line(block("S", 1, 5, **on_s), block("L", 5, 1))).plan
    assert (plan.sequence, plan.makespan.likely) == (tuple(sequence), makespan)
