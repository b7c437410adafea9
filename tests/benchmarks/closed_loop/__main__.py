"""python -m tests.benchmarks.closed_loop [--months N] [--evaluations N] [--processes N]"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

from agent.observe.logs import configure_logging
from tests.benchmarks.closed_loop.loop import Outcome, play
from tests.benchmarks.closed_loop.month import draw_month
from tests.benchmarks.closed_loop.policies import Agent, Foreman

POLICIES = {
    "Agent": Agent,
    "Paper's model, no guard": partial(Agent, date_guard=False, drift=False),
    "Urgent first": lambda *_, **__: Foreman(urgent_first=True),
    "Urgent last": lambda *_, **__: Foreman(urgent_first=False),
}


def play_all(seed, evaluations):
    configure_logging("warning")
    month, outcomes = draw_month(seed), []
    for make in POLICIES.values():
        with (
            tempfile.TemporaryDirectory() as directory,
            closing(make(Path(directory), max_evaluations=evaluations, time_limit=3600)) as policy,
        ):
            outcomes.append(play(month, policy))
    print(f"month {seed} played", file=sys.stderr)
    return outcomes


def row(name, samples, sign=""):
    """Means with the half-width of their 95% Student's t intervals."""
    margins = stats.sem(samples) * stats.t.ppf(0.975, len(samples) - 1)
    cells = (
        f"{mean:{sign}.1f} ± {margin:.1f}" for mean, margin in zip(samples.mean(axis=0), margins, strict=True)
    )
    return f"| {name} | {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--evaluations", type=int, default=500_000, help="for each search")
    parser.add_argument("--processes", type=int)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.months)
    with ProcessPoolExecutor(args.processes) as pool:
        results = np.array(list(pool.map(partial(play_all, evaluations=args.evaluations), seeds)))
    print("| Policy | " + " | ".join(name.replace("_", " ") for name in Outcome._fields) + " |")
    print("|---" * (len(Outcome._fields) + 1) + "|")
    for index, name in enumerate(POLICIES):
        print(row(name, results[:, index]))
    for index, name in list(enumerate(POLICIES))[1:]:
        print(row(f"Agent minus {name}", results[:, 0] - results[:, index], "+"))


if __name__ == "__main__":
    main()
