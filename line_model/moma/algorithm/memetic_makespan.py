"""The memetic loop for a problem in which only makespan counts."""

from line_model.compiled.jit import entry
from line_model.moma import tuning
from line_model.moma.algorithm.island import Island, breed
from line_model.moma.algorithm.population import add, binary_tournament
from line_model.moma.archive import offer
from line_model.moma.evaluation.incremental import set_current
from line_model.moma.evaluation.makespan import MakespanTables
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.makespan_annealing import anneal_makespan
from line_model.moma.runtime.stopping import spend


@entry
def breed_and_anneal_makespan(island: Island, tables: MakespanTables, until: float) -> None:
    """Breed and improve children until progress reaches `until`. There are no dates or rules to keep."""
    workspace, population, child = island.workspace, island.population, island.child
    rng, evaluator, blocks = workspace.rng, workspace.evaluator, float(len(child))
    cooling = Cooling(tuning.MAKESPAN_HEAT / blocks**0.5, tuning.MAKESPAN_TRIALS * blocks**6, until, 0.0)
    while spend(workspace.budget, until):
        mother = population.orders[binary_tournament(population, rng)]
        breed(
            population,
            rng,
            mother,
            child,
            workspace.seen,
            tuning.MAKESPAN_CROSSOVER_RATE,
            tuning.MUTATION_RATE,
        )
        anneal_makespan(tables, child, evaluator.trial.order, cooling, rng, workspace.budget)
        point = set_current(evaluator, evaluator.trial.order)
        offer(workspace.archive, evaluator.current.order, point)
        add(population, evaluator.current.order, point)
