"""The quality of three-objective fronts on the synthetic cases, as a share of the yardstick's hypervolume."""

import time
from statistics import mean

from line_model import solve
from tests.benchmarks.search import nsga2
from tests.line_model.data import case, case_names, costs, share

# blocks, seconds and the share to reach
TARGETS = [
    (10, 1.0, 1.0),
    (15, 0.1, 0.999),
    (15, 1.0, 0.995),
    (30, 1.0, 0.99),
    (60, 1.0, 0.985),
    (150, 2.0, 0.92),
]
CURVE_SECONDS = {30: (0.03, 0.1, 0.3, 1.0), 60: (0.03, 0.1, 0.3, 1.0), 150: (0.1, 0.3, 1.0, 2.0)}
EVALUATIONS = {15: 400_000, 30: 4_000_000, 60: 4_500_000, 150: 9_000_000}
PYMOO_FACTORS = (0.1, 0.3, 1, 3, 10, 30, 100)


def against_targets(settings):
    """Both of our algorithms, and pymoo, at each target's time limit."""
    for blocks, seconds, target in TARGETS:
        ours = _runs(blocks, seconds, "moma", settings)
        yield {
            "blocks": blocks,
            "seconds": seconds,
            "target": target,
            "share": mean(run["share"] for run in ours),
            "worst run": min(run["share"] for run in ours),
            "paper": mean(run["share"] for run in _runs(blocks, seconds, "paper", settings)),
            "pymoo": _pymoo_shares(blocks, [seconds])[0],
            "front size": round(mean(run["size"] for run in ours)),
            "million evaluations/s": round(mean(run["rate"] for run in ours) / 1e6, 1),
        }


def shares(settings):
    """The default algorithm alone, at each target's time limit. It needs an idle machine."""
    for blocks, seconds, target in TARGETS:
        found = [run["share"] for run in _runs(blocks, seconds, "moma", settings)]
        yield {
            "blocks": blocks,
            "seconds": seconds,
            "target": target,
            "share": mean(found),
            "worst run": min(found),
        }


def by_evaluations(settings):
    """Under limits on evaluations, whose results do not depend on what else the machine is doing."""
    for blocks, evaluations in EVALUATIONS.items():
        found, began = [], time.process_time()
        for name in case_names(blocks):
            for seed in range(settings.seeds):
                front = solve(
                    case(name), max_evaluations=evaluations, seed=seed, threads=settings.threads
                ).front
                found.append(share(costs(front), name))
        yield {
            "blocks": blocks,
            "evaluations": evaluations,
            "CPU seconds a thread": round((time.process_time() - began) / len(found) / settings.threads, 2),
            "share": mean(found),
            "worst run": min(found),
        }


def over_time(settings):
    """Shorter time limits than the targets', for the plot."""
    for blocks, limits in CURVE_SECONDS.items():
        for seconds in limits[:-1]:
            ours, paper = (
                mean(run["share"] for run in _runs(blocks, seconds, name, settings))
                for name in ("moma", "paper")
            )
            yield {"blocks": blocks, "seconds": seconds, "share": ours, "paper": paper}


def pymoo_for_longer(settings):
    """One seed, one thread, up to 100 times the target's limit in CPU time."""
    for blocks, limits in CURVE_SECONDS.items():
        checkpoints = [round(limits[-1] * factor, 2) for factor in PYMOO_FACTORS]
        for seconds, value in zip(checkpoints, _pymoo_shares(blocks, checkpoints), strict=True):
            yield {"blocks": blocks, "seconds": seconds, "pymoo": value}


def _runs(blocks, seconds, algorithm, settings):
    runs = []
    for name in case_names(blocks):
        for seed in range(settings.seeds):
            found = solve(
                case(name), time_limit=seconds, seed=seed, threads=settings.threads, algorithm=algorithm
            )
            rate = found.evaluations / found.seconds
            runs.append({"share": share(costs(found.front), name), "size": len(found.front), "rate": rate})
    return runs


def _pymoo_shares(blocks, checkpoints):
    by_case = [
        [share(front, name) for front in nsga2.fronts_over_time(case(name), checkpoints, seed=0)]
        for name in case_names(blocks)
    ]
    return [mean(shares) for shares in zip(*by_case, strict=True)]
