"""What the search costs besides searching: start-up, overshoot, memory, and the evaluator's speed."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from functools import partial
from statistics import median

import numpy as np

from line_model import Block, Problem, Triangle, evaluate, simple_plan, solve, timetable, violations
from line_model.compiled.jit import BLOCK
from line_model.moma.algorithm.instance import Instance
from line_model.moma.algorithm.island import add_orders
from line_model.moma.algorithm.population import new_population
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.runtime.stopping import UNLIMITED
from tests.line_model.data import DATA, case
from tests.line_model.synthetic import rescheduling_problem

COMMAND = [sys.executable, "-m", "agent"]


def start_up(settings):
    """Whole processes, by the wall clock."""
    solve_at_once = [
        *COMMAND,
        "solve",
        str(DATA / "cases" / "n015-1.json"),
        "--max-evaluations",
        "1",
        "--json",
    ]
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "NUMBA_CACHE_DIR": empty}
        for what, command, runs, target in (
            ("first solve, compiling", solve_at_once, 1, 30),
            ("solve, from the cache", solve_at_once, 5, 1.5),
            ("--help", [*COMMAND, "--help"], 5, 0.3),
        ):
            times = [
                _seconds(subprocess.run, command, env=environment, check=True, capture_output=True)
                for _ in range(runs)
            ]
            yield {"what": what, "target s": target, "seconds": median(times)}


def responsiveness(settings):
    """Whole calls of `solve` on 60 blocks, as the agent makes them."""
    problem = case("n060-1")
    warm_start = [score.sequence for score in solve(problem, time_limit=2, threads=settings.threads).front]
    options = {"time_limit": 0.08, "threads": settings.threads, "warm_start": warm_start}
    for what, times in {
        f"0.08 s limit, warm start of {len(warm_start)} plans": [
            _seconds(solve, problem, seed=seed, **options) for seed in range(50)
        ],
        "cancel after 0.3 s, until return": [_cancel_delay(problem, settings) for _ in range(10)],
        "15 blocks, 1,000 evaluations, one thread": [
            _seconds(solve, case("n015-1"), max_evaluations=1000, threads=1, seed=seed) for seed in range(50)
        ],
    }.items():
        yield {
            "what": what,
            "median ms": round(1000 * median(times), 1),
            "worst ms": round(1000 * max(times), 1),
        }


def evaluators(settings):
    """What each compiled evaluator gains, on one thread. The last three score whole random orders."""
    for name in "n015-1", "n060-1", "n150-1":
        problem = case(name)
        instance, blocks = Instance.of(problem, date_guard=True), len(problem.blocks)
        orders = np.random.default_rng(0).permuted(
            np.tile(np.arange(blocks, dtype=BLOCK), (50_000, 1)), axis=1
        )
        undated = Problem(tuple(Block(each.id, _crisp(each.times)) for each in problem.blocks))
        island = instance.new_island(new_population(1, 1, blocks), seed=0, thread=0, evaluations=UNLIMITED)
        yield {
            "blocks": blocks,
            "makespan alone, insertions /s": round(_rate(undated, 10**8), -3),
            "three objectives, evaluations /s": round(_rate(problem, 10**6), -3),
            "vector float32 /s": round(len(orders) / _cpu_seconds(add_orders, island, orders, 1.0), -3),
            "compiled float64 /s": round(
                len(orders) / _cpu_seconds(score_exactly, instance.tables, orders), -3
            ),
            "plain Python /s": round(1 / median(_cpu_seconds(evaluate, problem) for _ in range(50)), -1),
        }


def _crisp(times):
    return tuple(Triangle.crisp(time.likely) for time in times)


def _rate(problem, evaluations):
    return evaluations / _cpu_seconds(solve, problem, max_evaluations=evaluations, threads=1)


def fixed_costs(settings):
    """Milliseconds of processor time that do not depend on the time limit."""
    for blocks in 60, 1000, 5000:
        problem = rescheduling_problem(blocks, seed=1)
        found = solve(problem, max_evaluations=2_000_000, threads=settings.threads).front
        at_once = partial(solve, problem, time_limit=0, threads=settings.threads)
        calls = {
            "Problem": partial(Problem, problem.blocks, problem.station_free_at),
            "timetable": partial(timetable, problem),
            "evaluate": partial(evaluate, problem),
            "solve, no time": at_once,
            "with a warm start": partial(at_once, warm_start=[score.sequence for score in found]),
        }
        costs = {
            name: median(timeit.repeat(call, timer=time.process_time, number=1))
            for name, call in calls.items()
        }
        yield {"blocks": blocks, "plans": len(found)} | {
            name: round(1000 * cost) for name, cost in costs.items()
        }


def long_plans(settings):
    """Each in a process of its own, so that the peak memory is its own."""
    for blocks in 1000, 5000:
        command = [sys.executable, "-m", __name__, str(blocks), str(settings.threads)]
        yield json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def _long_plan(blocks, threads, seconds=2.0):
    problem = rescheduling_problem(blocks, seed=1)
    found = solve(problem, time_limit=seconds, threads=threads)
    simple = evaluate(problem, simple_plan(problem))
    keeps_guard = all(
        getattr(found.plan, name) <= getattr(simple, name) + 1e-6
        for name in ("urgent_lateness", "worst_lateness")
    )
    with open("/proc/self/status") as status:
        peak_kilobytes = next(int(packed.split()[1]) for packed in status if packed.startswith("VmHWM"))
    return {
        "blocks": blocks,
        "limit s": seconds,
        "seconds": found.seconds,
        "peak MB": peak_kilobytes // 1024,
        "valid": keeps_guard and not violations(problem, found.plan.sequence),
        "makespan under simple plan %": 100 * (1 - found.plan.makespan.expected / simple.makespan.expected),
    }


def _cancel_delay(problem, settings, after=0.3):
    cancel = threading.Event()
    threading.Timer(after, cancel.set).start()
    return _seconds(solve, problem, time_limit=2, threads=settings.threads, cancel=cancel) - after


def _cpu_seconds(function, *args, **kwargs):
    return timeit.timeit(partial(function, *args, **kwargs), timer=time.process_time, number=1)


def _seconds(function, *args, **kwargs):
    began = time.perf_counter()
    function(*args, **kwargs)
    return time.perf_counter() - began


if __name__ == "__main__":
    print(json.dumps(_long_plan(*map(int, sys.argv[1:]))))
