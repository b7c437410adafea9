"""pymoo's NSGA-II, given what our search has: a compiled evaluator, the same first plans and an archive."""

import time

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover

from line_model.compiled.jit import BLOCK
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.population import new_population
from line_model.moma.algorithm.seeding import seed_population
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.runtime.stopping import UNLIMITED

POPULATION = 100


class Rescheduling(Problem):
    """The three objectives, with the date guard as two constraints. Remembers the best of all it scores."""

    def __init__(self, instance):
        blocks = len(instance.simple)
        super().__init__(n_var=blocks, n_obj=3, n_ieq_constr=2, xl=0, xu=blocks - 1, vtype=int)
        self.instance = instance
        self.found = []

    def _evaluate(self, orders, out, *args, **kwargs):
        figures = score_exactly(self.instance.tables, np.ascontiguousarray(orders, BLOCK))
        makespan = figures["makespan"] @ [0.25, 0.5, 0.25]
        guarded = ("urgent_lateness", "worst_lateness")
        out["F"] = np.column_stack([makespan, -figures["aicd"], -figures["aiss"]])
        out["G"] = np.column_stack([figures[name] - self.instance.simple_figures[name] for name in guarded])
        self.found.append(out["F"][(out["G"] <= 0).all(axis=1)])
        if len(self.found) > 200:
            self.found = [self.front()]

    def front(self):
        return moocore.filter_dominated(np.vstack(self.found))


class Insertion(Mutation):
    """Move one block, as the paper does. pymoo's own mutation reverses a slice, which wrecks due dates."""

    def _do(self, problem, orders, *args, random_state=None, **kwargs):
        mutated = orders.tolist()
        for order, (source, target) in zip(
            mutated, random_state.integers(problem.n_var, size=(len(orders), 2)), strict=True
        ):
            order.insert(target, order.pop(source))
        return np.array(mutated)


def fronts_over_time(problem, checkpoints, seed):
    """Yield the front after each of these numbers of CPU seconds, in one run on one thread."""
    model = Rescheduling(Instance.of(problem, date_guard=True))
    algorithm = NSGA2(
        pop_size=POPULATION,
        sampling=_first_population(model, seed),
        crossover=OrderCrossover(),
        mutation=Insertion(),
        eliminate_duplicates=True,
    )
    algorithm.setup(model, termination=NoTermination(), seed=seed)
    began = time.process_time()
    for seconds in checkpoints:
        while time.process_time() - began < seconds:
            algorithm.next()
        yield model.front()


def _first_population(model, seed):
    """The simple plan, the present order, our two construction heuristics' plans, and mutants of those."""
    instance = model.instance
    population = new_population(POPULATION, 1, len(instance.simple))
    island = instance.new_island(population, seed, thread=0, evaluations=UNLIMITED)
    seed_population(
        instance,
        island,
        instance.new_makespan_tables(),
        np.empty((0, len(instance.simple)), BLOCK),
        until=1.0,
    )
    seeds = population.orders[: population.state["size"]]
    copies = seeds[np.arange(POPULATION - len(seeds)) % len(seeds)]
    return np.vstack([seeds, Insertion()._do(model, copies, random_state=np.random.default_rng(seed))])
