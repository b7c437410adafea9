"""The geometry of the report's small charts: the front, the simulated makespans, and the due windows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from agent.report import wording
from agent.report.axis import Scale, Tick
from agent.report.schedule import Schedule
from line_model import DueDate, Score, Triangle
from line_model.simulation import Simulation

PLOT_LEFT, PLOT_RIGHT, PLOT_TOP, PLOT_BOTTOM = 52, 530, 26, 230
WINDOW_WIDTH = 260
_MOST_POINTS = 600
_BINS = 40


class Callout(NamedTuple):
    """A named point of a plot, in pixels."""

    x: float
    y: float
    label: str


class Scatter(NamedTuple):
    title: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    points: list[tuple[float, float]]
    callouts: list[Callout]


class Histogram(NamedTuple):
    x_ticks: list[Tick]
    bars: list[tuple[float, float, float]]
    """The left edge, width and top of each."""
    callouts: list[Callout]


class Window(NamedTuple):
    """One block's completion against its due date, in pixels."""

    low: float
    likely: float
    high: float
    due: tuple[float, ...]


def front_scatters(schedule: Schedule, front: Sequence[Score], rivals: Mapping[str, Score]) -> list[Scatter]:
    """Makespan against each of the other objectives that the problem has."""
    sample = [front[number] for number in range(0, len(front), len(front) // _MOST_POINTS + 1)]
    wanted = [
        ("Due dates (AICD)", "aicd", schedule.has_due_dates),
        ("Stability (AISS′)", "aiss", schedule.has_reference),
    ]
    return [
        _scatter(title, name, sample, rivals) for title, name, applies in wanted if applies and len(front) > 1
    ]


def _scatter(title: str, objective: str, front: list[Score], rivals: Mapping[str, Score]) -> Scatter:
    scores = [*front, *rivals.values()]
    x = _padded([score.makespan.expected for score in scores], PLOT_LEFT, PLOT_RIGHT)
    y = _padded([getattr(score, objective) for score in scores], PLOT_BOTTOM, PLOT_TOP)

    def place(score: Score) -> tuple[float, float]:
        return x(score.makespan.expected), y(getattr(score, objective))

    callouts = [Callout(*place(score), name) for name, score in rivals.items()]
    return Scatter(title, x.ticks(60), y.ticks(30), list(map(place, front)), callouts)


def _padded(values: Sequence[float], start: float, end: float) -> Scale:
    margin = (max(values) - min(values)) * 0.06
    return Scale(min(values) - margin, max(values) + margin, start, end)


def makespan_histogram(simulation: Simulation) -> Histogram | None:
    """None if every run takes the same time."""
    if np.ptp(simulation.makespans) < 1e-3:
        return None
    counts, edges = np.histogram(simulation.makespans, bins=_BINS)
    marked = {
        "Fuzzy plan": simulation.plan.makespan.expected,
        "p50": simulation.makespan.p50,
        "p90": simulation.makespan.p90,
    }
    x = _padded([float(edges[0]), float(edges[-1]), *marked.values()], 16, PLOT_RIGHT)
    y = Scale(0, int(counts.max()), PLOT_BOTTOM, PLOT_TOP + 30)
    width = round(x(float(edges[1])) - x(float(edges[0])), 1)
    bars = [
        (x(float(edge)), width, y(int(count))) for edge, count in zip(edges, counts, strict=False) if count
    ]
    # Each label has a height of its own, since the three lines can stand close together.
    callouts = [
        Callout(x(value), 12 + 15 * level, f"{name} {wording.number(value)}")
        for level, (name, value) in enumerate(sorted(marked.items(), key=lambda item: item[1]))
    ]
    return Histogram(x.ticks(60), bars, callouts)


def due_windows(schedule: Schedule) -> list[Window | None]:
    """Each is centred on its wanted-by date, and all share a scale. What lies far off stops at the edge."""
    reaches = [
        max(block.due.wanted_by - block.completion.low, block.completion.high - block.due.wanted_by)
        for block in schedule.blocks
        if block.due
    ]
    reach = 1.25 * float(np.percentile(reaches or [0], 80)) + 1
    return [_window(block.completion, block.due, reach) if block.due else None for block in schedule.blocks]


def _window(completion: Triangle, due: DueDate, reach: float) -> Window:
    scale = Scale(due.wanted_by - reach, due.wanted_by + reach, 4, WINDOW_WIDTH - 4)
    low, likely, high = map(scale.clamped, completion)
    corners = tuple(scale.clamped(scale.first if corner is None else corner) for corner in due)
    return Window(low, likely, high, corners)
