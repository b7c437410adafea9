"""The layouts, and the makespans that each is compared with."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from line_model import Line
from tests.line_model.data import TAILLARD, taillard, taillard_rows

REFERENCE = {row["instance"]: row for row in taillard_rows("other-layouts.csv")}


class Layout(NamedTuple):
    title: str
    lines: int
    is_ample: bool
    jobs: tuple[int, ...]
    """The sizes that a run takes by default."""
    target: float
    """The most, in percent, by which a size's mean should be above the reference."""


LAYOUTS = {
    "unlimited_buffers": Layout("Ample buffers, 1 line", 1, True, (20, 50), 0.3),
    "unlimited_2_lines": Layout("Ample buffers, 2 lines", 2, True, (20, 50), 1.0),
    "unlimited_3_lines": Layout("Ample buffers, 3 lines", 3, True, (20, 50), 1.0),
    "blocking_2_lines": Layout("No buffers, 2 lines", 2, False, (50, 100), -0.5),
    "blocking_3_lines": Layout("No buffers, 3 lines", 3, False, (50, 100), -0.5),
}


def sizes():
    """The ten instances of each number of jobs and stations."""
    by_size = defaultdict(list)
    for name in REFERENCE:
        by_size[int(TAILLARD[name]["n"]), int(TAILLARD[name]["m"])].append(name)
    return by_size


def problem_of(name, column):
    problem, layout = taillard(name), LAYOUTS[column]
    buffers = (len(problem.blocks),) * (problem.station_count - 1) if layout.is_ample else ()
    return replace(
        problem, buffers=buffers, lines=tuple(map(Line, "ABC"[: layout.lines])) if layout.lines > 1 else ()
    )


def gap(name, column, makespan):
    """In percent. Below 0 is better than the reference."""
    return 100 * (makespan / int(REFERENCE[name][column]) - 1)
