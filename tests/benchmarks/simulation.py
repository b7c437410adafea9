"""The simulation's speed, and its distance from the fuzzy plan, on the synthetic cases.

Run it with `python -m tests.benchmarks.simulation`.
"""

import statistics
import timeit
from functools import partial
from pathlib import Path

from agent.calendar import Timebase
from agent.files.reading import read_work
from line_model import solve
from line_model.simulation import simulate

CASES = Path(__file__).parents[1] / "data" / "cases"
RUNS = 10_000
EVALUATIONS = 300_000


def measure(path):
    """One table row, and the two errors."""
    problem = read_work(path).problem(Timebase(0))
    plan = solve(problem, max_evaluations=EVALUATIONS, threads=1).plan
    run = partial(simulate, problem, plan.sequence, runs=RUNS)
    result, seconds = run(), statistics.median(timeit.repeat(run, number=1, repeat=7))
    row = (
        f"| {path.stem} | {plan.makespan.expected:,.0f} | {result.makespan.mean:,.0f} "
        f"| {result.makespan_error:.2%} | {plan.aicd:.3f} | {result.satisfaction:.3f} "
        f"| {result.satisfaction_error:.2%} | {seconds * 1000:.0f} ms |"
    )
    return row, (result.makespan_error, result.satisfaction_error)


def main():
    print(f"| Case | Planned makespan | Simulated | Error | AICD | Satisfaction | Error | {RUNS:,} runs |")
    print("|---|" + "--:|" * 7)
    errors = {}
    for path in sorted(CASES.glob("n*.json")):
        row, errors[path.stem] = measure(path)
        print(row, flush=True)
    makespan, satisfaction = map(
        statistics.mean, zip(*(pair for name, pair in errors.items() if name.startswith("n015")), strict=True)
    )
    print(f"\nMean errors with 15 blocks: makespan {makespan:.2%}, satisfaction {satisfaction:.2%}")


if __name__ == "__main__":
    main()
