"""The head of the plan in force, which stays as it is unless that would make the line wait."""

from collections.abc import Sequence
from itertools import islice, takewhile

from agent.line.state import LineState
from line_model import Block, Problem
from line_model.lateness import minutes_late
from line_model.recurrence import FuzzyBlockingLine


def head_of_plan(state: LineState, frozen_zone: int) -> list[str]:
    return list(islice(takewhile(lambda block: block not in state.unplanned, state.waiting), frozen_zone))


def without_waits(head: Sequence[Block], bare: Problem) -> tuple[list[str], list[str]]:
    """The blocks that stay frozen, and those that leave the zone since they are not released by their turn.

    A block behind one that leaves moves up if that delays nobody. Otherwise the zone ends there.
    `bare` is the line, as a problem with no blocks.
    """
    line = FuzzyBlockingLine(bare.layout, bare.free_at, bare.buffer_free_at)
    frozen: list[str] = []
    unreleased: list[Block] = []
    for block in head:
        if any(block.follows == other.id for other in unreleased):
            break
        if (
            block.pin is None
            and block.follows is None
            and minutes_late(block.release or 0.0, line.free_at[0].expected)
        ):
            unreleased.append(block)
            continue
        line.enter(block.times, block.release)
        if any((other.release or 0.0) < line.free_at[0].expected for other in unreleased):
            break
        frozen.append(block.id)
    return frozen, [block.id for block in unreleased]
