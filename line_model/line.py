"""One of several parallel lines, and the checks on the state of any line."""

from dataclasses import dataclass
from itertools import pairwise

from line_model.block import check_triangle, check_triangles
from line_model.errors import ProblemError
from line_model.fuzzy import Triangle
from line_model.layout import LineLayout
from line_model.spacing import Loaded, check_loaded


@dataclass(frozen=True)
class Line:
    """One of a problem's parallel lines, which all have the same stations and buffers.

    Its state means the same as that of a `Problem` with one line.
    """

    name: str
    station_free_at: tuple[Triangle, ...] = ()
    buffer_free_at: tuple[tuple[Triangle, ...], ...] = ()
    loaded: tuple[Loaded, ...] = ()


def check_state(line: Line, layout: LineLayout) -> None:
    """Raise ProblemError unless the line's state fits the layout. The only line of a problem has no name."""
    prefix = f"line {line.name}: " if line.name else ""
    if line.station_free_at:
        check_triangles(line.station_free_at, layout.station_count, f"{prefix}station_free_at")
    if line.buffer_free_at:
        _check_buffer_times(line.buffer_free_at, layout.places, f"{prefix}buffer_free_at")
    check_loaded(line.loaded, f"{prefix}loaded")


def _check_buffer_times(gaps: tuple[tuple[Triangle, ...], ...], places: tuple[int, ...], name: str) -> None:
    if len(gaps) != len(places):
        raise ProblemError(f"{name} has {len(gaps)} entries for {len(places)} gaps between stations")
    for station, (times, room) in enumerate(zip(gaps, places, strict=True), start=1):
        where = f"{name} after station {station}"
        for time in times:
            check_triangle(time, where)
        if len(times) > room:
            raise ProblemError(f"{where} has {len(times)} times for {room} places")
        if any(later.expected < earlier.expected for earlier, later in pairwise(times)):
            raise ProblemError(f"{where} must give the earliest time first")
