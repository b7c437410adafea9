"""One half of the kernels, compiled into the cache by a process of its own. See `line_model.startup`."""

import os
import sys
import threading

import numpy as np

from line_model.moma.algorithm.enumeration import try_all_orders
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import add_orders, insert_newcomers
from line_model.moma.algorithm.memetic import breed_and_anneal, breed_and_anneal_makespan
from line_model.moma.algorithm.paper import breed_as_published
from line_model.moma.algorithm.population import new_population
from line_model.moma.evaluation.point import Point
from line_model.moma.operators.construction import profile_fitting_neh
from line_model.moma.operators.pareto_local_search import pareto_local_search
from line_model.moma.samples import sample_problem


def compile_half(half: int) -> None:
    """The halves take about as long, and share few kernels. With no budget, each call only compiles."""
    instance = Instance.of(sample_problem(9, None), date_guard=True)
    order, tables = instance.simple.copy(), instance.new_makespan_tables()
    island = instance.new_island(new_population(2, 1, len(order)), seed=0, thread=0, evaluations=0)
    workspace = island.workspace
    if half == 0:
        breed_and_anneal(island, 1.0)
        pareto_local_search(workspace, 1.0)
        add_orders(island, np.array([order]), 1.0)
        try_all_orders(workspace, order)
    else:
        breed_and_anneal_makespan(island, tables, 1.0)
        profile_fitting_neh(tables, order, workspace.budget)
        breed_as_published(island, 1.0)
        insert_newcomers(workspace, order, order[:0], Point(0.0, 0.0, 0.0, 0.0), 1.0)


def _end_with_the_parent() -> None:
    """Standard input is a pipe from it, which closes however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    compile_half(int(sys.argv[1]))
    os._exit(0)
