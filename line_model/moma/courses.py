"""The three courses that a search can take. Each leaves its result in the islands' archives."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from line_model.moma import paper
from line_model.moma.archive import share
from line_model.moma.budget import progress
from line_model.moma.crew import Crew
from line_model.moma.enumeration import try_all_orders
from line_model.moma.evolution import evolve, evolve_makespan
from line_model.moma.island import Island
from line_model.moma.jit import Array
from line_model.moma.pareto_search import explore_front
from line_model.moma.seeding import seed_population
from line_model.moma.task import Task

_EVOLUTION_ENDS = 0.85
_FLOW_ENDS = 0.99
_ROUGH_FLOW_ENDS = 0.7
_LAST_STEPS = (0.94, 0.98, 1.0)


def run_enumeration(task: Task, island: Island, crew: Crew, warm_start: Array, opening: float) -> None:
    """Evolve for the `opening` share of the limits, and then try every order. It takes one thread."""
    first, free = task.simple.copy(), task.constraints.free
    first[free] = np.sort(first[free])

    def run(_: int) -> None:
        if opening:
            seed_population(task, island, task.new_flow(), warm_start, opening)
            evolve(island, opening)
        try_all_orders(island.searcher, first)

    crew.run(run)


def run_as_published(task: Task, islands: Sequence[Island], crew: Crew, warm_start: Array) -> None:
    """Ten independent runs, dealt out to the threads."""

    def run(thread: int) -> None:
        island, runs = islands[thread], range(thread, paper.RUNS, len(islands))
        for count, number in enumerate(runs, start=1):
            island.population.state["size"] = 0
            seed_population(
                task, island, task.new_flow(), warm_start[number :: paper.RUNS], count / len(runs)
            )
            paper.evolve_as_published(island, count / len(runs))

    crew.run(run)


def run_moma(task: Task, islands: Sequence[Island], crew: Crew, warm_start: Array, epochs: int) -> None:
    """Evolve in epochs, pooling the fronts after each, and finish with Pareto local search."""
    flows = [task.new_flow() for _ in islands]
    flow_ends = _flow_ends(task)

    def seed(thread: int) -> None:
        seed_population(task, islands[thread], flows[thread], warm_start[thread :: len(islands)], 1.0)

    def evolve_until(until: float, thread: int) -> None:
        if flow_ends:
            evolve_makespan(islands[thread], flows[thread], min(until, flow_ends))
        evolve(islands[thread], until)

    def finish(thread: int) -> None:
        island = islands[thread]
        for until in _LAST_STEPS:
            if progress(island.searcher.budget) >= flow_ends:
                explore_front(island.searcher, 1.0)
            evolve_until(until, thread)

    crew.run(seed)
    for epoch in range(1, epochs + 1):
        if not crew.is_done:
            share([island.searcher.archive for island in islands])
            crew.run(partial(evolve_until, _EVOLUTION_ENDS * epoch / epochs))
    if not crew.is_done:
        share([island.searcher.archive for island in islands])
        crew.run(finish)


def _flow_ends(task: Task) -> float:
    """How much of the search goes to the makespan kernel. It sees only expected times."""
    if not task.is_makespan_only:
        return 0.0
    times = task.tables.times
    return _FLOW_ENDS if (times == times[..., :1]).all() else _ROUGH_FLOW_ENDS
