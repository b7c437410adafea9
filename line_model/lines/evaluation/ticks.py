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
from line_model.moma.evaluation.tables import list_stages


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
    stages = list_stages(lines.tables.places, tuning.MODELLED_PLACES)
    station, is_station = stages["station"], stages["place"] == 0
    held = lines.held[:, stages["place"] - 1, station]
    free_at = np.where(is_station[:, np.newaxis], lines.free_at[:, station], held)
    work = lines.tables.times[:, station] * is_station[:, np.newaxis]
    times, states = map(np.ascontiguousarray, in_ticks(work, free_at, makespan))
    one, other = (tables_of_ticks(times, states[0].copy()) for _ in range(2))
    one = one._replace(typical_time=float(times[:, is_station].mean()))
    return TickTables(one, other._replace(noise=one.noise), states, stages["is_blocked"] == 0)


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
