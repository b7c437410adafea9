"""One half of the kernels, compiled into the cache by a process of its own. See `startup.py`."""

import os
import sys
import threading

import numpy as np

from line_model.moma.construction import fit_profile
from line_model.moma.enumeration import try_all_orders
from line_model.moma.evolution import evolve, evolve_makespan
from line_model.moma.island import insert_newcomers, settle
from line_model.moma.paper import evolve_as_published
from line_model.moma.pareto_search import explore_front
from line_model.moma.point import Point
from line_model.moma.population import new_population
from line_model.moma.startup import sample_problem
from line_model.moma.task import Task


def compile_half(half: int) -> None:
    """The halves take about as long, and share few kernels. With no budget, each call only compiles."""
    task = Task.of(sample_problem(9, None), date_guard=True)
    order, flow = task.simple.copy(), task.new_flow()
    island = task.new_island(new_population(2, 1, len(order)), seed=0, thread=0, evaluations=0)
    searcher = island.searcher
    if half == 0:
        evolve(island, 1.0)
        explore_front(searcher, 1.0)
        settle(island, np.array([order]), 1.0)
        try_all_orders(searcher, order)
    else:
        evolve_makespan(island, flow, 1.0)
        fit_profile(flow, order, searcher.budget)
        evolve_as_published(island, 1.0)
        insert_newcomers(searcher, order, order[:0], Point(0.0, 0.0, 0.0, 0.0), 1.0)


def _end_with_the_parent() -> None:
    """Standard input is a pipe from it, which closes however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    compile_half(int(sys.argv[1]))
    os._exit(0)
