"""The waiting blocks and their rules as a problem for the solver.

`line` is always a problem with no blocks. It holds the line's buffers, spacing and present state.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.rules import kind_of, leader_of
from agent.planning.frozen_zone import without_waits
from agent.planning.surplus import surplus_of
from line_model import Block, Problem, ProblemError, Triangle, nearest_feasible
from line_model.precedence import list_ids


class Workable(NamedTuple):
    """The rules that the next plan keeps. `problem` is `blocks` with the `frozen` ones pinned."""

    problem: Problem
    blocks: Sequence[Block]
    frozen: Sequence[str]
    notes: tuple[str, ...]


def model_blocks(
    specs: Collection[BlockSpec],
    timebase: Timebase,
    references: Mapping[str, tuple[Triangle, ...]],
    line: Problem,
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
            follows=spec.follows and leader_of(spec, waiting, line.loaded),
            kind=spec.kind and kind_of(spec, line.spacing),
        )
        for spec in specs
    ]


def strict_problem(blocks: Sequence[Block], frozen: Sequence[str], line: Problem) -> Problem:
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
    return replace(line, blocks=tuple(_pinned(blocks, places)))


def workable_problem(blocks: Sequence[Block], head: Collection[str], line: Problem) -> Workable:
    """The problem, with a note for each rule that had to give way. `head` is what the frozen zone covers.

    Conflicts are refused when they are asked for, but a line that runs out of sequence can still make one.
    """
    frozen, unreleased = without_waits([block for block in blocks if block.id in head], line)
    notes = tuple(
        f"The frozen zone gave way: block {block!r} is not released by its turn, so the line would wait."
        for block in unreleased
    )
    with suppress(ProblemError):
        return Workable(strict_problem(blocks, frozen, line), blocks, frozen, notes)
    if surplus := surplus_of(blocks, line):
        notes += (f"Spacing gave way for {list_ids(surplus)}: too few blocks of other kinds are waiting.",)
        last = {block: place for place, block in enumerate(surplus, len(blocks) - len(surplus) + 1)}
        blocks = [replace(block, kind=None) if block.id in last else block for block in blocks]
        with suppress(ProblemError):  # they go last, so that work which comes later can still space them
            unpinned = {block.id: last[block.id] for block in blocks if block.id in last and not block.pin}
            return Workable(strict_problem(_pinned(blocks, unpinned), frozen, line), blocks, frozen, notes)
    return _relaxed(blocks, frozen, line, notes)


def _pinned(blocks: Sequence[Block], places: Mapping[str, int]) -> list[Block]:
    return [replace(block, pin=places[block.id]) if block.id in places else block for block in blocks]


def _relaxed(
    blocks: Sequence[Block], frozen: Sequence[str], line: Problem, notes: tuple[str, ...]
) -> Workable:
    try:
        return Workable(strict_problem(blocks, frozen, line), blocks, frozen, notes)
    except ProblemError as conflict:
        for dropped, kept in _relaxations(blocks):
            try:
                problem = replace(line, blocks=tuple(kept))
            except ProblemError:
                continue
            frozen = _part_that_fits(frozen, problem)
            notes += (f"{dropped} set aside: {conflict}",)
            return Workable(strict_problem(kept, frozen, line), kept, frozen, notes)
        raise


def _part_that_fits(frozen: Sequence[str], problem: Problem) -> list[str]:
    """The frozen blocks up to the first place that some rule needs for another."""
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
    free = [replace(block, pin=None, after=()) for block in blocks]
    yield "Pins and precedence were", free
    yield "Pins, precedence and spacing were", [replace(block, kind=None) for block in free]
    yield "All rules were", [replace(block, kind=None, follows=None) for block in free]
