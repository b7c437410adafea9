"""python -m tests.benchmarks.closed_loop [--families NAME...] [--policies NAME...] [--months N]"""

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
from tests.benchmarks.closed_loop.calibration import tally, total
from tests.benchmarks.closed_loop.loop import Outcome, play
from tests.benchmarks.closed_loop.month import FAMILIES, draw_history, draw_month
from tests.benchmarks.closed_loop.policies import Agent, Foreman

FOREMEN = {"urgent_first": True, "urgent_last": False}
POLICIES = ("balanced", "fewest_late", "insert_only", "paper", *FOREMEN)
_HISTORY_EVALUATIONS = 3000  # how well the month before was planned teaches nothing


def play_month(seed, family, policy, evaluations):
    """The outcome, and the tally of the agent's forecasts. Under `paper` its `late` flags are judged."""
    configure_logging("warning")
    month, is_paper = draw_month(seed, FAMILIES[family]), policy == "paper"
    if policy in FOREMEN:
        return play(month, Foreman(FOREMEN[policy]))[0], None
    with (
        tempfile.TemporaryDirectory() as directory,
        closing(Agent(Path(directory), goal=policy, max_evaluations=_HISTORY_EVALUATIONS)) as agent,
    ):
        begins = 0
        if FAMILIES[family].has_history and not is_paper:  # nothing that it is judged by depends on history
            history, agent.is_watched = draw_history(seed, FAMILIES[family]), False
            _, completed = play(history, agent)
            begins = max([*completed.values(), *(each.end for each in history.breakdowns)]) + 1
        agent.begin_month(begins, max_evaluations=evaluations)
        outcome, completed = play(month, agent)
        return outcome, tally(agent, month, completed, by_estimates=is_paper)


def row(name, samples, sign=""):
    """Means with the half-width of their 95% Student's t intervals."""
    margins = stats.sem(samples) * stats.t.ppf(0.975, len(samples) - 1)
    cells = (
        f"{mean:{sign}.1f} ± {margin:.1f}" for mean, margin in zip(samples.mean(axis=0), margins, strict=True)
    )
    return f"| {name} | {' | '.join(cells)} |"


def print_tables(family, outcomes, tallies):
    print(f"\n| {family} | " + " | ".join(name.replace("_", " ") for name in Outcome._fields) + " |")
    print("|---" + "|--:" * len(Outcome._fields) + "|")
    for policy, samples in outcomes.items():
        print(row(policy, samples))
    for policy in tallies if "urgent_first" in outcomes else ():
        print(row(f"{policy} minus urgent_first", outcomes[policy] - outcomes["urgent_first"], "+"))
    print(f"\n| {family} | forecasts | error of chances, points | within the span, % | Brier score |")
    print("|---|--:|--:|--:|--:|")
    for policy, each in tallies.items():
        cells = f"{100 * each.error:.1f} | {100 * each.coverage:.1f} | {each.brier_score:.3f}"
        print(f"| {policy} | {each.count.sum():,} | {cells} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=POLICIES)
    parser.add_argument("--months", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--evaluations", type=int, default=100_000, help="for each search")
    parser.add_argument("--processes", type=int)
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the calibration")
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.months)
    plotted = {policy: {} for policy in args.policies if policy in ("balanced", "fewest_late")}
    with ProcessPoolExecutor(args.processes) as pool:
        for family in args.families:
            outcomes, tallies = {}, {}
            for policy in args.policies:
                player = partial(play_month, family=family, policy=policy, evaluations=args.evaluations)
                results, counted = zip(*pool.map(player, seeds), strict=True)
                outcomes[policy] = np.array(results)
                tallies |= {} if policy in FOREMEN else {policy: total(counted)}
                print(f"{family} months played under {policy}", file=sys.stderr)
            print_tables(family, outcomes, tallies)
            for policy, families in plotted.items():
                families[family] = tallies[policy]
    if args.plot:
        from tests.benchmarks.closed_loop.plot import plot_calibration

        plot_calibration(plotted, args.plot)


if __name__ == "__main__":
    main()
