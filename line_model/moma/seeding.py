"""Filling an island's first population."""

import numpy as np

from line_model.moma.budget import progress
from line_model.moma.construction import fit_profile
from line_model.moma.flow import Flow
from line_model.moma.island import Island, insert_newcomers, settle
from line_model.moma.jit import BLOCK, Array
from line_model.moma.point import Point
from line_model.moma.task import Task

_INSERTION_SHARE = 0.1
_AGREEMENT_WEIGHT = 10.0  # a tenth of AICD or AISS′ is worth one typical time of makespan
_EXCESS_WEIGHT = 10.0


def seed_population(task: Task, island: Island, flow: Flow, warm_start: Array, until: float) -> None:
    """Start from the simple plan, the present order, the warm start and the two construction heuristics."""
    budget = island.searcher.budget
    settle(island, np.array([task.simple, task.present]), 1.0)
    settle(island, np.ascontiguousarray(warm_start), until)
    fitted, inserted = task.present.copy(), task.present.copy()
    fit_profile(flow, fitted, budget)
    now = progress(budget)
    insert_newcomers(
        island.searcher, inserted, _newcomers(task), _balance(task), now + _INSERTION_SHARE * (until - now)
    )
    settle(island, np.array([fitted, inserted]), until)


def _newcomers(task: Task) -> Array:
    """The blocks that the plan in force has no place for yet, the most urgent first."""
    is_new = task.tables.urgent | ~task.tables.has_reference
    return task.simple[is_new[task.simple]].astype(BLOCK)


def _balance(task: Task) -> Point:
    per_time = 1 / task.line.typical_time
    return Point(per_time, _AGREEMENT_WEIGHT, _AGREEMENT_WEIGHT, _EXCESS_WEIGHT * per_time)
