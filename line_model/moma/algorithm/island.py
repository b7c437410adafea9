"""One thread's whole search, and the steps that every algorithm takes on it."""

from typing import NamedTuple

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, copy, entry, kernel
from line_model.compiled.rng import uniform
from line_model.moma.algorithm.population import Population, add, binary_tournament
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.point import Point
from line_model.moma.operators.construction import insert_best
from line_model.moma.operators.crossover import linear_order_crossover
from line_model.moma.operators.mutation import insertion_mutation
from line_model.moma.operators.repair import Repair, repair
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import spend


@bundle
class Island(NamedTuple):
    """A population with its local search."""

    workspace: Workspace
    population: Population
    repair: Repair
    child: Array


@entry
def add_orders(island: Island, orders: Array, until: float) -> None:
    """Add those of these orders that can be repaired to the archive and the population."""
    workspace = island.workspace
    for index in range(len(orders)):
        if not spend(workspace.budget, until):
            return
        copy(orders[index], island.child)
        if not repair(workspace.constraints, island.repair, island.child):
            continue
        point = set_current(workspace.evaluator, island.child)
        offer(workspace.archive, island.child, point)
        if index % (1 + len(orders) // len(island.population.members)) == 0:
            add(island.population, island.child, point)


@entry
def insert_newcomers(
    workspace: Workspace, order: Array, newcomers: Array, weights: Point, until: float
) -> None:
    """Give each newcomer in turn its best place in a feasible order, which is changed in place."""
    free, current = workspace.constraints.free, workspace.evaluator.current.order
    set_current(workspace.evaluator, order)
    for block in newcomers:
        for place in range(len(free)):
            if current[free[place]] == block:
                insert_best(workspace, place, weights, until)
                break
    copy(current, order)


@kernel
def breed(
    population: Population,
    rng: Record,
    mother: Array,
    child: Array,
    seen: Array,
    crossover_rate: float,
    mutation_rate: float,
) -> None:
    """Make a child of this mother and a father chosen by tournament."""
    if uniform(rng) < crossover_rate:
        linear_order_crossover(
            rng, mother, population.orders[binary_tournament(population, rng)], child, seen
        )
    else:
        copy(mother, child)
    if uniform(rng) < mutation_rate:
        insertion_mutation(rng, child)
