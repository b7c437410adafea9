"""The expected cost of a sequence. It is timed at mean times, and delays are added in closed form."""

import math
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, Record, entry, inlined, int64, kernel
from line_model.moma.evaluation.recurrence import depart, pass_line
from line_model.moma.evaluation.rules import keeps_rules
from line_model.moma.evaluation.tables import HIGH, LIKELY, LOW, UNPINNED
from line_model.risk.tables import Tables

GUARD_ROUNDING = 1e-9
_LEAST_VARIANCE = 1e-3
_LOGISTIC_SCALE = math.sqrt(3) / math.pi  # of a standard deviation
_REACH, _STEPS = 16.0, 16
_MARGINS = np.linspace(-_REACH, _REACH, int(2 * _REACH * _STEPS) + 1)
_CHANCE, _EXCESS = 1 / (1 + np.exp(-_MARGINS)), np.logaddexp(0.0, _MARGINS)
"""A logistic delay's chance of passing a date, and the mean excess, by how far its middle is past it."""


@bundle
class Timed(NamedTuple):
    """A sequence with its timetable. Row k is the line before position k."""

    order: Array
    free_at: Array
    """[row, station]"""
    starts: Array
    """[position, station], which only a line with buffers needs."""
    cost: Array
    """[row]: of the blocks so far."""


def new_timed(tables: Tables) -> Timed:
    """Room for one sequence."""
    blocks = len(tables.work)
    free_at = np.tile(tables.free_at, (blocks + 1, 1))
    return Timed(np.zeros(blocks, BLOCK), free_at, np.zeros_like(tables.work), np.zeros(blocks + 1))


@bundle
class Scratch(NamedTuple):
    """For checking a sequence against the rules and the date guard."""

    seen: Array
    free_at: Array
    """[component, station]"""
    starts: Array
    """[component, position, station]"""


def new_scratch(tables: Tables) -> Scratch:
    """Room for one sequence."""
    seen = np.zeros(len(tables.work), bool)
    return Scratch(seen, np.zeros_like(tables.estimated_free_at), np.zeros_like(tables.estimates))


@inlined
def date_cost(terms: Record, completed: float) -> float:
    """The expected cost of one block's lateness."""
    scale = _LOGISTIC_SCALE * math.sqrt(max(terms.variance * completed, _LEAST_VARIANCE))
    past = (completed + terms.drift * completed - terms.wanted_by) / scale
    if past <= -_REACH:
        return 0.0
    chance, lateness = 1.0, past * scale
    if past < _REACH - 1:
        place = (past + _REACH) * _STEPS
        index = int(place)
        chance = _CHANCE[index] + (place - index) * (_CHANCE[index + 1] - _CHANCE[index])
        lateness = scale * (_EXCESS[index] + (place - index) * (_EXCESS[index + 1] - _EXCESS[index]))
    return float(
        terms.late * chance + lateness * (terms.lateness + terms.cubed_lateness * lateness * lateness)
    )


@inlined
def block_cost(terms: Record, entered: float, completed: float) -> float:
    """All that one block costs."""
    return float(
        date_cost(terms, completed)
        + terms.earliness * max(0.0, terms.earliest - completed)
        + terms.waiting * entered
        + terms.movement * abs(entered - terms.planned_entry)
    )


@inlined
def entry_at(tables: Tables, timed: Timed, position: int) -> float:
    """When the block at that position enters."""
    return float(max(timed.free_at[position, 0], tables.terms[timed.order[position]].release))


@kernel
def time_rows(tables: Tables, timed: Timed, start: int, stop: int) -> None:
    """Time and price these positions, behind row `start`."""
    for position in range(start, stop):
        block, entered = timed.order[position], entry_at(tables, timed, position)
        times, ahead, departures = tables.work[block], timed.free_at[position], timed.free_at[position + 1]
        if tables.has_buffers:
            held = tables.held[position]
            pass_line(entered, times, tables.places, held, timed.starts, position, ahead, departures)
        else:
            depart(entered, times, ahead, departures)
        timed.cost[position + 1] = timed.cost[position] + block_cost(
            tables.terms[block], entered, departures[-1]
        )


@inlined
def total_cost(tables: Tables, timed: Timed) -> float:
    """Of a sequence that is timed to its end."""
    return float(timed.cost[-1] + tables.makespan_price * timed.free_at[-1, -1])


@kernel
def urgent_lateness(tables: Tables, order: Array, scratch: Scratch) -> float:
    """How far urgent blocks pass their guard dates."""
    free_at = scratch.free_at
    for component in range(3):
        for station in range(free_at.shape[1]):
            free_at[component, station] = tables.estimated_free_at[component, station]
    total, to_come = 0.0, tables.guarded
    for position in range(len(order)):
        if to_come == 0:
            break
        terms = tables.terms[order[position]]
        for component in range(3):
            line, times = free_at[component], tables.estimates[component, order[position]]
            held, starts = tables.estimated_held[component, position], scratch.starts[component]
            pass_line(max(line[0], terms.release), times, tables.places, held, starts, position, line, line)
        if terms.guard_date < math.inf:
            expected = (free_at[LOW, -1] + 2 * free_at[LIKELY, -1] + free_at[HIGH, -1]) / 4
            total += max(0.0, expected - terms.guard_date)
            to_come -= 1
    return total


APPRAISAL = np.dtype(
    [
        ("total", np.float64),
        ("dates", np.float64),
        ("makespan", np.float64),
        ("urgent_lateness", np.float64),
        ("keeps_rules", np.bool_),
    ]
)


@entry
def appraise(tables: Tables, orders: Array, timed: Timed, scratch: Scratch, results: Array) -> None:
    """Fill in an APPRAISAL for each order. `dates` and `makespan` are parts of its total cost."""
    blocks, rules = len(timed.order), tables.constraints
    for index in range(len(orders)):
        order, result = orders[index], results[index]
        result.keeps_rules = keeps_rules(rules, order, int64(0), blocks, scratch.seen)
        for position in range(blocks):
            timed.order[position] = order[position]
            pinned = rules.pinned_at[position]
            result.keeps_rules &= pinned == UNPINNED or pinned == order[position]
        time_rows(tables, timed, int64(0), blocks)
        result.total = total_cost(tables, timed)
        result.makespan = result.total - timed.cost[-1]
        result.urgent_lateness = urgent_lateness(tables, order, scratch)
        for position in range(blocks):
            terms, entered = tables.terms[order[position]], entry_at(tables, timed, position)
            result.dates += date_cost(terms, timed.free_at[position + 1, -1])
            if terms.waiting > terms.lateness:  # an urgent block with no date
                result.dates += terms.waiting * entered
