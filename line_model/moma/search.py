"""One search, from a problem to its front."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from line_model.moma import courses, evolution, paper
from line_model.moma.archive import share
from line_model.moma.budget import UNLIMITED
from line_model.moma.crew import Crew, Limits
from line_model.moma.front import exact_front
from line_model.moma.island import Island
from line_model.moma.population import new_population
from line_model.moma.task import Task
from line_model.moma.warm_start import read_warm_start
from line_model.objectives import Score
from line_model.problem import Problem

_MOST_ENUMERATED = 10  # unpinned blocks: 3,628,800 orders
_INSTANT_ROWS = 100_000
_SECONDS_PER_ROW = 1e-7  # generous
_OPENING_SECONDS, _OPENING_EVALUATIONS = 0.05, 150_000
_SECONDS_PER_EVENT = 4e-8
_SECONDS_PER_PLAIN_EVENT = 1e-5
_MOST_EPOCHS = 8
_EPOCH_SECONDS = 0.04
_EPOCH_EVALUATIONS = 100_000


@dataclass(frozen=True)
class Options:
    """How to search."""

    seed: int
    threads: int
    date_guard: bool
    as_published: bool


def search(
    problem: Problem, limits: Limits, options: Options, warm_start: Iterable[Sequence[str]]
) -> tuple[list[Score], int]:
    """The front of a problem with at least one block, and the number of evaluations made."""
    task = Task.of(problem, options.date_guard)
    warm_orders = read_warm_start(problem, warm_start, task.simple, task.front_capacity)
    opening = _opening_before_enumeration(task, limits)
    if opening and options.as_published:
        opening = None
    islands = _new_islands(task, limits, options, threads=options.threads if opening is None else 1)
    with Crew(limits, [island.searcher.budget for island in islands], _finishing_seconds(task)) as crew:
        if opening is not None:
            courses.run_enumeration(task, islands[0], crew, warm_orders, opening)
        elif options.as_published:
            courses.run_as_published(task, islands, crew, warm_orders)
        else:
            courses.run_moma(task, islands, crew, warm_orders, _epochs(task, limits, len(islands)))
    archive = share([island.searcher.archive for island in islands])
    orders = np.vstack([task.simple, task.present, archive.orders[: archive.state["size"]]])
    bar = task.simple_figures if options.date_guard else None
    return exact_front(problem, task.tables, orders, bar), crew.evaluations


def _opening_before_enumeration(task: Task, limits: Limits) -> float | None:
    """None unless every order can be tried. Else the share of the limits to evolve for first.

    That opening leaves a good front if the enumeration is cancelled, or slower than expected.
    """
    free = task.constraints.free
    if not 2 <= len(free) <= _MOST_ENUMERATED:
        return 0.0 if len(free) < 2 else None
    orders = math.factorial(len(free))
    rows = orders * (len(task.simple) - int(free[-2]))
    evaluations, seconds = limits.evaluations or UNLIMITED, limits.seconds
    if rows <= _INSTANT_ROWS:
        return 0.0 if orders <= evaluations else None
    needed = _OPENING_SECONDS + rows * task.line.cells.shape[1] * _SECONDS_PER_ROW
    if orders + 2 * _OPENING_EVALUATIONS > evaluations or needed > (math.inf if seconds is None else seconds):
        return None
    return _OPENING_EVALUATIONS / evaluations if limits.evaluations else _OPENING_SECONDS / (seconds or 1.0)


def _finishing_seconds(task: Task) -> float:
    """A generous guess at what re-scoring and reporting the front will take."""
    blocks, stations, _ = task.tables.times.shape
    plans = 1 if task.is_makespan_only else min(task.front_capacity, blocks**2)
    return float(blocks * (stations + 1)) * (plans * _SECONDS_PER_EVENT + _SECONDS_PER_PLAIN_EVENT)


def _epochs(task: Task, limits: Limits, threads: int) -> int:
    """Threads pool their fronts between epochs, which a short search has no time for."""
    if threads == 1 or task.is_makespan_only:
        return 1
    by_time = (limits.seconds or 0.0) / _EPOCH_SECONDS
    wanted = by_time if limits.evaluations is None else limits.evaluations // (threads * _EPOCH_EVALUATIONS)
    return max(1, int(min(wanted, _MOST_EPOCHS)))


def _new_islands(task: Task, limits: Limits, options: Options, threads: int) -> list[Island]:
    survivors, children = evolution.POPULATION, 1
    if options.as_published:
        survivors, children, threads = paper.POPULATION, paper.POPULATION, min(threads, paper.RUNS)
    shares = [UNLIMITED] * threads
    if limits.evaluations is not None:
        total = int(min(limits.evaluations, UNLIMITED))
        shares = [(total + threads - 1 - thread) // threads for thread in range(threads)]
    return [
        task.new_island(
            new_population(survivors, children, len(task.simple)),
            options.seed,
            thread,
            evaluations=shares[thread],
        )
        for thread in range(threads)
    ]
