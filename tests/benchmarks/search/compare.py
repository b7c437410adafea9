"""Compare the search with that of another checkout: are the results the same, and is it as fast?

    python -m tests.benchmarks.search.compare PATH

Each checkout solves in a process of its own. They take turns, so that a busy machine slows both alike.
"""

import argparse
import os
import pickle
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import median

from line_model import Problem
from tests.line_model.data import taillard
from tests.line_model.examples import awkward_problem
from tests.line_model.synthetic import rescheduling_problem

HERE = Path(__file__).parents[3]
SOLVER = """
import pickle, sys, time
from line_model import Problem, solve
while sys.stdin.buffer.peek():
    blocks, free_at, options = pickle.load(sys.stdin.buffer)
    problem, began = Problem(blocks, free_at), time.process_time()
    found = solve(problem, **options)
    seconds = time.process_time() - began
    scores = [(each.sequence, each.makespan, each.aicd, each.aiss) for each in (found.plan, *found.front)]
    pickle.dump((repr((scores, found.evaluations)), seconds), sys.stdout.buffer)
    sys.stdout.flush()
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path, metavar="PATH")
    parser.add_argument("--only", choices=("results", "speed"))
    parser.add_argument("--pairs", type=int, default=15, help="timed runs of each problem in each checkout")
    settings = parser.parse_args()
    with _solver(HERE) as ours, _solver(settings.other) as theirs:
        differing = 0 if settings.only == "speed" else _compare_results(ours, theirs)
        if settings.only != "results":
            _compare_speed(ours, theirs, settings.pairs)
    sys.exit(1 if differing else 0)


@contextmanager
def _solver(checkout):
    """Yields a function that solves with that checkout's code, and returns the result and the CPU time."""
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve()), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-P", "-c", SOLVER]
    with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:

        def solve(problem, **options):
            pickle.dump((problem.blocks, problem.station_free_at, options), process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)

        yield solve


def _kinds():
    """For each kind of search: its problems and options."""
    dated = [rescheduling_problem(blocks, seed=blocks) for blocks in (12, 30, 60, 150)]
    undated = [_without_dates(problem) for problem in dated[:2]]
    return {
        "three objectives": (dated, {}),
        "no date guard": (dated[:2], {"date_guard": False}),
        "warm start": (dated[1:2], {"warm_start": [list(dated[1].numbers)[::-1]]}),
        "the paper's algorithm": (dated[:3], {"algorithm": "paper"}),
        "awkward figures": ([awkward_problem(seed, 14) for seed in range(10)], {}),
        "pins and precedences": ([awkward_problem(seed, 16, constrained=True) for seed in range(10)], {}),
        "makespan alone": ([taillard("ta001"), taillard("ta041"), *undated], {}),
        "enumeration": ([awkward_problem(seed, 7, constrained=seed > 2) for seed in range(6)], {}),
        "enumeration after breeding": ([rescheduling_problem(9, seed=1)], {"max_evaluations": 700_000}),
    }


def _without_dates(problem):
    return Problem(tuple(replace(block, due=None, reference_starts=None) for block in problem.blocks))


def _compare_results(ours, theirs):
    differing = 0
    for kind, (problems, options) in _kinds().items():
        runs = [
            (problem, {"max_evaluations": 150_000 * threads, "threads": threads, "seed": threads} | options)
            for problem in problems
            for threads in (1, 2, 3)
        ]
        same = sum(ours(problem, **each)[0] == theirs(problem, **each)[0] for problem, each in runs)
        print(f"{kind}: the same plan, front and evaluations in {same} of {len(runs)} runs", flush=True)
        differing += len(runs) - same
    return differing


def _compare_speed(ours, theirs, pairs):
    for name, problem, evaluations, algorithm in (
        ("15 blocks", rescheduling_problem(15, seed=1), 600_000, "moma"),
        ("60 blocks", rescheduling_problem(60, seed=1), 600_000, "moma"),
        ("150 blocks", rescheduling_problem(150, seed=1), 400_000, "moma"),
        ("the paper's algorithm", rescheduling_problem(60, seed=1), 150_000, "paper"),
        ("makespan alone", taillard("ta041"), 30_000_000, "moma"),
        ("enumeration", rescheduling_problem(9, seed=1), 700_000, "moma"),
    ):
        ratios = []
        for seed in range(pairs):
            options = {"max_evaluations": evaluations, "threads": 1, "seed": seed, "algorithm": algorithm}
            in_turn = (ours, theirs) if seed % 2 else (theirs, ours)
            seconds = {solve: solve(problem, **options)[1] for solve in in_turn}
            ratios.append(seconds[ours] / seconds[theirs])
        print(f"{name}: CPU time here over there, median of {pairs} pairs: {median(ratios):.3f}", flush=True)


if __name__ == "__main__":
    main()
