"""The search for makespan alone on a line with buffers."""

import random
import threading
from dataclasses import replace

import numpy as np
import pytest

from line_model import Problem, Triangle, evaluate, solve
from line_model.compiled.rng import new_rng
from line_model.moma.algorithm.instance import Instance
from line_model.moma.evaluation.lane_orders import new_lane_orders
from line_model.moma.operators.annealing import Cooling
from line_model.moma.operators.lane_annealing import anneal_lanes
from line_model.moma.runtime.stopping import new_budget
from tests.line_model.data import taillard


def buffered(seed, blocks):
    """Its buffers are small or cannot fill, and one is in use."""
    rng = random.Random(seed)
    buffers = (2, *(rng.choice([0, 1, 3, 1000]) for _ in range(3)))
    free_at = tuple(Triangle.crisp(rng.randint(0, 300)) for _ in range(5))
    held = ((Triangle.crisp(150), Triangle.crisp(280)), (), (), ())
    return Problem(taillard(f"ta03{1 + seed % 9}").blocks[:blocks], free_at, (), buffers, held)


@pytest.mark.parametrize("seed", range(12))
def test_every_lane_holds_an_order_and_its_true_makespan(seed):
    problem = buffered(seed, blocks=(2, 5, 19, 50)[seed % 4])
    instance, first_entry = Instance.of(problem, True), problem.free_at[0].likely
    lanes = new_lane_orders(instance.tables, first_entry + 5600)  # ten ticks a minute
    anneal_lanes(lanes, instance.simple, Cooling(0.5, 1e9, 1.0, 0.0), new_rng(seed, 0), new_budget(20_000))
    orders = lanes.rows[:, -1].T
    makespans = [evaluate(problem, problem.sequence_of(order)).makespan.likely for order in orders]
    assert (lanes.tables.makespan / 10 + first_entry).tolist() == makespans
    assert evaluate(problem, problem.sequence_of(lanes.best)).makespan.likely <= min(makespans)
    assert len(np.unique(orders, axis=0)) > 1 or len(problem.blocks) < 19


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_makespan_that_enumeration_does(seed):
    problem = buffered(seed, blocks=9)
    exact, found = (solve(problem, max_evaluations=count, threads=1).plan for count in (700_000, 200_000))
    assert found.makespan == exact.makespan


@pytest.mark.parametrize(("name", "optimum"), [("ta001", 1278), ("ta011", 1582), ("ta031", 2724)])
def test_ample_buffers_come_close_to_the_classic_flow_shops_optimum(name, optimum):
    problem = replace(taillard(name), buffers=(1000,) * (taillard(name).station_count - 1))
    assert (
        optimum
        <= solve(problem, max_evaluations=10_000_000, threads=1).plan.makespan.likely
        <= 1.005 * optimum
    )


def test_a_cancelled_search_keeps_what_its_unfinished_anneal_has_found():
    problem, cancel = replace(taillard("ta051"), buffers=(50,) * 19), threading.Event()

    def cancel_later(_, evaluations):
        if evaluations > 5_000_000:
            cancel.set()

    found = solve(problem, max_evaluations=10**11, threads=1, cancel=cancel, progress=cancel_later)
    assert found.plan.makespan.likely < 1.04 * 3846  # the best known
