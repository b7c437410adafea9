"""The main loop for a line with buffers on which only makespan counts."""

import numpy as np

from line_model.compiled.jit import BLOCK
from line_model.moma import tuning
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import Island, add_orders
from line_model.moma.evaluation.lane_orders import new_lane_orders
from line_model.moma.evaluation.tables import HIGH
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.lane_annealing import anneal_lanes
from line_model.moma.runtime.stopping import UNLIMITED, new_budget, progress


def anneal_buffered_makespan(instance: Instance, island: Island, until: float) -> None:
    """Anneal from the best order so far, again and again until progress reaches `until`.

    The lanes take a large buffer never to fill, so what they find is scored again on the real line.
    """
    workspace, blocks = island.workspace, len(instance.simple)
    if progress(workspace.budget) >= until:
        return
    lanes = new_lane_orders(instance.tables, instance.simple_figures["makespan"][HIGH])
    cooling = Cooling(tuning.LANE_HEAT / blocks**0.5, tuning.LANE_TRIALS * blocks**4, until, 0.0)
    unlimited = island._replace(workspace=workspace._replace(budget=new_budget(UNLIMITED)))
    while progress(workspace.budget) < until:
        best = workspace.archive.orders[0] if workspace.archive.state["size"] else instance.simple
        anneal_lanes(lanes, best, cooling, workspace.rng, workspace.budget)
        # Outside the limits, or a search that is cancelled would lose its last anneal.
        add_orders(unlimited, np.vstack([lanes.best, lanes.rows[:, -1].T]).astype(BLOCK, order="C"), 1.0)
