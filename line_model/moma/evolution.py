"""The memetic loop: breed a child, anneal it under weights of its own, and let it compete."""

from line_model.moma.annealing import Cooling, anneal
from line_model.moma.archive import Archive, cheapest, extent, offer
from line_model.moma.budget import progress, spend
from line_model.moma.chance import exponential, uniform
from line_model.moma.flow import Flow
from line_model.moma.flow_annealing import anneal_makespan
from line_model.moma.island import Island, breed
from line_model.moma.jit import Record, entry, inlined
from line_model.moma.point import Point, read_point
from line_model.moma.population import add, tournament
from line_model.moma.repair import repair
from line_model.moma.walk import begin

POPULATION = 12
_CROSSOVER_RATE = 0.5
_MUTATION_RATE = 0.2
_LEAST_SPREAD = 0.02
_HOT = 0.3
_MILD = 0.3
_SHARE = 0.05
_OPENING = 0.3
_OPENING_HEAT = 0.5
_OPENING_SHARE = 0.1
_TRIALS = 100.0
_FLOW_SHARE = 0.3
_FLOW_HOT = 0.1
_FLOW_REHEAT = 0.05
_FLOW_OPENING = 0.0
_FLOW_TRIALS = 100.0


@entry
def evolve(island: Island, until: float) -> None:
    """Breed and improve children until progress reaches `until`."""
    searcher, population, child = island.searcher, island.population, island.child
    archive, dice, walk = searcher.archive, searcher.dice, searcher.walk
    while spend(searcher.budget, until):
        now = progress(searcher.budget)
        weights = _draw_weights(archive, dice, walk.line.typical_time)
        if archive.state.size > 0:
            mother = archive.orders[cheapest(archive, weights)]
        else:
            mother = population.orders[tournament(population, dice)]
        breed(population, dice, mother, child, searcher.seen, _CROSSOVER_RATE, _MUTATION_RATE)
        repair(searcher.constraints, island.repair, child)
        offer(archive, child, begin(walk, child))
        heat = _HOT * (_MILD / _HOT) ** uniform(dice)
        share = _SHARE
        if now < _OPENING:
            heat, share = _OPENING_HEAT, _OPENING_SHARE
        end = now + share if now + 1.5 * share < until else until
        anneal(searcher, weights, Cooling(heat, _TRIALS * len(searcher.constraints.free) ** 2, end))
        add(population, walk.current.order, read_point(walk.state))


@inlined
def _draw_weights(archive: Archive, dice: Record, typical_time: float) -> Point:
    """A random direction, in terms of the front's own extent."""
    spread = extent(archive)
    return Point(
        exponential(dice) / max(spread.makespan, 0.5 * typical_time),
        exponential(dice) / max(spread.dates, _LEAST_SPREAD),
        exponential(dice) / max(spread.starts, _LEAST_SPREAD),
        0.0,
    )


@entry
def evolve_makespan(island: Island, flow: Flow, until: float) -> None:
    """The same loop for a problem with no dates, no reference and no constraints."""
    searcher, population, child = island.searcher, island.population, island.child
    dice, walk = searcher.dice, searcher.walk
    while spend(searcher.budget, until):
        now = progress(searcher.budget)
        breed(
            population,
            dice,
            population.orders[tournament(population, dice)],
            child,
            searcher.seen,
            _CROSSOVER_RATE,
            _MUTATION_RATE,
        )
        end = now + _FLOW_SHARE if now + 1.5 * _FLOW_SHARE < until else until
        heat = _FLOW_HOT if now < _FLOW_OPENING else _FLOW_REHEAT
        cooling = Cooling(heat, _FLOW_TRIALS * len(child) ** 3, end)
        anneal_makespan(flow, child, walk.trial.order, cooling, dice, searcher.budget)
        point = begin(walk, walk.trial.order)
        offer(searcher.archive, walk.current.order, point)
        add(population, walk.current.order, point)
