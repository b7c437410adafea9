"""MOMA with only the parts that the paper describes."""

from line_model.moma.archive import offer
from line_model.moma.budget import spend
from line_model.moma.chance import below, uniform
from line_model.moma.construction import insert_best
from line_model.moma.island import Island, breed
from line_model.moma.jit import entry
from line_model.moma.point import Point, read_point
from line_model.moma.population import add, tournament
from line_model.moma.repair import repair
from line_model.moma.walk import begin

RUNS = 10
POPULATION = 30
_CROSSOVER_RATE = 0.9
_MUTATION_RATE = 0.5
_LOCAL_SEARCH_RATE = 0.5


@entry
def evolve_as_published(island: Island, until: float) -> None:
    """One run. Its local search tries a random block at every place, and keeps a place that dominates."""
    searcher, population, child = island.searcher, island.population, island.child
    dice, walk = searcher.dice, searcher.walk
    while spend(searcher.budget, until):
        mother = population.orders[tournament(population, dice)]
        breed(population, dice, mother, child, searcher.seen, _CROSSOVER_RATE, _MUTATION_RATE)
        repair(searcher.constraints, island.repair, child)
        offer(searcher.archive, child, begin(walk, child))
        if uniform(dice) < _LOCAL_SEARCH_RATE:
            insert_best(
                searcher, below(dice, len(searcher.constraints.free)), Point(0.0, 0.0, 0.0, 0.0), until
            )
        add(population, walk.current.order, read_point(walk.state))
