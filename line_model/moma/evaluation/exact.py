"""`objectives.evaluate`, compiled, for many orders at once. Reported fronts are scored here, in float64."""

import numpy as np

from line_model.compiled.jit import Array, Record, allow_in_kernels, entry, inlined
from line_model.moma.evaluation.recurrence import pass_line
from line_model.moma.evaluation.tables import FALL, FIRST, HIGH, LAST, LIKELY, LOW, RISE, Tables
from line_model.overlap import mean_above_zero, membership, share_under, shared_area

allow_in_kernels(share_under, shared_area, membership, mean_above_zero)

_FIGURES = np.dtype(
    [
        ("makespan", np.float64, 3),
        ("aicd", np.float64),
        ("aiss", np.float64),
        ("urgent_lateness", np.float64),
        ("worst_lateness", np.float64),
    ]
)


def score_exactly(tables: Tables, orders: Array) -> Array:
    """A record for each order, with the fields of a Score."""
    figures = new_figures(len(orders))
    _sum_figures(tables, orders, np.empty_like(tables.times), np.empty_like(tables.free_at), figures)
    return as_means(tables, figures)


def new_figures(count: int) -> Array:
    """Records for `add_block` to add to."""
    return np.zeros(count, _FIGURES)


def as_means(tables: Tables, figures: Array) -> Array:
    """The same records, with their sums of agreements turned into AICD and AISS′."""
    stations = len(tables.free_at)
    for name, count in ("aicd", tables.has_due.sum()), ("aiss", tables.has_reference.sum() * stations):
        figures[name] = figures[name] / count if count else 1.0
    return figures


@entry
def _sum_figures(tables: Tables, orders: Array, starts: Array, free_at: Array, figures: Array) -> None:
    """`starts` is scratch space, [position, station, component], and `free_at` is [station, component]."""
    for index in range(len(orders)):
        for position in range(orders.shape[1]):
            block = orders[index, position]
            _advance(tables, block, position, starts, free_at if position else tables.free_at, free_at)
            add_block(tables, block, starts[position], free_at[-1], figures[index])
        for component in range(3):
            figures[index].makespan[component] = free_at[-1, component]


@inlined
def _advance(
    tables: Tables, block: int, position: int, starts: Array, free_at: Array, departures: Array
) -> None:
    for component in range(3):
        pass_line(
            max(free_at[0, component], tables.release[block]),
            tables.times[block, :, component],
            tables.places,
            tables.held[position, :, component],
            starts[:, :, component],
            position,
            free_at[:, component],
            departures[:, component],
        )


@inlined
def add_block(tables: Tables, block: int, starts: Array, completion: Array, figures: Record) -> None:
    """Add one block's agreements and lateness."""
    stations = len(tables.free_at)
    if tables.has_reference[block]:
        for station in range(stations):
            figures.aiss += _agreement(starts[station], tables.shapes[block, station])
    if tables.has_due[block]:
        figures.aicd += _agreement(completion, tables.shapes[block, stations])
        expected = (completion[LOW] + 2 * completion[LIKELY] + completion[HIGH]) / 4
        lateness = max(0.0, expected - tables.guard_date[block])
        if tables.urgent[block]:
            figures.urgent_lateness += lateness
        else:
            figures.worst_lateness = max(figures.worst_lateness, lateness)


@inlined
def _agreement(triangle: Array, shape: Array) -> float:
    low, likely, high = triangle[LOW], triangle[LIKELY], triangle[HIGH]
    return share_under(low, likely, high, shape[FIRST], shape[RISE], shape[FALL], shape[LAST])
