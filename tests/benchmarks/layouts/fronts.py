"""Three objectives on parallel lines, against a long run and against assigning the blocks first."""

import time
from statistics import mean

import numpy as np

from line_model import simple_plan, solve, startup
from tests.line_model.data import costs
from tests.line_model.lines.synthetic import assigned_first, hypervolume, parallel_problem

CASES = (30, 2), (60, 2), (60, 3), (150, 2), (150, 3)  # blocks and lines
EVALUATIONS = 4_000_000
LONG_RUN = 5  # times as many
THREADS = 2


def rows(settings, saved):
    """Runs are stopped by a count of evaluations, so the shares do not depend on the machine's load."""
    startup.prepare([*startup.SEARCH, startup.LINES])
    for case in CASES:
        problem, _ = parallel_problem(*case, seed=0)
        runs = [
            saved.run(("front", case, seed), _front, problem, EVALUATIONS, seed)
            for seed in range(settings.seeds)
        ]
        long_run, _ = saved.run(("long run", case), _front, problem, LONG_RUN * EVALUATIONS, settings.seeds)
        apart = saved.run(("assigned first", case), _apart, problem)
        yardstick = np.array(long_run)
        shares = [hypervolume(np.array(points), yardstick) for points, _ in runs]
        yield {
            "Blocks": case[0],
            "Lines": case[1],
            "Processor time a thread": f"{mean(seconds for _, seconds in runs) / THREADS:.1f} s",
            "**Share**": f"**{mean(shares):.2f}**",
            "Worst run": f"{min(shares):.2f}",
            "Assigning first": f"{hypervolume(np.array(apart), yardstick):.2f}",
        }


def _front(problem, evaluations, seed):
    began = time.process_time()
    front = solve(problem, max_evaluations=evaluations, threads=THREADS, seed=seed).front
    return costs(front).tolist(), time.process_time() - began


def _apart(problem):
    return assigned_first(problem, simple_plan(problem), EVALUATIONS).tolist()
