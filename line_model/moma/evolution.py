"""The memetic loop: breed a child, anneal it under weights of its own, and let it compete."""

from line_model.moma.annealing import Cooling, anneal
from line_model.moma.archive import Archive, cheapest, extent, offer
from line_model.moma.budget import pace, progress, spend
from line_model.moma.chance import exponential, uniform
from line_model.moma.flow import Flow
from line_model.moma.flow_annealing import anneal_makespan
from line_model.moma.island import Island, breed
from line_model.moma.jit import Record, entry, inlined
from line_model.moma.point import Point, read_point
from line_model.moma.population import add, tournament
from line_model.moma.repair import repair
from line_model.moma.searcher import Searcher
from line_model.moma.walk import begin

POPULATION = 12
_CROSSOVER_RATE = 0.5
_MUTATION_RATE = 0.2
_MOTHERS_FROM_FRONT = 0.75  # the others win a tournament, as every father does
_LEAST_SPREAD = 0.02

# Shares are of the whole search, and heats as in `Cooling`.
_OPENING = 0.2
_OPENING_HEAT = 1.2
_OPENING_SHARE = 0.03
_HOT, _MILD = 0.28, 0.07
_SHARE = 0.006
_FEWEST_SWEEPS = 40.0
_FULL_SWEEPS = 1000.0
_TRIALS = 100.0  # times the square of the blocks

# For makespan alone. Twenty blocks do best with many short, hot anneals, and a hundred with one mild one.
_FLOW_HEAT = 0.9  # in typical times, over the root of the blocks
_FLOW_TRIALS = 0.01  # times the sixth power of the blocks


@entry
def evolve(island: Island, until: float) -> None:
    """Breed and improve children until progress reaches `until`."""
    searcher, population, child = island.searcher, island.population, island.child
    archive, dice, walk = searcher.archive, searcher.dice, searcher.walk
    while spend(searcher.budget, until):
        weights = _draw_weights(archive, dice, walk.line.typical_time)
        if archive.state.size > 0 and uniform(dice) < _MOTHERS_FROM_FRONT:
            mother = archive.orders[cheapest(archive, weights)]
        else:
            mother = population.orders[tournament(population, dice)]
        breed(population, dice, mother, child, searcher.seen, _CROSSOVER_RATE, _MUTATION_RATE)
        repair(searcher.constraints, island.repair, child)
        offer(archive, child, begin(walk, child))
        anneal(searcher, weights, _plan_cooling(searcher, until))
        add(population, walk.current.order, read_point(walk.state))


@inlined
def _plan_cooling(searcher: Searcher, until: float) -> Cooling:
    """A few long, hot anneals find the right region, and many mild ones then spread over the front."""
    now, blocks = progress(searcher.budget), len(searcher.constraints.free)
    heat, share = _HOT * (_MILD / _HOT) ** uniform(searcher.dice), _SHARE
    if now < _OPENING:
        heat, share = _OPENING_HEAT, _OPENING_SHARE
    per_sweep = blocks * pace(searcher.budget)
    share = max(share, _FEWEST_SWEEPS * per_sweep)
    # An anneal that is short for its number of blocks could not undo much heat.
    heat *= min(1.0, share / per_sweep / _FULL_SWEEPS) ** 0.5
    return Cooling(heat, _TRIALS * blocks**2, now + share if now + 1.5 * share < until else until)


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
    dice, walk, blocks = searcher.dice, searcher.walk, float(len(child))
    cooling = Cooling(_FLOW_HEAT / blocks**0.5, _FLOW_TRIALS * blocks**6, until)
    while spend(searcher.budget, until):
        mother = population.orders[tournament(population, dice)]
        breed(population, dice, mother, child, searcher.seen, _CROSSOVER_RATE, _MUTATION_RATE)
        anneal_makespan(flow, child, walk.trial.order, cooling, dice, searcher.budget)
        point = begin(walk, walk.trial.order)
        offer(searcher.archive, walk.current.order, point)
        add(population, walk.current.order, point)
