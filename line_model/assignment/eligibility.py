"""What ties blocks together whatever their lines, and the lines that are then left for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from line_model.block import Block
from line_model.errors import ProblemError
from line_model.precedence import Rules, list_ids, rules_of

if TYPE_CHECKING:
    from line_model.problem import Problem


def links_of(problem: Problem) -> Rules:
    """The pairs and precedences among the waiting blocks. Raises ProblemError if they cannot be kept."""
    entered = {block.id for line in problem.single_lines for block in line.loaded} - problem.numbers.keys()

    def linked(block: Block) -> Block:
        if block.pin is None and block.follows not in entered and entered.isdisjoint(block.after):
            return block
        if block.pin is not None and not (
            isinstance(block.pin, int) and 1 <= block.pin <= len(problem.blocks)
        ):
            raise ProblemError(
                f"block {block.id}: pin must be from 1 to {len(problem.blocks)}, not {block.pin}"
            )
        after = tuple(other for other in block.after if other not in entered)
        return replace(
            block, pin=None, after=after, follows=None if block.follows in entered else block.follows
        )

    return rules_of(list(map(linked, problem.blocks)))


def eligible_lines(problem: Problem) -> list[tuple[int, ...]]:
    """For each block, the lines on which its whole chain can go. Raises ProblemError if there is none."""
    eligible: list[tuple[int, ...]] = [()] * len(problem.blocks)
    for chain in problem.rules.chains:
        blocks = [problem.blocks[number] for number in chain]
        begun = begun_on(problem, blocks[0])
        lines = tuple(
            number
            for number, line in enumerate(problem.lines)
            if begun in (None, number) and all(is_allowed(block, line.name) for block in blocks)
        )
        if not lines:
            raise _no_line(problem, blocks, begun)
        for number in chain:
            eligible[number] = lines
    return eligible


def is_allowed(block: Block, line: str) -> bool:
    """Whether the block's own list of lines lets it go on that one."""
    return not block.lines or line in block.lines


def begun_on(problem: Problem, block: Block) -> int | None:
    """The line on which the block must enter first, because the one that it follows was loaded there last."""
    for number, line in enumerate(problem.single_lines):
        if line.loaded and line.loaded[-1].id == block.follows:
            return number
    return None


def pinned_starts(problem: Problem, chain: Sequence[int]) -> set[int]:
    """The positions, from 1, at which pins make the chain begin. More than one is a contradiction."""
    blocks = [problem.blocks[number] for number in chain]
    starts = {block.pin - offset for offset, block in enumerate(blocks) if block.pin is not None}
    return starts if begun_on(problem, blocks[0]) is None else starts | {1}


def _no_line(problem: Problem, blocks: list[Block], begun: int | None) -> ProblemError:
    places = [f"{block.id} (only {', '.join(block.lines)})" if block.lines else block.id for block in blocks]
    if begun is not None:
        places.insert(0, f"{blocks[0].follows} (loaded on {problem.lines[begun].name})")
    return ProblemError(f"blocks {list_ids(places)} follow one another, but no line may take them all")
