"""One thread's whole search, and the steps that every algorithm takes on it."""

from typing import NamedTuple

from line_model.moma.archive import offer
from line_model.moma.budget import spend
from line_model.moma.chance import uniform
from line_model.moma.construction import insert_best
from line_model.moma.jit import Array, Record, copy, entry, kernel
from line_model.moma.point import Point
from line_model.moma.population import Population, add, tournament
from line_model.moma.repair import Repair, repair
from line_model.moma.searcher import Searcher
from line_model.moma.variation import crossover, mutate
from line_model.moma.walk import begin


class Island(NamedTuple):
    """A population with its local search."""

    searcher: Searcher
    population: Population
    repair: Repair
    child: Array


@entry
def settle(island: Island, orders: Array, until: float) -> None:
    """Repair these orders, and add them to the archive and the population."""
    searcher = island.searcher
    for index in range(len(orders)):
        if not spend(searcher.budget, until):
            return
        copy(orders[index], island.child)
        repair(searcher.constraints, island.repair, island.child)
        point = begin(searcher.walk, island.child)
        offer(searcher.archive, island.child, point)
        if index % (1 + len(orders) // len(island.population.members)) == 0:
            add(island.population, island.child, point)


@entry
def insert_newcomers(
    searcher: Searcher, order: Array, newcomers: Array, weights: Point, until: float
) -> None:
    """Give each newcomer in turn its best place in a feasible order, which is changed in place."""
    free, current = searcher.constraints.free, searcher.walk.current.order
    begin(searcher.walk, order)
    for block in newcomers:
        for place in range(len(free)):
            if current[free[place]] == block:
                insert_best(searcher, place, weights, until)
                break
    copy(current, order)


@kernel
def breed(
    population: Population,
    dice: Record,
    mother: Array,
    child: Array,
    seen: Array,
    crossover_rate: float,
    mutation_rate: float,
) -> None:
    """Make a child of this mother and a father chosen by tournament."""
    if uniform(dice) < crossover_rate:
        crossover(dice, mother, population.orders[tournament(population, dice)], child, seen)
    else:
        copy(mother, child)
    if uniform(dice) < mutation_rate:
        mutate(dice, child)
