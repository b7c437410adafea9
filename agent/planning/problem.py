"""The waiting blocks and their rules as a problem for the solver."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, takewhile

from agent.calendar import Timebase
from agent.line.entries import BlockSpec
from agent.line.state import LineState, Reference
from line_model import Block, Problem, ProblemError, Triangle


def frozen_blocks(state: LineState, frozen_zone: int) -> list[str]:
    """The next blocks of the plan in force, which stay as they are."""
    return list(islice(takewhile(lambda block: block not in state.unplanned, state.waiting), frozen_zone))


def model_blocks(
    specs: Collection[BlockSpec], timebase: Timebase, references: Mapping[str, Reference]
) -> list[Block]:
    """Convert to working minutes. A block that has entered or was cancelled holds nobody back."""
    waiting = {spec.id for spec in specs}
    return [
        Block(
            id=spec.id,
            times=spec.times,
            due=timebase.due(spec.due) if spec.due else None,
            urgent=spec.urgent,
            reference_starts=(
                tuple(map(timebase.triangle, references[spec.id].starts)) if spec.id in references else None
            ),
            release=None if spec.release is None else max(0.0, timebase.minutes(spec.release)),
            after=tuple(other for other in spec.after if other in waiting),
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
    blocks: Sequence[Block], frozen: Sequence[str], free_at: tuple[Triangle, ...]
) -> tuple[Problem, tuple[str, ...]]:
    """The problem, with a note if rules had to give way.

    Conflicts are refused when they are asked for, but a line that runs out of sequence can still make one.
    """
    try:
        return strict_problem(blocks, frozen, free_at), ()
    except ProblemError as conflict:
        for dropped, kept in _relaxations(blocks):
            try:
                return Problem(tuple(kept), free_at), (f"{dropped} set aside: {conflict}",)
            except ProblemError:
                continue
        raise


def _relaxations(blocks: Sequence[Block]) -> Iterator[tuple[str, Sequence[Block]]]:
    yield "The frozen zone was", blocks
    yield (
        "Pins that the present order does not meet were",
        [block if block.pin == place else replace(block, pin=None) for place, block in enumerate(blocks, 1)],
    )
    yield "Pins were", [replace(block, pin=None) for block in blocks]
    yield "Pins and precedence were", [replace(block, pin=None, after=()) for block in blocks]
