"""MOMA with only the parts that the paper describes."""

from line_model.compiled.jit import copy, entry
from line_model.compiled.rng import random_below, uniform
from line_model.moma import tuning
from line_model.moma.algorithm.island import Island, breed
from line_model.moma.algorithm.population import add, binary_tournament
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.point import Point, read_point
from line_model.moma.operators.construction import insert_best
from line_model.moma.operators.repair import repair
from line_model.moma.runtime.stopping import spend


@entry
def breed_as_published(island: Island, until: float) -> None:
    """One run. Its local search tries a random block at every place, and keeps a place that dominates."""
    workspace, population, child = island.workspace, island.population, island.child
    rng, evaluator = workspace.rng, workspace.evaluator
    while spend(workspace.budget, until):
        mother = population.orders[binary_tournament(population, rng)]
        breed(
            population,
            rng,
            mother,
            child,
            workspace.seen,
            tuning.PAPER_CROSSOVER_RATE,
            tuning.PAPER_MUTATION_RATE,
        )
        if not repair(workspace.constraints, island.repair, child):
            copy(mother, child)
        offer(workspace.archive, child, set_current(evaluator, child))
        if uniform(rng) < tuning.PAPER_LOCAL_SEARCH_RATE:
            insert_best(
                workspace,
                random_below(rng, len(workspace.constraints.free)),
                Point(0.0, 0.0, 0.0, 0.0),
                until,
            )
        add(population, evaluator.current.order, read_point(evaluator.state))
