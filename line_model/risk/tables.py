"""A problem and an aim as the arrays that the kernels read. Times are in takts."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from line_model.block import Block
from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array
from line_model.fuzzy import Triangle
from line_model.lateness import guard_date
from line_model.moma.evaluation.tables import (
    LIKELY,
    NEVER,
    Constraints,
    tabulate_buffers,
    tabulate_constraints,
)
from line_model.problem import Problem
from line_model.recurrence import BlockingLine
from line_model.risk import tuning
from line_model.risk.aim import Aim
from line_model.risk.conditions import Conditions
from line_model.risk.goals import PRICES, Prices
from line_model.risk.steady import estimates_of, line_behind_underway, takt_of, work_of

_DATES = ("release", "earliest", "wanted_by", "guard_date", "planned_entry")
_PRICES = ("late", "lateness", "cubed_lateness", "earliness", "waiting", "movement")
# A block that is timed to complete at c is taken to be delayed by drift·c, with a variance of variance·c.
_DELAYS = ("drift", "variance")
_TERMS = np.dtype([(name, np.float64) for name in (*_DATES, *_PRICES, *_DELAYS)])


@bundle
class Tables(NamedTuple):
    """Indexed by block number."""

    work: Array
    """[block, station]: mean times at the learned pace."""
    free_at: Array
    has_buffers: bool
    places: Array
    held: Array
    """[position, station]. These two are as `pass_line` takes them."""
    terms: Array
    """A record for each block: its dates, prices and delays. An absent date lies at NEVER, or before it."""
    makespan_price: float
    estimates: Array
    """[component, block, station]: the fuzzy times, in which the date guard is defined."""
    estimated_free_at: Array
    """[component, station]"""
    estimated_held: Array
    """[component, position, station]"""
    guarded: int
    """How many blocks have a guard date."""
    movers: Array
    """The new and the urgent blocks, whose places matter most."""
    constraints: Constraints


def tabulate(problem: Problem, aim: Aim, takt: float | None = None) -> tuple[Tables, float]:
    """The tables, and the takt in minutes: by default the problem's own. It must have a block."""
    blocks, prices = problem.blocks, PRICES[aim.goal].weighted(aim.weights)
    estimates = estimates_of(blocks, problem.station_count)
    work = work_of(aim.outset, estimates, aim.conditions)
    takt, (line, _) = takt or takt_of(work), line_behind_underway(aim.outset, work)
    terms = _terms(blocks, prices, aim.conditions, takt)
    movers = [number for number, block in enumerate(blocks) if block.urgent or block.id in aim.new]
    places, estimated_held = tabulate_buffers(problem)
    tables = Tables(
        work=work[-len(blocks) :] / takt,
        free_at=np.array(line.free_at) / takt,
        has_buffers=any(problem.buffers),
        places=places,
        held=_held(problem, line) / takt if any(problem.buffers) else np.empty((0, 0)),
        terms=terms,
        makespan_price=prices.makespan,
        estimates=np.ascontiguousarray(estimates.transpose(2, 0, 1) / takt),
        estimated_free_at=np.ascontiguousarray(np.array(problem.free_at).T / takt),
        estimated_held=np.ascontiguousarray(estimated_held.transpose(2, 0, 1) / takt),
        guarded=sum(bool(block.urgent and block.due) for block in blocks) if aim.date_guard else 0,
        movers=np.array(movers, BLOCK),
        constraints=tabulate_constraints(problem),
    )
    return tables, takt


def _held(problem: Problem, line: BlockingLine[float]) -> Array:
    buffer_free_at = tuple(tuple(map(Triangle.crisp, times)) for times in line.buffer_free_at)
    return tabulate_buffers(replace(problem, buffer_free_at=buffer_free_at))[1][..., LIKELY]


def _terms(blocks: tuple[Block, ...], prices: Prices, conditions: Conditions, takt: float) -> Array:
    kinds = [
        (*_prices(prices, urgent), *_delays(conditions, takt, prices, urgent)) for urgent in (False, True)
    ]
    dates = np.array(list(map(_dates, blocks))) / takt
    table = np.hstack([dates, np.array(kinds)[[int(block.urgent) for block in blocks]]])
    terms = np.ascontiguousarray(table).view(_TERMS).ravel()
    terms["movement"] *= [block.reference_starts is not None for block in blocks]
    # An urgent block with no date is wanted as soon as can be, so all of its wait counts as lateness.
    terms["waiting"][[block.urgent and not block.due for block in blocks]] = prices.urgent_lateness
    return terms


def _dates(block: Block) -> tuple[float, ...]:
    due, guarded_from = block.due, guard_date(block) if block.urgent else None
    return (
        -NEVER if block.release is None else block.release,
        -NEVER if due is None or due.earliest is None else due.earliest,
        NEVER if due is None else due.wanted_by,
        np.inf if guarded_from is None else guarded_from,
        block.reference_starts[0].expected if block.reference_starts else 0.0,
    )


def _prices(prices: Prices, urgent: bool) -> tuple[float, ...]:
    if urgent:
        return prices.urgent_late, prices.urgent_lateness, prices.cubed_lateness, 0.0, 0.0, prices.movement
    return tuple(getattr(prices, name) for name in _PRICES)


def _delays(conditions: Conditions, takt: float, prices: Prices, urgent: bool) -> tuple[float, ...]:
    """The first two moments of what breakdowns add to each takt.

    Urgent orders to come are left out. Each brings a new plan, and margins for them gained nothing in trials.
    """
    repair = conditions.repair_minutes / takt
    lost = conditions.breakdown_rate * takt * repair
    variance = lost * repair * (1 + conditions.repair_spread**2) + tuning.SCATTER_VARIANCE
    return tuning.SCATTER_DRIFT + lost * (prices.urgent_caution if urgent else prices.caution), variance
