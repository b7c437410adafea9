"""The three strategies of a search. Each leaves its result in the islands' archives."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from line_model.compiled.jit import Array
from line_model.moma import tuning
from line_model.moma.algorithm import paper
from line_model.moma.algorithm.buffered_makespan import anneal_buffered_makespan
from line_model.moma.algorithm.enumeration import try_all_orders
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import Island
from line_model.moma.algorithm.memetic import breed_and_anneal
from line_model.moma.algorithm.memetic_makespan import breed_and_anneal_makespan
from line_model.moma.algorithm.seeding import mend_lateness, seed_population
from line_model.moma.archive import share
from line_model.moma.operators.pareto_local_search import pareto_local_search
from line_model.moma.runtime.stopping import progress
from line_model.moma.runtime.threads import SearchThreads


def run_enumeration(
    instance: Instance, island: Island, workers: SearchThreads, warm_start: Array, prelude: float
) -> None:
    """Breed for the `prelude` share of the limits, and then try every order. It takes one thread."""
    first, free = instance.simple.copy(), instance.constraints.free
    first[free] = np.sort(first[free])

    def run(_: int) -> None:
        if prelude:
            seed_population(instance, island, instance.new_makespan_tables(), warm_start, prelude)
            breed_and_anneal(island, prelude)
        try_all_orders(island.workspace, first)

    workers.run(run)


def run_as_published(
    instance: Instance, islands: Sequence[Island], workers: SearchThreads, warm_start: Array
) -> None:
    """Ten independent runs, dealt out to the threads."""

    def run(thread: int) -> None:
        island, runs = islands[thread], range(thread, tuning.PAPER_RUNS, len(islands))
        for count, number in enumerate(runs, start=1):
            island.population.state["size"] = 0
            seed_population(
                instance,
                island,
                instance.new_makespan_tables(),
                warm_start[number :: tuning.PAPER_RUNS],
                count / len(runs),
            )
            paper.breed_as_published(island, count / len(runs))

    workers.run(run)


def run_moma(
    instance: Instance,
    islands: Sequence[Island],
    workers: SearchThreads,
    warm_start: Array,
    epochs: int,
    makespan_ends: float,
) -> None:
    """Breed in epochs, pooling the fronts after each, and finish with Pareto local search.

    Up to the share `makespan_ends`, children are annealed by the makespan evaluator.
    """
    makespan_tables = [instance.new_makespan_tables() for _ in islands]
    phases = tuning.MAKESPAN_PHASES if makespan_ends else (tuning.MEMETIC_ENDS, *tuning.LAST_STEPS)
    memetic_ends, *last_steps = phases

    def seed(thread: int) -> None:
        island, orders = islands[thread], warm_start[thread :: len(islands)]
        if len(orders):
            mend_lateness(instance, island, orders[0])
        seed_population(instance, island, makespan_tables[thread], orders, 1.0)

    def breed_until(until: float, thread: int) -> None:
        if makespan_ends and instance.has_buffers:
            anneal_buffered_makespan(instance, islands[thread], makespan_ends)
        elif makespan_ends:
            breed_and_anneal_makespan(islands[thread], makespan_tables[thread], min(until, makespan_ends))
        breed_and_anneal(islands[thread], until)

    def finish(thread: int) -> None:
        island = islands[thread]
        for until in last_steps:
            if progress(island.workspace.budget) >= makespan_ends:
                pareto_local_search(island.workspace, 1.0)
            breed_until(until, thread)

    workers.run(seed)
    for epoch in range(1, epochs + 1):
        if not workers.is_done:
            share([island.workspace.archive for island in islands])
            workers.run(partial(breed_until, memetic_ends * epoch / epochs))
    if not workers.is_done:
        share([island.workspace.archive for island in islands])
        workers.run(finish)
