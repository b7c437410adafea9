"""The memetic loop: breed a child, anneal it under weights of its own, and let it compete."""

from line_model.compiled.jit import Record, entry, inlined
from line_model.compiled.rng import exponential, uniform
from line_model.moma import tuning
from line_model.moma.algorithm.island import Island, breed
from line_model.moma.algorithm.population import add, binary_tournament
from line_model.moma.archive import Archive, cheapest, extent, offer
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.makespan import MakespanTables
from line_model.moma.evaluation.point import Point, read_point
from line_model.moma.operators.annealing import Cooling, anneal
from line_model.moma.operators.makespan_annealing import anneal_makespan
from line_model.moma.operators.repair import repair
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import pace, progress, spend


@entry
def breed_and_anneal(island: Island, until: float) -> None:
    """Breed and improve children until progress reaches `until`."""
    workspace, population, child = island.workspace, island.population, island.child
    archive, rng, evaluator = workspace.archive, workspace.rng, workspace.evaluator
    while spend(workspace.budget, until):
        weights = _draw_weights(archive, rng, evaluator.packed.typical_time)
        if archive.state.size > 0 and uniform(rng) < tuning.MOTHERS_FROM_ARCHIVE:
            mother = archive.orders[cheapest(archive, weights)]
        else:
            mother = population.orders[binary_tournament(population, rng)]
        breed(population, rng, mother, child, workspace.seen, tuning.CROSSOVER_RATE, tuning.MUTATION_RATE)
        repair(workspace.constraints, island.repair, child)
        offer(archive, child, set_current(evaluator, child))
        anneal(workspace, weights, _plan_cooling(workspace, until))
        add(population, evaluator.current.order, read_point(evaluator.state))


@inlined
def _plan_cooling(workspace: Workspace, until: float) -> Cooling:
    """A few long, hot anneals find the right region, and many mild ones then spread over the front."""
    now, blocks = progress(workspace.budget), len(workspace.constraints.free)
    heat, share = (
        tuning.HIGHEST_HEAT * (tuning.LOWEST_HEAT / tuning.HIGHEST_HEAT) ** uniform(workspace.rng),
        tuning.ANNEAL_SHARE,
    )
    if now < tuning.OPENING_ENDS:
        heat, share = tuning.OPENING_HEAT, tuning.OPENING_SHARE
    per_sweep = blocks * pace(workspace.budget)
    share = max(share, tuning.FEWEST_SWEEPS * per_sweep)
    # An anneal that is short for its number of blocks could not undo much heat.
    heat *= min(1.0, share / per_sweep / tuning.FULL_SWEEPS) ** 0.5
    return Cooling(heat, tuning.MOST_TRIALS * blocks**2, now + share if now + 1.5 * share < until else until)


@inlined
def _draw_weights(archive: Archive, rng: Record, typical_time: float) -> Point:
    """A random direction, in terms of the front's own extent."""
    spread = extent(archive)
    return Point(
        exponential(rng) / max(spread.makespan, 0.5 * typical_time),
        exponential(rng) / max(spread.aicd_cost, tuning.LEAST_SPREAD),
        exponential(rng) / max(spread.aiss_cost, tuning.LEAST_SPREAD),
        0.0,
    )


@entry
def breed_and_anneal_makespan(island: Island, tables: MakespanTables, until: float) -> None:
    """The same loop for a problem with no dates, no reference and no constraints."""
    workspace, population, child = island.workspace, island.population, island.child
    rng, evaluator, blocks = workspace.rng, workspace.evaluator, float(len(child))
    cooling = Cooling(tuning.MAKESPAN_HEAT / blocks**0.5, tuning.MAKESPAN_TRIALS * blocks**6, until)
    while spend(workspace.budget, until):
        mother = population.orders[binary_tournament(population, rng)]
        breed(population, rng, mother, child, workspace.seen, tuning.CROSSOVER_RATE, tuning.MUTATION_RATE)
        anneal_makespan(tables, child, evaluator.trial.order, cooling, rng, workspace.budget)
        point = set_current(evaluator, evaluator.trial.order)
        offer(workspace.archive, evaluator.current.order, point)
        add(population, evaluator.current.order, point)
