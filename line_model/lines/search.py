"""One search on parallel lines, from a problem to its front."""

from collections.abc import Iterable
from functools import partial
from itertools import cycle

import numpy as np

from line_model.assignment.sequences import Plan
from line_model.compiled.jit import Array
from line_model.lines import tuning
from line_model.lines.algorithm.enumeration import count_plans, try_all_plans
from line_model.lines.algorithm.front_search import improve_front, offer_plans
from line_model.lines.algorithm.instance import Instance
from line_model.lines.algorithm.starts import obvious_plans, read_warm_start
from line_model.lines.evaluation.front import exact_front
from line_model.lines.evaluation.ticks import sees_all
from line_model.lines.operators.makespan_annealing import anneal_makespan
from line_model.lines.operators.workspace import Workspace
from line_model.moma import tuning as one_line
from line_model.moma.archive import front_capacity, share
from line_model.moma.operators.annealing import Cooling
from line_model.moma.runtime.limits import Limits
from line_model.moma.runtime.stopping import progress
from line_model.moma.runtime.threads import SearchThreads
from line_model.moma.search import Options, count_epochs, evaluation_shares
from line_model.objectives import Score
from line_model.problem import Problem


def search(
    problem: Problem, limits: Limits, options: Options, warm_start: Iterable[Plan]
) -> tuple[list[Score], int]:
    """The front of a problem with a block and two lines or more, and the number of evaluations made."""
    instance = Instance.of(problem, options.date_guard)
    prelude = _prelude_before_enumeration(instance, limits)
    shares = evaluation_shares(limits, options.threads if prelude is None else 1)
    workspaces = [instance.new_workspace(options.seed, *each) for each in enumerate(shares)]
    first, obvious = workspaces[0], instance.tours(obvious_plans(instance))
    offer_plans(first, obvious)
    given = read_warm_start(instance, first, warm_start)
    starts = np.vstack([obvious, given[:1]])
    with SearchThreads(limits, [each.budget for each in workspaces], _finishing_seconds(instance)) as workers:
        if prelude is not None:
            workers.run(lambda _: _enumerate(first, starts, prelude))
        elif problem.is_makespan_only:
            _run_for_makespan(instance, workspaces, workers, starts)
        else:
            _run_for_front(workspaces, workers, starts, count_epochs(limits, len(workspaces)))
    archive = share([each.archive for each in workspaces])
    tours = np.vstack([obvious, archive.orders[: archive.state["size"]], given])
    bar = instance.simple_figures if options.date_guard else None
    return exact_front(problem, instance.tables, tours, bar), workers.evaluations


def _prelude_before_enumeration(instance: Instance, limits: Limits) -> float | None:
    """None unless every plan can be tried. Else the share of the limits to anneal for first."""
    blocks, chunks = instance.packed[0].cells.shape
    plans = min(count_plans(blocks, len(instance.packed)), tuning.MOST_ENUMERATED + 1)
    evaluations, seconds = limits.evaluations or np.inf, np.inf if limits.seconds is None else limits.seconds
    if plans <= tuning.INSTANT_PLANS and plans <= evaluations:
        return 0.0
    needed = plans * blocks * chunks * tuning.SECONDS_PER_PLAN_ROW
    if plans > min(tuning.MOST_ENUMERATED, evaluations - 2 * one_line.PRELUDE_EVALUATIONS):
        return None
    if needed + one_line.PRELUDE_SECONDS > seconds:
        return None
    return (
        one_line.PRELUDE_EVALUATIONS / evaluations
        if limits.evaluations
        else one_line.PRELUDE_SECONDS / seconds
    )


def _finishing_seconds(instance: Instance) -> float:
    """A generous guess at what re-scoring and reporting the front will take."""
    blocks, stations, _ = instance.tables.tables.times.shape
    plans = 1 if instance.problem.is_makespan_only else min(front_capacity(blocks), blocks**2)
    return float(plans * blocks * (stations + 1) * tuning.SECONDS_PER_EVENT)


def _enumerate(workspace: Workspace, starts: Array, prelude: float) -> None:
    improve_front(workspace, starts, prelude)
    try_all_plans(workspace)


def _run_for_front(workspaces: list[Workspace], workers: SearchThreads, starts: Array, epochs: int) -> None:
    """The threads pool their fronts before each epoch, and before the neighbours of the front are tried."""

    def improve(until: float, thread: int) -> None:
        improve_front(workspaces[thread], starts, until)

    for until in *(tuning.ANNEALING_ENDS * epoch / epochs for epoch in range(1, epochs + 1)), 1.0:
        if not workers.is_done:
            share([each.archive for each in workspaces])
            workers.run(partial(improve, until))


def _run_for_makespan(
    instance: Instance, workspaces: list[Workspace], workers: SearchThreads, starts: Array
) -> None:
    """Each thread anneals its best plan again and again. The general search then sees what ticks cannot."""
    blocks = len(instance.problem.blocks)
    is_exact = sees_all(instance.tables) and not instance.problem.spacing and not instance.problem.rules.any
    until = tuning.EXACT_MAKESPAN_ENDS if is_exact else tuning.ROUGH_MAKESPAN_ENDS
    trials = max(tuning.MAKESPAN_TRIALS * blocks**5, tuning.FEWEST_MAKESPAN_TRIALS)
    archive = workspaces[0].archive  # with one objective, it holds one plan
    shortest = archive.orders[:1].copy() if archive.state["size"] else starts[:1]

    def shorten(thread: int) -> None:
        workspace = workspaces[thread]
        makespan_workspace, best = instance.new_makespan_workspace(workspace), shortest.copy()
        for heat in cycle(tuning.MAKESPAN_HEATS):
            if progress(workspace.budget) >= until:
                return
            anneal_makespan(makespan_workspace, best[0], Cooling(heat / blocks**0.5, trials, until, 0.0))
            offer_plans(workspace, best)

    workers.run(shorten)
    _run_for_front(workspaces, workers, starts, epochs=1)
