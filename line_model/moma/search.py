"""One search, from a problem to its front."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from line_model.moma import tuning
from line_model.moma.algorithm import strategies
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import Island
from line_model.moma.algorithm.population import new_population
from line_model.moma.algorithm.warm_start import read_warm_start, spread_of
from line_model.moma.archive import share
from line_model.moma.evaluation.front import exact_front
from line_model.moma.evaluation.lane_orders import MOST_BLOCKS
from line_model.moma.runtime.limits import Limits
from line_model.moma.runtime.stopping import UNLIMITED
from line_model.moma.runtime.threads import SearchThreads
from line_model.objectives import Score
from line_model.problem import Problem


@dataclass(frozen=True)
class Options:
    """How to search."""

    seed: int
    threads: int
    date_guard: bool
    as_published: bool
    has_makespan_kernels: bool


def search(
    problem: Problem, limits: Limits, options: Options, warm_start: Iterable[Sequence[str]]
) -> tuple[list[Score], int]:
    """The front of a problem with at least one block, and the number of evaluations made."""
    instance = Instance.of(problem, options.date_guard)
    given = read_warm_start(problem, warm_start, instance)
    warm_orders = spread_of(given, instance.front_capacity)
    prelude = _prelude_before_enumeration(instance, limits)
    if prelude and options.as_published:
        prelude = None
    islands = _new_islands(instance, limits, options, threads=options.threads if prelude is None else 1)
    with SearchThreads(
        limits, [island.workspace.budget for island in islands], _finishing_seconds(instance)
    ) as workers:
        if prelude is not None:
            strategies.run_enumeration(instance, islands[0], workers, warm_orders, prelude)
        elif options.as_published:
            strategies.run_as_published(instance, islands, workers, warm_orders)
        else:
            epochs = 1 if instance.is_makespan_only else count_epochs(limits, len(islands))
            makespan_ends = _makespan_ends(instance, options)
            strategies.run_moma(instance, islands, workers, warm_orders, epochs, makespan_ends)
    archive = share([island.workspace.archive for island in islands])
    # The warm start goes round the search too, which may have stopped before reading it, or thinned it out.
    orders = np.vstack([instance.simple, instance.present, archive.orders[: archive.state["size"]], given])
    bar = instance.simple_figures if options.date_guard else None
    return exact_front(problem, instance.tables, orders, bar), workers.evaluations


def _prelude_before_enumeration(instance: Instance, limits: Limits) -> float | None:
    """None unless every order can be tried. Else the share of the limits to breed for first.

    That prelude leaves a good front if the enumeration is cancelled, or slower than expected.
    """
    free = instance.constraints.free
    if not 2 <= len(free) <= tuning.MOST_ENUMERATED:
        return 0.0 if len(free) < 2 else None
    orders = math.factorial(len(free))
    rows = orders * (len(instance.simple) - int(free[-2]))
    evaluations, seconds = limits.evaluations or UNLIMITED, limits.seconds
    if rows <= tuning.INSTANT_ROWS:
        return 0.0 if orders <= evaluations else None
    per_row = tuning.SECONDS_PER_ROW * (tuning.BUFFERED_SLOWDOWN if instance.has_buffers else 1.0)
    needed = tuning.PRELUDE_SECONDS + rows * instance.packed.cells.shape[1] * per_row
    if orders + 2 * tuning.PRELUDE_EVALUATIONS > evaluations or needed > (
        math.inf if seconds is None else seconds
    ):
        return None
    return (
        tuning.PRELUDE_EVALUATIONS / evaluations
        if limits.evaluations
        else tuning.PRELUDE_SECONDS / (seconds or 1.0)
    )


def _finishing_seconds(instance: Instance) -> float:
    """A generous guess at what re-scoring and reporting the front will take."""
    blocks, stations, _ = instance.tables.times.shape
    plans = 1 if instance.is_makespan_only else min(instance.front_capacity, blocks**2)
    return float(plans * blocks * (stations + 1) * tuning.SECONDS_PER_EVENT)


def count_epochs(limits: Limits, threads: int) -> int:
    """Threads pool their fronts between epochs, which a short search has no time for."""
    if threads == 1:
        return 1
    by_time = (limits.seconds or 0.0) / tuning.EPOCH_SECONDS
    wanted = (
        by_time if limits.evaluations is None else limits.evaluations // (threads * tuning.EPOCH_EVALUATIONS)
    )
    return max(1, int(min(wanted, tuning.MOST_EPOCHS)))


def _makespan_ends(instance: Instance, options: Options) -> float:
    """How much of the search goes to the makespan evaluator. It sees expected times and small buffers."""
    if not (instance.is_makespan_only and options.has_makespan_kernels):
        return 0.0
    times, places = instance.tables.times, instance.tables.places
    if instance.has_buffers and len(times) > MOST_BLOCKS:
        return 0.0
    may_fill = (places > tuning.MAKESPAN_PLACES) & (places < min(tuning.AMPLE_PLACES, len(times)))
    is_exact = (times == times[..., :1]).all() and not may_fill.any()
    return tuning.CRISP_MAKESPAN_ENDS if is_exact else tuning.FUZZY_MAKESPAN_ENDS


def evaluation_shares(limits: Limits, threads: int) -> list[int]:
    """The most evaluations that each thread may make."""
    if limits.evaluations is None:
        return [UNLIMITED] * threads
    total = int(min(limits.evaluations, UNLIMITED))
    return [(total + threads - 1 - thread) // threads for thread in range(threads)]


def _new_islands(instance: Instance, limits: Limits, options: Options, threads: int) -> list[Island]:
    survivors, children = tuning.POPULATION, 1
    if options.as_published:
        survivors, children, threads = (
            tuning.PAPER_POPULATION,
            tuning.PAPER_POPULATION,
            min(threads, tuning.PAPER_RUNS),
        )
    shares = evaluation_shares(limits, threads)
    return [
        instance.new_island(
            new_population(survivors, children, len(instance.simple)),
            options.seed,
            thread,
            evaluations=shares[thread],
        )
        for thread in range(threads)
    ]
