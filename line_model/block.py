"""A hull block that waits to enter the line."""

import math
from dataclasses import dataclass

from line_model.errors import ProblemError
from line_model.fuzzy import DueDate, Triangle

FURTHEST = 1e15
"""Minutes. No time may be further from the origin, so that sums and squares stay finite."""


@dataclass(frozen=True)
class Block:
    """One block. All times are minutes from the problem's origin.

    `times` and `reference_starts` (its starts in the original plan) hold a triangle per station.
    It cannot enter before `release`, nor before the blocks named in `after`.
    `pin` fixes its position, counted from 1. It enters directly after the block that it `follows`.
    Spacing rules count it by its `kind`. Of parallel lines, only those in `lines` may take it; empty is all.
    """

    id: str
    times: tuple[Triangle, ...]
    due: DueDate | None = None
    urgent: bool = False
    reference_starts: tuple[Triangle, ...] | None = None
    release: float | None = None
    after: tuple[str, ...] = ()
    pin: int | None = None
    follows: str | None = None
    kind: str | None = None
    lines: tuple[str, ...] = ()


def check_block(block: Block, station_count: int) -> None:
    """Raise ProblemError unless the block's own figures make sense on a line of that length."""
    check_name(block.id, "a block id")
    name = f"block {block.id}"
    check_triangles(block.times, station_count, f"{name}: times")
    if block.times and min(block.times).low < 0:
        raise ProblemError(f"{name}: times must not be negative")
    if block.reference_starts is not None:
        check_triangles(block.reference_starts, station_count, f"{name}: reference_starts")
    if block.due is not None:
        _check_due(block.due, f"{name}: due")
    if block.release is not None and not math.fabs(block.release) <= FURTHEST:
        raise ProblemError(f"{name}: release must be finite, not {block.release}")
    if block.follows is not None:
        check_name(block.follows, f"{name}: follows")
    if block.kind is not None:
        check_name(block.kind, f"{name}: kind")


def check_name(text: object, name: str) -> None:
    """Raise ProblemError unless it is text that is not empty."""
    if not isinstance(text, str) or not text:
        raise ProblemError(f"{name} must be text that is not empty, not {text!r}")


def check_triangles(triangles: tuple[Triangle, ...], station_count: int, name: str) -> None:
    """Raise ProblemError unless there is one finite, ordered triangle per station."""
    if len(triangles) != station_count:
        raise ProblemError(f"{name} has {len(triangles)} entries for {station_count} stations")
    for station, triangle in enumerate(triangles, start=1):
        check_triangle(triangle, name, station)


def check_triangle(triangle: Triangle, name: str, station: int | None = None) -> None:
    """Raise ProblemError unless it is a finite, ordered triangle."""
    if isinstance(triangle, Triangle):
        low, likely, high = triangle
        if -FURTHEST <= low <= likely <= high <= FURTHEST:
            return
        fault = f"must be finite with low <= likely <= high, not {list(triangle)}"
    else:
        fault = f"must be a Triangle, not {triangle!r}"
    raise ProblemError(f"{name} at station {station} {fault}" if station else f"{name} {fault}")


def _check_due(due: DueDate, name: str) -> None:
    if not isinstance(due, DueDate) or due.wanted_by is None or due.latest is None:
        raise ProblemError(f"{name} must be a DueDate with wanted_by and latest, not {due!r}")
    if (due.earliest is None) != (due.wanted_from is None):
        raise ProblemError(f"{name} needs both of earliest and wanted_from, or neither")
    dates = [date for date in due if date is not None]
    if not all(math.fabs(date) <= FURTHEST for date in dates) or dates != sorted(dates):
        raise ProblemError(
            f"{name} must be finite with earliest <= wanted_from <= wanted_by <= latest, not {list(due)}"
        )
