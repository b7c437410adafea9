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
PYMOO_FACTORS = (3, 10, 30, 100)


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
        seconds, found = _counted_runs(blocks, evaluations, "moma", settings)
        yield {
            "blocks": blocks,
            "evaluations": evaluations,
            "CPU seconds a thread": round(seconds, 2),
            "share": mean(found),
            "worst run": min(found),
        }


def over_time(settings):
    """For the plot: the share against the CPU seconds of one thread."""
    for blocks, limits in CURVE_SECONDS.items():
        for seconds, pymoo in zip(limits, _pymoo_shares(blocks, limits), strict=True):
            yield {"blocks": blocks, "algorithm": "pymoo", "seconds": seconds, "share": pymoo}
            evaluations = round(EVALUATIONS[blocks] * seconds / limits[-1])
            # The paper's algorithm times every trial to its end, so fewer take as long.
            for algorithm, count in ("moma", evaluations), ("paper", evaluations * 25 // blocks):
                used, found = _counted_runs(blocks, count, algorithm, settings)
                yield {"blocks": blocks, "algorithm": algorithm, "seconds": used, "share": mean(found)}


def pymoo_for_longer(settings):
    """One seed, one thread, up to 100 times the target's limit in CPU time."""
    for blocks, limits in CURVE_SECONDS.items():
        checkpoints = [round(limits[-1] * factor, 2) for factor in PYMOO_FACTORS]
        for seconds, value in zip(checkpoints, _pymoo_shares(blocks, checkpoints), strict=True):
            yield {"blocks": blocks, "algorithm": "pymoo", "seconds": seconds, "share": value}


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


def _counted_runs(blocks, evaluations, algorithm, settings):
    """The mean CPU seconds of one thread, and each run's share."""
    options = {"max_evaluations": evaluations, "threads": settings.threads, "algorithm": algorithm}
    runs, began = (
        [(name, seed) for name in case_names(blocks) for seed in range(settings.seeds)],
        time.process_time(),
    )
    fronts = [solve(case(name), seed=seed, **options).front for name, seed in runs]
    seconds = (time.process_time() - began) / len(runs) / settings.threads
    return seconds, [share(costs(front), name) for front, (name, _) in zip(fronts, runs, strict=True)]


def _pymoo_shares(blocks, checkpoints):
    by_case = [
        [share(front, name) for front in nsga2.fronts_over_time(case(name), checkpoints, seed=0)]
        for name in case_names(blocks)
    ]
    return [mean(shares) for shares in zip(*by_case, strict=True)]
