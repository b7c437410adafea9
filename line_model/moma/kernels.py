"""Getting the search's kernels ready, part by part. With no budget, a call only compiles or loads."""

import numpy as np

from line_model.moma import search  # noqa: F401  (so that the first search spends no time on imports)
from line_model.moma.algorithm.enumeration import try_all_orders
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import Island, add_orders, insert_newcomers
from line_model.moma.algorithm.memetic import breed_and_anneal
from line_model.moma.algorithm.memetic_makespan import breed_and_anneal_makespan
from line_model.moma.algorithm.paper import breed_as_published
from line_model.moma.algorithm.population import new_population
from line_model.moma.algorithm.warm_start import read_warm_start
from line_model.moma.archive import merge
from line_model.moma.evaluation.lane_orders import new_lane_orders
from line_model.moma.evaluation.point import Point
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.construction import profile_fitting_neh
from line_model.moma.operators.lane_annealing import anneal_lanes
from line_model.moma.operators.pareto_local_search import pareto_local_search
from line_model.moma.runtime.stopping import progress
from line_model.moma.samples import sample_problem

_PROBLEM = sample_problem(9, None)
_NO_WEIGHTS = Point(0.0, 0.0, 0.0, 0.0)


def load_annealing() -> None:
    """The memetic loop, which takes about as long to compile as all that `load_operators` does."""
    breed_and_anneal(_sample()[1], 1.0)


def load_operators() -> None:
    """The rest of what every search may need."""
    instance, island = _sample()
    workspace, order = island.workspace, instance.simple.copy()
    progress(workspace.budget)
    read_warm_start(_PROBLEM, [["0"]], instance)
    add_orders(island, np.array([order]), 1.0)
    profile_fitting_neh(instance.new_makespan_tables(), order, workspace.budget)
    insert_newcomers(workspace, order, order[:0], _NO_WEIGHTS, 1.0)
    pareto_local_search(workspace, 1.0)
    try_all_orders(workspace, order)
    merge(workspace.archive, workspace.archive)


def load_makespan() -> None:
    """The faster searches, with and without buffers, for problems in which only makespan counts."""
    instance, island = _sample()
    breed_and_anneal_makespan(island, instance.new_makespan_tables(), 1.0)
    lanes, workspace = new_lane_orders(instance.tables, 1.0), island.workspace
    anneal_lanes(lanes, instance.simple, Cooling(1.0, 1.0, 1.0, 0.0), workspace.rng, workspace.budget)


def load_paper() -> None:
    """The paper's own algorithm."""
    breed_as_published(_sample()[1], 1.0)


def _sample() -> tuple[Instance, Island]:
    instance = Instance.of(_PROBLEM, date_guard=True)
    return instance, instance.new_island(new_population(2, 1, 9), seed=0, thread=0, evaluations=0)
