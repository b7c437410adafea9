"""The waiting blocks and their rules as a problem for the solver."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.planning.frozen_zone import without_waits
from line_model import Block, Problem, ProblemError, Triangle, nearest_feasible


class Workable(NamedTuple):
    """The rules that the next plan keeps. `problem` is `blocks` with the `frozen` ones pinned."""

    problem: Problem
    blocks: Sequence[Block]
    frozen: Sequence[str]
    notes: tuple[str, ...]


def model_blocks(
    specs: Collection[BlockSpec], timebase: Timebase, references: Mapping[str, tuple[Triangle, ...]]
) -> list[Block]:
    """Convert to working minutes. A block that has entered or was cancelled holds nobody back."""
    waiting = {spec.id for spec in specs}
    return [
        Block(
            id=spec.id,
            times=spec.times,
            due=timebase.due(spec.due) if spec.due else None,
            urgent=spec.urgent,
            reference_starts=references.get(spec.id),
            release=None if spec.release is None else max(0.0, timebase.minutes(spec.release)),
            after=spec.after and tuple(other for other in spec.after if other in waiting),
            pin=spec.pin,
        )
        for spec in specs
    ]


def strict_problem(blocks: Sequence[Block], frozen: Sequence[str], free_at: tuple[Triangle, ...]) -> Problem:
    """Raises ProblemError, naming the blocks, if the rules cannot all be kept."""
    places = {block_id: place for place, block_id in enumerate(frozen, 1)}
    for block in blocks:
        if block.pin is not None and block.id in places and block.pin != places[block.id]:
            raise ProblemError(
                f"block {block.id!r} is in the frozen zone, so it cannot be pinned at {block.pin}"
            )
        if block.pin is not None and block.pin <= len(frozen) and block.id not in places:
            raise ProblemError(
                f"block {block.id!r} cannot be pinned at {block.pin}: "
                f"the frozen zone keeps block {frozen[block.pin - 1]!r} there"
            )
    pinned = (replace(block, pin=places[block.id]) if block.id in places else block for block in blocks)
    return Problem(tuple(pinned), free_at)


def workable_problem(
    blocks: Sequence[Block], head: Collection[str], free_at: tuple[Triangle, ...]
) -> Workable:
    """The problem, with a note for each rule that had to give way. `head` is what the frozen zone covers.

    Conflicts are refused when they are asked for, but a line that runs out of sequence can still make one.
    """
    frozen, unreleased = without_waits([block for block in blocks if block.id in head], free_at)
    notes = tuple(
        f"The frozen zone gave way: block {block!r} is not released by its turn, so the line would wait."
        for block in unreleased
    )
    try:
        return Workable(strict_problem(blocks, frozen, free_at), blocks, frozen, notes)
    except ProblemError as conflict:
        for dropped, kept in _relaxations(blocks):
            try:
                problem = Problem(tuple(kept), free_at)
            except ProblemError:
                continue
            frozen = _part_that_fits(frozen, problem)
            notes += (f"{dropped} set aside: {conflict}",)
            return Workable(strict_problem(kept, frozen, free_at), kept, frozen, notes)
        raise


def _part_that_fits(frozen: Sequence[str], problem: Problem) -> list[str]:
    """The frozen blocks up to the first place that a pin or a precedence needs for another."""
    mended = nearest_feasible(problem, list(dict.fromkeys([*frozen, *problem.numbers])))
    return [
        block for block, _ in takewhile(lambda pair: pair[0] == pair[1], zip(frozen, mended, strict=False))
    ]


def _relaxations(blocks: Sequence[Block]) -> Iterator[tuple[str, Sequence[Block]]]:
    yield "The frozen zone was", blocks
    yield (
        "Pins that the present order does not meet were",
        [block if block.pin == place else replace(block, pin=None) for place, block in enumerate(blocks, 1)],
    )
    yield "Pins were", [replace(block, pin=None) for block in blocks]
    yield "Pins and precedence were", [replace(block, pin=None, after=()) for block in blocks]
