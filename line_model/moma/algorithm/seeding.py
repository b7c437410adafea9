"""Filling an island's first population."""

import numpy as np

from line_model.compiled.jit import BLOCK, Array
from line_model.moma import tuning
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import Island, add_orders, insert_newcomers
from line_model.moma.algorithm.memetic import anneal_child
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.evaluation.front import passes_guard
from line_model.moma.evaluation.makespan import MakespanTables
from line_model.moma.evaluation.point import Point
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.construction import profile_fitting_neh
from line_model.moma.operators.moves import Window
from line_model.moma.runtime.stopping import UNLIMITED, new_budget, progress


def seed_population(
    instance: Instance, island: Island, tables: MakespanTables, warm_start: Array, until: float
) -> None:
    """Start from the simple plan, the present order, the warm start and the two construction heuristics."""
    budget = island.workspace.budget
    add_orders(island, np.array([instance.simple, instance.present]), 1.0)
    add_orders(island, np.ascontiguousarray(warm_start), until)
    fitted, inserted = instance.present.copy(), instance.present.copy()
    profile_fitting_neh(tables, fitted, budget)
    now = progress(budget)
    insert_newcomers(
        island.workspace,
        inserted,
        _newcomers(instance),
        _balance(instance),
        now + tuning.INSERTION_SHARE * (until - now),
    )
    add_orders(island, np.array([fitted, inserted]), until)


def mend_lateness(instance: Instance, island: Island, order: Array) -> None:
    """If the date guard forbids this order of a warm start, anneal it coldly until the guard admits it.

    A good plan has blocks right at their dates, so a small delay can push a whole front over the guard.
    This takes a few sweeps, and runs outside the limits, or a short search would lose the front.
    """
    if not instance.date_guard:
        return
    workspace, free = island.workspace._replace(budget=new_budget(UNLIMITED)), instance.constraints.free
    window, order = Window(int(free[0]), int(free[-1]) + 1), order.copy()
    island = island._replace(workspace=workspace, child=order)
    for penalty in tuning.MENDING_PENALTIES:
        if passes_guard(score_exactly(instance.tables, order[np.newaxis]), instance.simple_figures).all():
            return
        cooling = Cooling(tuning.FINAL_HEAT, tuning.MENDING_TRIALS * len(order), 1.0, penalty)
        anneal_child(island, window, _balance(instance)._replace(excess=0.0), cooling)
        order[:] = workspace.evaluator.current.order


def _newcomers(instance: Instance) -> Array:
    """The blocks that the plan in force has no place for yet, the most urgent first."""
    is_new = instance.tables.urgent | ~instance.tables.has_reference
    return instance.simple[is_new[instance.simple]].astype(BLOCK)


def _balance(instance: Instance) -> Point:
    per_time = 1 / instance.packed.typical_time
    return Point(
        per_time,
        tuning.INSERTION_AGREEMENT_WEIGHT,
        tuning.INSERTION_AGREEMENT_WEIGHT,
        tuning.INSERTION_EXCESS_WEIGHT * per_time,
    )
