"""`objectives.evaluate` for parallel lines, compiled, for many plans at once. It is exact to the last bit."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, Record, entry, inlined, outlined
from line_model.lines.evaluation.plans import LineOrders, new_orders
from line_model.lines.evaluation.rules import Waits
from line_model.lines.evaluation.tours import Tokens, read_tour
from line_model.moma.evaluation.exact import add_block, as_means, new_figures
from line_model.moma.evaluation.recurrence import pass_line
from line_model.moma.evaluation.tables import HIGH, LIKELY, LOW, NEVER, NONE, Tables


@bundle
class LineTables(NamedTuple):
    """The problem in minutes."""

    tables: Tables
    """Of the blocks. Each line has its own `free_at` and `held`, which are below."""
    free_at: Array
    held: Array
    waits: Waits
    tokens: Tokens


@bundle
class _Progress(NamedTuple):
    """How far one plan has been timed."""

    orders: LineOrders
    timed: Array
    """[line]: how many of its blocks."""
    free_at: Array
    """[line, station, component]"""
    starts: Array
    """[line, position, station, component]"""
    entries: Array
    """[block, component], and NEVER until it has entered."""


def score_exactly(lines: LineTables, tours: Array) -> tuple[Array, Array]:
    """For each plan, a record with the fields of a Score, and its order of entry. It must keep `after`."""
    blocks, count = len(lines.tables.times), len(lines.free_at)
    figures, entering = new_figures(len(tours)), np.zeros((len(tours), blocks), BLOCK)
    starts, entries = np.empty((count, *lines.tables.times.shape)), np.empty((blocks, 3))
    progress = _Progress(
        new_orders(count, blocks), np.zeros(count, int), lines.free_at.copy(), starts, entries
    )
    _sum_figures(lines, tours, progress, figures, entering)
    return as_means(lines.tables, figures), entering


@entry
def _sum_figures(
    lines: LineTables, tours: Array, progress: _Progress, figures: Array, entering: Array
) -> None:
    for index in range(len(tours)):
        read_tour(lines.tokens, tours[index], progress.orders)
        _restart(progress, figures[index])
        for place in range(entering.shape[1]):
            entering[index, place] = _enter(lines, progress, _next_line(lines, progress), figures[index])


@inlined
def _restart(progress: _Progress, figures: Record) -> None:
    for line in range(len(progress.timed)):
        progress.timed[line] = 0
    for component in range(3):
        figures.makespan[component] = -NEVER
        for block in range(len(progress.entries)):
            progress.entries[block, component] = NEVER


@inlined
def _next_line(lines: LineTables, progress: _Progress) -> int:
    """The one whose next block is expected to enter first. A block that still waits would enter at NEVER."""
    first, soonest = NONE, np.inf
    for line in range(len(progress.timed)):
        if progress.timed[line] < progress.orders.counts[line]:
            low, likely, high = _entry(lines, progress, line)
            expected = (low + 2 * likely + high) / 4
            if expected < soonest:
                first, soonest = line, expected
    return first


@outlined
def _entry(lines: LineTables, progress: _Progress, line: int) -> tuple[float, float, float]:
    block = progress.orders.blocks[line, progress.timed[line]]
    free = progress.free_at[line, 0] if progress.timed[line] else lines.free_at[line, 0]
    release = lines.tables.release[block]
    low, likely, high = max(free[LOW], release), max(free[LIKELY], release), max(free[HIGH], release)
    for link in range(lines.waits.awaited_from[block], lines.waits.awaited_from[block + 1]):
        other = progress.entries[lines.waits.awaited[link]]
        low, likely, high = max(low, other[LOW]), max(likely, other[LIKELY]), max(high, other[HIGH])
    return low, likely, high


@inlined
def _enter(lines: LineTables, progress: _Progress, line: int, figures: Record) -> int:
    """Time and score the line's next block, and return it."""
    tables, position, departures = lines.tables, progress.timed[line], progress.free_at[line]
    block, entered = progress.orders.blocks[line, position], _entry(lines, progress, line)
    free_at = departures if position else lines.free_at[line]
    for component in range(3):
        pass_line(
            entered[component],
            tables.times[block, :, component],
            tables.places,
            lines.held[line, position, :, component],
            progress.starts[line, :, :, component],
            position,
            free_at[:, component],
            departures[:, component],
        )
        progress.entries[block, component] = entered[component]
        figures.makespan[component] = max(figures.makespan[component], departures[-1, component])
    add_block(tables, block, progress.starts[line, position], departures[-1], figures)
    progress.timed[line] += 1
    return int(block)
