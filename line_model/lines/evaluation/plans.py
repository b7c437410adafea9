"""A plan as arrays, and the edits that moves are made of."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, aligned_zeros, copy, inlined, int64, outlined


@bundle
class LineOrders(NamedTuple):
    """A plan. Each line has room for all the blocks."""

    blocks: Array
    """[line, position]"""
    counts: Array
    """[line]"""


class Run(NamedTuple):
    """The blocks of one line from position `start` up to `stop`. There may be none."""

    line: int
    start: int
    stop: int


def new_orders(lines: int, room: int) -> LineOrders:
    """A plan in which no line has a block yet."""
    return LineOrders(aligned_zeros((lines, room), BLOCK), aligned_zeros((lines,), np.int64))


@outlined
def append(target: LineOrders, line: int, source: LineOrders, run: Run) -> None:
    """Put a run of another plan at the end of that line."""
    blocks, room = source.blocks[run.line, run.start : run.stop], target.blocks[line, target.counts[line] :]
    copy(blocks, room)
    target.counts[line] += len(blocks)


@inlined
def copy_line(source: LineOrders, target: LineOrders, line: int, start: int) -> None:
    """Make the target's line the same as the source's. They differ only from position `start` on."""
    target.counts[line] = start
    append(target, line, source, Run(line, start, source.counts[line]))


@outlined
def copy_orders(source: LineOrders, target: LineOrders) -> None:
    """Make the target the same plan as the source."""
    for line in range(len(source.counts)):
        copy_line(source, target, line, int64(0))


@outlined
def splice(current: LineOrders, trial: LineOrders, lost: Run, gained: Run, before: int) -> Run:
    """In the trial, a line loses one run of the current plan, and gains another `before` a current position.

    Returns the trial's positions that have changed. The blocks behind them have at most been shifted.
    """
    line = lost.line
    trial.counts[line] = start = min(lost.start, before)
    append(trial, line, current, Run(line, lost.stop, before))
    append(trial, line, current, gained)
    append(trial, line, current, Run(line, before, lost.start))
    stop = trial.counts[line]
    append(trial, line, current, Run(line, max(lost.stop, before), current.counts[line]))
    return Run(line, start, stop)
