"""Parallel lines for the one-line makespan evaluator. A place in a small buffer is a station of no time."""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, copy, outlined
from line_model.lines import tuning
from line_model.lines.evaluation.exact import LineTables
from line_model.moma.evaluation.makespan import (
    MakespanTables,
    fit_runs,
    in_ticks,
    tables_of_ticks,
    time_without_runs,
)


@bundle
class TickTables(NamedTuple):
    """One thread's tables, for the two lines of a move. They share their noise."""

    one: MakespanTables
    other: MakespanTables
    free_at: Array
    """[line, station]"""
    ample: Array
    """[station]: whether its buffer is taken never to fill."""


def new_tick_tables(lines: LineTables, makespan: float) -> TickTables:
    """`makespan` is that of some plan, in minutes, and sets the length of a tick."""
    times, free_at, ample = [], [], []
    for station, places in enumerate(lines.tables.places):
        is_ample = places > tuning.MODELLED_PLACES or places == len(lines.tables.times)
        spares = 0 if is_ample else places
        times += [lines.tables.times[:, station], *[np.zeros_like(lines.tables.times[:, 0])] * spares]
        free_at += [lines.free_at[:, station], *(lines.held[:, place, station] for place in range(spares))]
        ample += [is_ample, *[False] * spares]
    work, states = in_ticks(np.stack(times, axis=1), np.stack(free_at, axis=1), makespan)
    one, other = (tables_of_ticks(work, states[0].copy()) for _ in range(2))
    return TickTables(one, other._replace(noise=one.noise), states, np.array(ample))


def sees_all(lines: LineTables) -> bool:
    """Whether a makespan in ticks is as good as the true one: times are crisp, and no buffer is misjudged."""
    times, places = lines.tables.times, lines.tables.places
    is_crisp = (times == times[..., :1]).all() and (lines.free_at == lines.free_at[..., :1]).all()
    return bool(is_crisp and ((places <= tuning.MODELLED_PLACES) | (2 * places >= len(times))).all())


@outlined
def fit_on_line(
    ticks: TickTables,
    tables: MakespanTables,
    line: int,
    order: Array,
    taken: int,
    length: int,
    noise_row: int,
) -> None:
    """`fit_runs` behind that line's own state. The runs may be empty."""
    copy(ticks.free_at[line], tables.free_at)
    if length:
        fit_runs(tables, ticks.ample, order, taken, length, noise_row)
    else:
        time_without_runs(tables, ticks.ample, order, taken)
