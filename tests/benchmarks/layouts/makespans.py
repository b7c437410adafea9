"""Makespan alone, through the ordinary `solve`, with CP-SAT beside it."""

import time
from statistics import mean

from line_model import evaluate, solve, startup
from tests.benchmarks.layouts import cp_sat
from tests.benchmarks.layouts.cases import LAYOUTS, gap, problem_of, sizes

_TRIAL_EVALUATIONS = 30_000_000
_SPARE = 0.9  # of the processor time, since a trial gives the speed only roughly


def rows(settings, saved):
    """One for each layout and size. `saved` remembers every run, and repeats none."""
    for column in settings.layouts:
        for (jobs, stations), names in sizes().items():
            if jobs in (settings.jobs or LAYOUTS[column].jobs):
                yield {
                    "Layout": LAYOUTS[column].title,
                    "Jobs × stations": f"{jobs} × {stations}",
                    **_ours(column, names[: settings.sample], settings, saved),
                    **_theirs(column, names[: settings.cp_sat], settings, saved),
                }


def _ours(column, names, settings, saved):
    runs = [saved.run(("solve", column, name), _solve, name, column, settings) for name in names]
    gaps = [gap(name, column, makespan) for name, (makespan, _) in zip(names, runs, strict=True)]
    return {
        "**Mean**": f"**{mean(gaps):.2f}**",
        "Worst": f"{max(gaps):.2f}",
        "Longest run": f"{max(seconds for _, seconds in runs):.1f} s",
        "Target": f"{LAYOUTS[column].target} {'met' if mean(gaps) <= LAYOUTS[column].target else 'MISSED'}",
    }


def _theirs(column, names, settings, saved):
    arguments = LAYOUTS[column], settings.seconds, settings.threads, settings.processor_time
    gaps = [
        gap(
            name,
            column,
            saved.run(
                ("CP-SAT", column, name), cp_sat.shortest_makespan, problem_of(name, column), *arguments
            ),
        )
        for name in names
    ]
    return {"CP-SAT": f"{mean(gaps):.1f}"} if gaps else {}


def _solve(name, column, settings):
    """The makespan, and the seconds that it took by the clock that counts."""
    problem = problem_of(name, column)
    startup.prepare(startup.parts_for(problem, "moma"))
    if settings.processor_time:
        speed = _TRIAL_EVALUATIONS / _by_processor(problem, _TRIAL_EVALUATIONS)[1]
        solution, seconds = _by_processor(problem, int(_SPARE * settings.seconds * speed))
    else:
        solution = solve(problem, time_limit=settings.seconds, threads=settings.threads)
        seconds = solution.seconds
    return evaluate(problem, solution.plan.sequence).makespan.expected, seconds


def _by_processor(problem, evaluations):
    began = time.process_time()
    return solve(problem, max_evaluations=evaluations, threads=1), time.process_time() - began
