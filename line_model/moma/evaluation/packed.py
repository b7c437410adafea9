"""A problem packed into float32 vectors: one lane for each of a block's events.

Seven stations have eight events, which is one vector. Longer lines take several *chunks*. Spare lanes
come first and act as stations that take no time, so that completion is always the very last lane.

Float32 has seven digits, so times count from the first possible entry, in units of about the
simple plan's length, and dates far outside the plan are brought nearer.
"""

import math
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, aligned_zeros
from line_model.compiled.simd import WIDTH
from line_model.moma import tuning
from line_model.moma.evaluation.tables import FALL, FIRST, HIGH, LAST, LIKELY, RISE, Tables

FAR = 1e6
"""In packed units: beyond any plan, yet small enough to cube in float32."""
_ROUNDING = 5e-7  # what some dozens of float32 sums near 1 can be out by

VECTOR = (np.float32, (WIDTH,))
FUZZY_VECTOR = (np.float32, (3, WIDTH))
_CORNERS = ("first", "rise", "fall", "last")
_CELL = np.dtype([("work", FUZZY_VECTOR), *((corner, VECTOR) for corner in _CORNERS), ("aiss_share", VECTOR)])
_GAP = np.dtype([("mask", VECTOR), ("places", np.int64)])
_DATES = np.dtype(
    [("release", np.float32), ("limit", np.float32), ("urgent", np.float32), ("regular", np.float32)]
)


@bundle
class PackedProblem(NamedTuple):
    """Everything that the incremental evaluator reads."""

    cells: Array
    """[block, chunk]. For each event: the block's `work` before it, and the shape it should agree with."""
    dates: Array
    """[block]. Its `release`, and the `limit` past which its expected completion counts as late."""
    likely_times: Array
    """[block, station]"""
    intervals: Array
    """[block, edge]: its due date, and then its planned completion, each as an interval. For the screen."""
    free_at: Array
    """[chunk, component, lane]: the events of the block before the first."""
    gaps: Array
    """[size, chunk], or empty without buffers. Each size of buffer that can fill, from 0 `places` up.

    Its `mask` is 0 in the lanes of the events behind such a buffer, and -FAR in the others.
    """
    held: Array
    """[row, chunk, component, lane]: the soonest departures that the blocks now in the buffers allow."""
    aicd_share: float
    """What one block's agreement adds to AICD."""
    aiss_share: float
    """And the most that one block adds to AISS′."""
    urgent_allowance: float
    """The urgent lateness that the date guard lets pass."""
    rounding: float
    """Times that differ by no more are equal."""
    typical_time: float
    """The mean time of a block at a station."""
    unit: float
    """The minutes in one packed unit."""


def pack(tables: Tables, simple: Record, date_guard: bool, first_free: float = math.inf) -> PackedProblem:
    """`simple` holds the exact figures of the simple plan. Parallel lines share the soonest `first_free`."""
    origin = max(min(tables.free_at[0].min(), first_free), tables.release.min())
    length = simple["makespan"][HIGH] - origin
    unit = 2.0 ** math.ceil(math.log2(max(length, 1e-6)))  # a power of two, so whole minutes stay exact

    def scaled(times: Array, earliest: float = 0.0) -> Array:
        return np.asarray(np.clip((times - origin) / unit, earliest, FAR))

    rounding = 0.0 if _sums_are_exact(tables, unit) else _ROUNDING
    dates = np.zeros(len(tables.times), _DATES)
    dates["release"] = scaled(tables.release)
    dates["urgent"], dates["regular"] = tables.urgent, ~tables.urgent
    limits = tables.guard_date + np.where(tables.urgent, 0.0, simple["worst_lateness"])
    dates["limit"] = scaled(limits) + rounding if date_guard else FAR
    # Lateness from before the origin is the same in every plan, and `scaled` has dropped it.
    allowance = simple["urgent_lateness"] - np.maximum(origin - limits[tables.urgent], 0.0).sum()
    return PackedProblem(
        cells=_cells(tables, scaled(tables.shapes, earliest=-FAR), unit),
        dates=dates,
        likely_times=(tables.times[..., LIKELY] / unit).astype(np.float32),
        intervals=scaled(_intervals(tables), earliest=-FAR).astype(np.float32),
        free_at=_free_at(scaled(tables.free_at)),
        gaps=_gaps(tables.places),
        held=_held(scaled(tables.held if tables.places[:-1].any() else tables.held[:0])),
        aicd_share=1 / max(1, int(tables.has_due.sum())),
        aiss_share=1 / max(1, int(tables.has_reference.sum())),
        urgent_allowance=float(max(allowance, 0.0) / unit * (1 + _ROUNDING)),
        rounding=rounding,
        typical_time=float(max(tables.times.mean() / unit, _ROUNDING)),
        unit=unit,
    )


def _intervals(tables: Tables) -> Array:
    due, start = tables.shapes[:, -1], tables.shapes[:, -2]
    planned = (start[:, FIRST] + 2 * start[:, RISE] + start[:, LAST]) / 4 + tables.times[:, -1, LIKELY]
    reach = tuning.REACH * (start[:, LAST] - start[:, FIRST]) + tuning.LEAST_REACH * tables.times.mean()
    due_from, due_to = (due[:, FIRST] + due[:, RISE]) / 2, (due[:, FALL] + due[:, LAST]) / 2
    return np.column_stack([due_from, due_to, planned - reach, planned + reach])


def _sums_are_exact(tables: Tables, unit: float) -> bool:
    given = tables.times, tables.free_at, tables.release, tables.held
    whole = all((times == np.rint(times)).all() for times in given)
    return whole and unit <= 2**20


def _in_chunks(values: Array, spare: float) -> Array:
    """[block, event, k] becomes [block, chunk, k, lane]."""
    blocks, events, depth = values.shape
    padded = np.full((blocks, events + -events % WIDTH, depth), spare, np.float32)
    padded[:, -events:] = values
    return padded.reshape(blocks, -1, WIDTH, depth).swapaxes(2, 3)


def _cells(tables: Tables, shapes: Array, unit: float) -> Array:
    blocks, stations, _ = tables.times.shape
    work = np.zeros((blocks, stations + 1, 3))
    work[:, 1:] = tables.times.cumsum(axis=1) / unit
    aiss_share = np.zeros((blocks, stations + 1, 1))
    aiss_share[tables.has_reference, :-1] = 1 / max(1, tables.has_reference.sum() * stations)
    corners = _in_chunks(shapes, spare=FAR)
    cells = aligned_zeros(corners.shape[:2], _CELL)
    cells["work"] = _in_chunks(work, spare=0.0)
    cells["aiss_share"] = _in_chunks(aiss_share, spare=0.0)[:, :, 0]
    for index, corner in enumerate(_CORNERS):
        cells[corner] = corners[:, :, index]
    return cells


def _free_at(free_at: Array) -> Array:
    events = np.zeros((1, len(free_at) + 1, 3))
    events[0, 1:] = free_at
    return np.ascontiguousarray(_in_chunks(events, spare=0.0)[0])


def _gaps(places: Array) -> Array:
    before_event, chunks = np.array([0, *places[:-1], 0]), len(places) // WIDTH + 1
    sizes = sorted(set(before_event.tolist()) - {places[-1]}) if before_event.any() else []
    gaps = np.zeros((len(sizes), chunks), _GAP)
    for gap, size in zip(gaps, sizes, strict=True):
        mask = np.where(before_event == size, 0.0, -FAR).reshape(1, -1, 1)
        gap["mask"], gap["places"] = _in_chunks(mask, spare=-FAR if size else 0.0)[0, :, 0], size
    return gaps


def _held(held: Array) -> Array:
    events = np.zeros((len(held) + 1, held.shape[1] + 1, 3))
    events[1:, 1:] = held
    return np.ascontiguousarray(_in_chunks(events, spare=0.0))
