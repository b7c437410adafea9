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

_MOST_ENUMERATED = 8  # unpinned blocks: 40,320 orders
_MOST_ENUMERATED_ROWS = 1_000_000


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
    is_tiny = _is_tiny(task, limits)
    islands = _new_islands(task, limits, options, threads=1 if is_tiny else options.threads)
    with Crew(limits, [island.searcher.budget for island in islands]) as crew:
        if is_tiny:
            courses.run_enumeration(task, islands, crew)
        elif options.as_published:
            courses.run_as_published(task, islands, crew, warm_orders)
        else:
            courses.run_moma(task, islands, crew, warm_orders)
    archive = share([island.searcher.archive for island in islands])
    orders = np.vstack([task.simple, task.present, archive.orders[: archive.state["size"]]])
    bar = task.simple_figures if options.date_guard else None
    return exact_front(problem, task.tables, orders, bar), crew.evaluations


def _is_tiny(task: Task, limits: Limits) -> bool:
    free = task.constraints.free
    if not 2 <= len(free) <= _MOST_ENUMERATED:
        return len(free) < 2
    orders, rows_each = math.factorial(len(free)), len(task.simple) - int(free[-2])
    return orders <= (limits.evaluations or UNLIMITED) and orders * rows_each <= _MOST_ENUMERATED_ROWS


def _new_islands(task: Task, limits: Limits, options: Options, threads: int) -> list[Island]:
    survivors, children = evolution.POPULATION, 1
    if options.as_published:
        survivors, children, threads = paper.POPULATION, paper.POPULATION, min(threads, paper.RUNS)
    evaluations = min(limits.evaluations or UNLIMITED, UNLIMITED)
    return [
        task.new_island(
            new_population(survivors, children, len(task.simple)),
            options.seed,
            thread,
            evaluations=(evaluations + threads - 1 - thread) // threads,
        )
        for thread in range(threads)
    ]
