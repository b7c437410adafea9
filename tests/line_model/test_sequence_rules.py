"""Pairs and spacing: which problems are accepted, what a sequence breaks, and how it is mended."""

import random
from dataclasses import replace

import pytest

from line_model import Loaded, Problem, ProblemError, Spacing, nearest_feasible, simple_plan, violations
from line_model.rules import ordering
from tests.line_model.examples import block
from tests.line_model.ruled import allowed_orders, with_sequence_rules

ONE_IN_THREE = (Spacing("curved", 1, 3),)
CURVED = {"kind": "curved"}


def problem_of(spacing=(), loaded=(), **fields_by_id):
    blocks = tuple(block(name, 1, **fields) for name, fields in fields_by_id.items())
    return Problem(blocks, spacing=spacing, loaded=loaded)


def plain(count):
    return Problem(tuple(block(f"b{number}", 1) for number in range(count)))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A": {"follows": "X"}}, "block A: follows names an unknown block: X"),
        ({"A": {"follows": "A"}}, "cycle: A follows A"),
        ({"A": {"follows": "B"}, "B": {"follows": "A"}, "C": {}}, "cycle: A follows B follows A"),
        ({"A": {}, "B": {"follows": "A"}, "C": {"follows": "A"}}, "blocks B and C both follow block A"),
        ({"A": {"after": ("B",)}, "B": {"follows": "A"}}, "cycle: A after B after A"),
        (
            {"A": {}, "X": {"after": ("A",)}, "B": {"follows": "A", "after": ("X",)}},
            "A, X, B .* split a pair",
        ),
        ({"A": {"pin": 2}, "B": {"follows": "A"}}, r"pairs of blocks A \(pinned to 2\), B \(follows A\)"),
        ({"A": {}, "B": {"follows": "A"}, "C": {"pin": 2}}, r"A, B \(follows A\), C \(pinned to 2\)"),
        ({"loaded": (Loaded("P"),), "S": {"follows": "P"}, "A": {"pin": 1}}, r"S \(follows P\), A \(pinned"),
        (
            {"spacing": ONE_IN_THREE, "A": CURVED, "B": CURVED, "C": {}},
            "too few other blocks to keep the rule of at most 1 curved in any 3: blocks A, B need 1 more",
        ),
        (
            {"spacing": ONE_IN_THREE, "loaded": (Loaded("P", "curved"),), "A": CURVED, "B": {}},
            "behind the loaded blocks: blocks A need 1 more",
        ),
        (
            {"spacing": ONE_IN_THREE, "A": CURVED, "B": CURVED | {"follows": "A"}, "C": {}, "D": {}},
            "blocks A, B are in one pair or chain, which breaks the rule of at most 1 curved in any 3",
        ),
        (
            {"spacing": ONE_IN_THREE, "A": CURVED | {"pin": 1}, "B": CURVED | {"pin": 3}, "C": {}, "D": {}},
            r"fixed positions of blocks A \(pinned to 1\), B \(pinned to 3\)",
        ),
        (
            {"spacing": ONE_IN_THREE, "A": CURVED | {"after": ("C",)}, "B": CURVED | {"after": ("C",)}}
            | {"C": {}, "D": {}},
            "no order keeps the precedences and spacing of blocks A, B",
        ),
        ({"spacing": (Spacing("curved", 0, 3),)}, "spacing rule 1: at_most must be a whole number from 1 up"),
        ({"spacing": (Spacing("", 1, 3),)}, "spacing rule 1: kind must be text"),
        ({"loaded": ("P",)}, "loaded must hold Loaded blocks"),
        ({"A": {"kind": 3}}, "block A: kind must be text"),
    ],
)
def test_impossible_rules_are_refused_naming_the_blocks(given, message):
    with pytest.raises(ProblemError, match=message):
        problem_of(**given)


def test_violations_are_put_in_words():
    loaded = (Loaded("P", "curved"),)
    problem = problem_of(ONE_IN_THREE, loaded, A={}, B=CURVED, S={"follows": "P"})
    assert violations(problem, "ABS") == [
        "block S must enter directly after block P",
        "blocks P, B are too close together: at most 1 curved in any 3",
    ]
    assert nearest_feasible(problem) == tuple("SAB")


def test_rules_that_the_loaded_blocks_have_broken_already_do_not_count_against_the_others():
    loaded = (Loaded("P", "curved"), Loaded("Q", "curved"))
    problem = problem_of(ONE_IN_THREE, loaded, A=CURVED, B={"after": ("Q",)}, S={"follows": "P"})
    assert nearest_feasible(problem) == tuple("BSA")
    assert violations(problem, "BSA") == []


def test_an_urgent_block_waits_for_a_pair_that_has_begun_and_brings_its_own_partner():
    problem = problem_of(
        loaded=(Loaded("P"),),
        A={},
        B={},
        S={"follows": "P"},
        U={"urgent": True},
        V={"follows": "U", "after": ("B",)},
    )
    assert simple_plan(problem) == tuple("SBUVA")


def random_rules(rng):
    """Rules drawn with no regard for each other, so that about half are impossible."""
    ids, kinds = "ABCDEFG"[: rng.randint(2, 7)], [None, None, "curved", "thick"]
    loaded = tuple(Loaded(name, rng.choice(kinds)) for name in "PQR"[: rng.randint(0, 3)])
    leaders = rng.sample([*ids, *(each.id for each in loaded)], len(ids))
    blocks = tuple(
        block(
            name,
            1,
            kind=rng.choice(kinds),
            follows=leader if leader != name and rng.random() < 0.25 else None,
            pin=rng.randint(1, len(ids)) if rng.random() < 0.1 else None,
            after=tuple(other for other in ids if other != name and rng.random() < 0.05),
        )
        for name, leader in zip(ids, leaders, strict=True)
    )
    spacing = [
        Spacing(rng.choice(kinds[2:]), rng.randint(1, 3), rng.randint(1, 5)) for _ in range(rng.randint(0, 3))
    ]
    return blocks, tuple(spacing), loaded


@pytest.mark.parametrize("seed", range(10))
def test_a_problem_is_accepted_just_when_some_order_fits_and_mending_finds_the_first(seed):
    rng = random.Random(seed)
    for _ in range(200):
        blocks, spacing, loaded = random_rules(rng)
        if first := next(allowed_orders(blocks, spacing, loaded), None):
            problem, shuffled = Problem(blocks, spacing=spacing, loaded=loaded), rng.sample(first, len(first))
            assert nearest_feasible(problem) == first
            in_turn = [blocks[number] for number in problem.order_of(shuffled)]
            nearest = next(allowed_orders(in_turn, spacing, loaded))
            assert nearest_feasible(problem, shuffled) == nearest
            assert (violations(problem, shuffled) == []) == (nearest == tuple(shuffled))
        else:
            with pytest.raises(ProblemError, match=r"^(?!a long search)"):
                Problem(blocks, spacing=spacing, loaded=loaded)


@pytest.mark.parametrize(("blocks", "seed"), [*((30, seed) for seed in range(20)), (1500, 0)])
def test_tight_rules_that_some_order_keeps_are_accepted_and_an_order_that_keeps_them_is_left_alone(
    blocks, seed
):
    problem = with_sequence_rules(plain(blocks), seed, constrained=seed % 2 == 0)
    mended = nearest_feasible(problem)
    assert violations(problem, mended) == []
    assert nearest_feasible(problem, mended) == mended


def test_mending_a_long_order_with_two_crowded_kinds_leaves_its_beginning_alone():
    kinds = [None] * 240 + ["curved"] * 40 + ["thick"] * 40
    blocks = tuple(replace(each, kind=kind) for each, kind in zip(plain(320).blocks, kinds, strict=True))
    problem = Problem(blocks, spacing=(Spacing("curved", 1, 3), Spacing("thick", 1, 4)))
    mended = nearest_feasible(problem)
    assert violations(problem, mended) == []
    assert mended[:150] == tuple(problem.numbers)[:150]


def test_a_search_that_runs_out_of_steps_does_not_claim_that_there_is_no_order(monkeypatch):
    # Every chain has two blocks, so none can fill the three positions before the pin.
    pairs = {f"{side}{n}": {"follows": f"P{n}"} if side == "S" else {} for n in range(6) for side in "PS"}
    with pytest.raises(ProblemError, match="no order keeps the pins and pairs"):
        problem_of(**pairs, X={"pin": 4})
    monkeypatch.setattr(ordering, "_STEPS_TO_PROVE", -51)
    monkeypatch.setattr(ordering, "_STEPS_TO_FIND", 0)
    with pytest.raises(ProblemError, match=r"a long search found no order .* loosen one"):
        problem_of(**pairs, X={"pin": 4})
