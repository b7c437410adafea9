"""Makespan alone, through the ordinary `solve`: Taillard's flow shops with blocking, and a real line."""

import csv
from collections import defaultdict
from statistics import mean

from line_model import Block, Problem, Triangle, evaluate, solve
from tests.benchmarks.search import cp_sat
from tests.line_model.data import TAILLARD, best_known, taillard

# jobs: seconds, the percentage over the best known to reach, and how many of each size the default run takes
TARGETS = {20: (1.0, 0.0, 10), 50: (5.0, 0.4, 2), 100: (10.0, 1.0, 2)}
REAL_SECONDS, REAL_TARGET = 10.0, 219.5
NOT_STATIONS = ("product", "unit_assy")


def taillard_sizes(settings):
    """The first instances of each size, or all ten. CP-SAT gets the first, with one seed."""
    by_size = defaultdict(list)
    for name, row in TAILLARD.items():
        if int(row["n"]) in TARGETS:
            by_size[int(row["n"]), int(row["m"])].append(name)
    for (jobs, stations), names in by_size.items():
        seconds, target, taken = TARGETS[jobs]
        names = names if settings.full else names[:taken]
        gaps = [
            _gap(name, found) for name in names for found in _makespans(taillard(name), seconds, settings)
        ]
        peer = cp_sat.shortest_makespan(taillard(names[0]), seconds, seed=0, workers=settings.threads)
        yield {
            "jobs": jobs,
            "stations": stations,
            "instances": f"{names[0]} to {names[-1]}",
            "seconds": seconds,
            "target %": target,
            "over best known %": mean(gaps),
            "worst run %": max(gaps),
            "runs at best known": f"{sum(gap <= 0 for gap in gaps)} of {len(gaps)}",
            "CP-SAT %": _gap(names[0], peer),
        }


def real_line(settings):
    """The 61 blocks given by --real, without the nearly empty station."""
    if settings.real is None:
        return
    rows = csv.DictReader(settings.real.read_text(encoding="utf-8-sig").splitlines())
    problem = Problem(tuple(map(_real_block, rows)))
    found = _makespans(problem, REAL_SECONDS, settings)
    yield {
        "seconds": REAL_SECONDS,
        "target": REAL_TARGET,
        "makespan": mean(found),
        "worst run": max(found),
        "the file's order": evaluate(problem).makespan.expected,
    }


def _real_block(row):
    times = (Triangle.crisp(float(cell)) for column, cell in row.items() if column not in NOT_STATIONS)
    return Block(row["product"], tuple(times))


def _makespans(problem, seconds, settings):
    return [
        solve(problem, time_limit=seconds, seed=seed, threads=settings.threads).plan.makespan.expected
        for seed in range(settings.seeds)
    ]


def _gap(name, makespan):
    return 100 * (makespan / best_known(name) - 1)
