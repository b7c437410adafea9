"""Annealing when only makespan counts. Runs of blocks leave their places, and each draws a new one.

A step tries sixteen moves at once, within a line or between two, with every place on the receiving line
in view. Releases and `after` are left out, and large buffers are taken never to fill.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, copy, entry, inlined, int64, outlined
from line_model.compiled.rng import exponential, random_below, uniform
from line_model.compiled.simd import TICK_WIDTH
from line_model.lines import tuning
from line_model.lines.evaluation.outcomes import mean_slack
from line_model.lines.evaluation.plans import LineOrders, Run, copy_line, copy_orders, splice
from line_model.lines.evaluation.rules import LineRules, keeps_line_rules
from line_model.lines.evaluation.ticks import TickTables, fit_on_line
from line_model.lines.evaluation.tours import Tokens, read_tour, write_tour
from line_model.moma import tuning as one_line
from line_model.moma.evaluation.makespan import LONGEST_RUN, NOISE_ROWS, MakespanTables, take_runs
from line_model.moma.evaluation.tables import NONE
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.makespan_annealing import draw_starts, set_temperature
from line_model.moma.runtime.stopping import charge, progress

_FORBIDDEN = 2**16 - 1  # the makespan of a move that overflows the ticks, or has been found to break a rule


@bundle
class MakespanWorkspace(NamedTuple):
    """One thread's plan. Between moves, the trial is the same as the current one."""

    ticks: TickTables
    current: LineOrders
    trial: LineOrders
    ends: Array
    """[line]: its makespan in the current plan."""
    trial_ends: Array
    rules: LineRules
    tokens: Tokens
    rng: Record
    budget: Record


class _Side(NamedTuple):
    """One of a move's two lines, which may be the same, and the length of the run that it loses."""

    line: int
    length: int


@entry
def anneal_makespan(workspace: MakespanWorkspace, tour: Array, cooling: Cooling) -> None:
    """Anneal from this plan, and leave the shortest one met in its place."""
    budget, tables, rng = workspace.budget, workspace.ticks.one, workspace.rng
    began, spent, level, temperature = progress(budget), budget.evaluations, -1, 0.0
    least = _start(workspace, tour)
    while progress(budget) < cooling.until:
        by_progress = (progress(budget) - began) / (cooling.until - began)
        stage = max((budget.evaluations - spent) / cooling.trials, by_progress)
        if stage >= 1:
            return
        if int(stage * one_line.MAKESPAN_TEMPERATURES) > level:
            level = int(stage * one_line.MAKESPAN_TEMPERATURES)
            temperature = tables.typical_time * cooling.heat * tuning.MAKESPAN_HEAT_LEFT**stage
            set_temperature(tables, tuning.PLACE_HEAT * temperature)
        one, other = _draw_sides(workspace.current.counts, rng)
        if one.length and _step(workspace, one, other, temperature) and _latest(workspace.ends) < least:
            least = _latest(workspace.ends)
            write_tour(workspace.tokens, workspace.current, tour)


@inlined
def _start(workspace: MakespanWorkspace, tour: Array) -> float:
    read_tour(workspace.tokens, tour, workspace.current)
    copy_orders(workspace.current, workspace.trial)
    for line in range(len(workspace.ends)):
        order, none = workspace.current.blocks[line, : workspace.current.counts[line]], int64(0)
        fit_on_line(workspace.ticks, workspace.ticks.one, line, order, none, none, none)
        workspace.ends[line] = workspace.ticks.one.makespan[0]
    return _latest(workspace.ends)


@inlined
def _latest(ends: Array) -> float:
    latest = 0.0
    for line in range(len(ends)):
        latest = max(latest, ends[line])
    return latest


@inlined
def _draw_sides(counts: Array, rng: Record) -> tuple[_Side, _Side]:
    line, stays = random_below(rng, len(counts)), uniform(rng) < tuning.SAME_LINE_RATE
    extra = int(exponential(rng) * (tuning.MEAN_RUN if stays else tuning.MEAN_EXCHANGED_RUN))
    one = _Side(line, min(1 + extra, LONGEST_RUN, counts[line]))
    if stays:
        return one, one
    other, length, kind = (
        (line + 1 + random_below(rng, len(counts) - 1)) % len(counts),
        one.length,
        uniform(rng),
    )
    if kind < tuning.HANDOVER_RATE:
        length = 0
    elif kind < tuning.HANDOVER_RATE + tuning.UNEVEN_RATE:
        length += 2 * random_below(rng, 2) - 1
    return one, _Side(other, min(length, LONGEST_RUN, counts[other]))


@inlined
def _step(workspace: MakespanWorkspace, one: _Side, other: _Side, temperature: float) -> bool:
    """Try the move in every lane, and make the best. Within a line, drawing the place is the only test."""
    ticks, counts, stays = workspace.ticks, workspace.current.counts, one.line == other.line
    first, second = ticks.one, ticks.one if stays else ticks.other
    draw_starts(first, counts[one.line] - one.length + 1, workspace.rng)
    if not stays:
        draw_starts(second, counts[other.line] - other.length + 1, workspace.rng)
        _fit(workspace, second, other, first.taken_from, one)
    _fit(workspace, first, one, second.taken_from, other)
    limit = np.inf if stays else _cost(workspace.ends, first) + temperature * exponential(workspace.rng)
    while True:
        lane = _best_lane(workspace, one, other, limit)
        if lane == NONE or _make_move(workspace, one, other, lane):
            return lane != NONE
        first.makespan[lane] = _FORBIDDEN


@inlined
def _fit(
    workspace: MakespanWorkspace, tables: MakespanTables, side: _Side, starts: Array, donor: _Side
) -> None:
    blocks, count = workspace.current.blocks, workspace.current.counts[side.line]
    take_runs(tables, blocks[donor.line], starts, donor.length)
    noise_row = random_below(workspace.rng, NOISE_ROWS)
    fit_on_line(
        workspace.ticks, tables, side.line, blocks[side.line, :count], side.length, donor.length, noise_row
    )
    charge(workspace.budget, TICK_WIDTH * count)


@inlined
def _cost(ends: Array, tables: MakespanTables) -> float:
    """In the ticks of one line, so that the same temperature suits any number of them."""
    return len(ends) * (_latest(ends) - tuning.MAKESPAN_SLACK_REWARD * mean_slack(ends, tables.typical_time))


@inlined
def _best_lane(workspace: MakespanWorkspace, one: _Side, other: _Side, limit: float) -> int:
    """The lane whose move costs least, and less than the limit, or else NONE."""
    ticks, ends, best = workspace.ticks, workspace.trial_ends, NONE
    copy(workspace.ends, ends)
    for lane in range(TICK_WIDTH):
        is_idle = one.line == other.line and ticks.one.best_place[lane] == ticks.one.taken_from[lane]
        ends[other.line] = ticks.other.makespan[lane]
        ends[one.line] = ticks.one.makespan[lane]
        if not is_idle and max(ends[one.line], ends[other.line]) < _FORBIDDEN:
            cost = _cost(ends, ticks.one)
            if cost < limit:
                best, limit = lane, cost
    return best


@inlined
def _make_move(workspace: MakespanWorkspace, one: _Side, other: _Side, lane: int) -> bool:
    """Make that lane's move, unless it breaks a rule."""
    ticks, current, trial, stays = workspace.ticks, workspace.current, workspace.trial, one.line == other.line
    lost = _run_of(ticks.one, one, lane)
    gained = lost if stays else _run_of(ticks.other, other, lane)
    is_kept = _edit(workspace.rules, current, trial, lost, gained, int64(ticks.one.best_place[lane]))
    if is_kept and not stays:
        is_kept = _edit(workspace.rules, current, trial, gained, lost, int64(ticks.other.best_place[lane]))
    for line in one.line, other.line:
        copy_line(trial if is_kept else current, current if is_kept else trial, line, int64(0))
    if is_kept:
        workspace.ends[other.line] = ticks.other.makespan[lane]
        workspace.ends[one.line] = ticks.one.makespan[lane]
    return is_kept


@inlined
def _run_of(tables: MakespanTables, side: _Side, lane: int) -> Run:
    start = int64(tables.taken_from[lane])
    return Run(side.line, start, start + side.length)


@outlined
def _edit(
    rules: LineRules, current: LineOrders, trial: LineOrders, lost: Run, gained: Run, place: int
) -> bool:
    """Put the gained run behind `place` of the blocks that stay. Returns whether the line keeps its rules."""
    changed = splice(
        current, trial, lost, gained, place if place <= lost.start else place + lost.stop - lost.start
    )
    return not rules.binds or keeps_line_rules(rules, trial, changed)
