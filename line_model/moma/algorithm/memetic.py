"""The memetic loop: breed a child, anneal it under weights of its own, and let it compete.

Some children are annealed from end to end, and the others in one window. What they gain is then crossed into
other members of the archive.
"""

from line_model.compiled.jit import Array, Record, copy, entry, inlined, int64
from line_model.compiled.rng import exponential, random_below, uniform
from line_model.moma import tuning
from line_model.moma.algorithm.island import Island, breed
from line_model.moma.algorithm.population import add, binary_tournament
from line_model.moma.archive import Archive, cheapest, extent
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.point import Point, read_point
from line_model.moma.operators.annealing import Cooling, anneal
from line_model.moma.operators.moves import Window, window_of
from line_model.moma.operators.recombination import partition_crossover
from line_model.moma.operators.repair import repair
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import charge, pace, progress


def breed_and_anneal(island: Island, until: float) -> None:
    """Breed and improve children until progress reaches `until`."""
    _anneal_or_breed(island, Window(0, 0), Point(0.0, 0.0, 0.0, 0.0), Cooling(0.0, 0.0, float(until), 0.0))


def anneal_child(island: Island, window: Window, weights: Point, cooling: Cooling) -> None:
    """Anneal that window of the island's `child`, once. The result is the evaluator's current order."""
    _anneal_or_breed(island, window, weights, cooling)


@entry
def _anneal_or_breed(island: Island, window: Window, weights: Point, cooling: Cooling) -> None:
    """One entry serves both, because each entry gets its own copy of the anneal, which is slow to compile."""
    if window.stop > window.start:
        anneal(island.workspace, island.child, window, weights, cooling)
    else:
        _breed_and_anneal(island, cooling.until)


@inlined
def _breed_and_anneal(island: Island, until: float) -> None:
    workspace, population, child = island.workspace, island.population, island.child
    archive, rng, evaluator, budget = workspace.archive, workspace.rng, workspace.evaluator, workspace.budget
    while progress(budget) < until:
        charge(budget, len(child) * tuning.ROW_EVALUATIONS)
        spread, spent = extent(archive), budget.evaluations
        weights = draw_weights(spread, rng, evaluator.packed.typical_time)
        if archive.state.size > 0 and uniform(rng) < tuning.MOTHERS_FROM_ARCHIVE:
            mother = archive.orders[choose_member(archive, weights, tuning.RANDOM_MOTHERS, rng)]
        else:
            mother = population.orders[binary_tournament(population, rng)]
        if progress(budget) < tuning.OPENING_ENDS or uniform(rng) < tuning.WHOLE_ORDER_RATE:
            breed(population, rng, mother, child, workspace.seen, tuning.CROSSOVER_RATE, tuning.MUTATION_RATE)
            if not repair(workspace.constraints, island.repair, child):
                copy(mother, child)
            window, cooling = _plan_whole_anneal(workspace.constraints.free, rng, budget, until)
        else:
            copy(mother, child)
            window, cooling = _plan_window_anneal(workspace.constraints.free, rng, until)
        anneal(workspace, child, window, weights, cooling)
        copy(evaluator.current.order, child)
        add(population, child, read_point(evaluator.state))
        _spread_gains(
            workspace, child, weights, spread, tuning.RECOMBINATION * (budget.evaluations - spent), until
        )


@inlined
def choose_member(archive: Archive, weights: Point, random_rate: float, rng: Record) -> int:
    """The best for these weights, or one at random: no weights favour a member in a hollow of the front."""
    if uniform(rng) < random_rate:
        return random_below(rng, archive.state.size)
    return cheapest(archive, weights)


@inlined
def _spread_gains(
    workspace: Workspace, donor: Array, weights: Point, spread: Point, evaluations: float, until: float
) -> None:
    """Cross the donor into members of the archive. Now and then a member becomes the donor."""
    archive, rng, budget = workspace.archive, workspace.rng, workspace.budget
    goal = budget.evaluations + evaluations
    while budget.evaluations < goal and archive.state.size > 0 and progress(budget) < until:
        charge(budget, tuning.CHOICE_EVALUATIONS + len(donor) * tuning.TIMING_EVALUATIONS)
        receiver = choose_member(archive, weights, tuning.RANDOM_RECEIVERS, rng)
        set_current(workspace.evaluator, archive.orders[receiver])
        partition_crossover(workspace, donor, weights, until)
        weights = draw_weights(spread, rng, workspace.evaluator.packed.typical_time)
        if uniform(rng) < tuning.NEW_DONOR_RATE:
            copy(archive.orders[random_below(rng, archive.state.size)], donor)


@inlined
def _plan_whole_anneal(free: Array, rng: Record, budget: Record, until: float) -> tuple[Window, Cooling]:
    """A few long, hot anneals find the right region, and milder ones then spread over the front."""
    now, blocks = progress(budget), len(free)
    heat, share = between(tuning.LOWEST_HEAT, tuning.HIGHEST_HEAT, rng), tuning.ANNEAL_SHARE
    if now < tuning.OPENING_ENDS:
        heat, share = tuning.OPENING_HEAT, tuning.OPENING_SHARE
    per_sweep = blocks * pace(budget)
    share = max(share, tuning.FEWEST_SWEEPS * per_sweep)
    # An anneal that is short for its number of blocks could not undo much heat.
    heat *= min(1.0, share / per_sweep / tuning.FULL_SWEEPS) ** 0.5
    ends = now + share if now + 1.5 * share < until else until
    return window_of(free, int64(0), blocks), Cooling(
        heat, tuning.MOST_TRIALS * blocks**2, ends, tuning.LEAST_PENALTY
    )


@inlined
def _plan_window_anneal(free: Array, rng: Record, until: float) -> tuple[Window, Cooling]:
    """A window is drawn as if it could hang over either end, or the ends would seldom be in one."""
    length = min(len(free), int(between(tuning.SHORTEST_WINDOW, tuning.LONGEST_WINDOW, rng)))
    room, overhang = len(free) - length, length // 4
    first = min(max(random_below(rng, room + 1 + 2 * overhang) - overhang, 0), room)
    heat = between(tuning.LOWEST_WINDOW_HEAT, tuning.HIGHEST_WINDOW_HEAT, rng)
    return window_of(free, first, length), Cooling(
        heat, tuning.WINDOW_TRIALS * length**2, until, tuning.LEAST_PENALTY
    )


@inlined
def between(least: float, most: float, rng: Record) -> float:
    """Evenly on a logarithmic scale."""
    return float(least * (most / least) ** uniform(rng))


@inlined
def draw_weights(spread: Point, rng: Record, typical_time: float) -> Point:
    """A random direction, in terms of the front's own extent."""
    return Point(
        exponential(rng) ** tuning.WEIGHT_POWER / max(spread.makespan, 0.5 * typical_time),
        exponential(rng) ** tuning.WEIGHT_POWER / max(spread.aicd_cost, tuning.LEAST_SPREAD),
        exponential(rng) ** tuning.WEIGHT_POWER / max(spread.aiss_cost, tuning.LEAST_SPREAD),
        0.0,
    )
