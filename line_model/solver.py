"""The one call that sequences a problem. Numba is imported only when it is first made."""

import math
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from line_model.ahp import PAPER_WEIGHTS, Weights
from line_model.assignment.sequences import Plan, assigned, ids_in
from line_model.assignment.split import without_lines
from line_model.choice import choose
from line_model.errors import ProblemError
from line_model.objectives import Score, evaluate
from line_model.problem import Problem
from line_model.startup import MAKESPAN, is_loaded, parts_for, prepare

if TYPE_CHECKING:
    from line_model.moma.runtime.limits import Limits
    from line_model.moma.search import Options

DEFAULT_TIME_LIMIT = 2.0
"""Seconds, when no limit is given."""
MOST_THREADS = 256


@dataclass(frozen=True)
class Solution:
    """The chosen `plan`, the `front` that it is one of (fastest first), and what the search took."""

    plan: Score
    front: Sequence[Score]
    evaluations: int
    seconds: float


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    date_guard: bool = True,
    weights: Weights = PAPER_WEIGHTS,
    algorithm: Literal["moma", "paper"] = "moma",
    warm_start: Iterable[Plan] = (),
    cancel: threading.Event | None = None,
    progress: Callable[[float, int], None] | None = None,
) -> Solution:
    """Search for the best trade-offs of makespan, AICD and AISS′, and choose one by `weights`.

    It stops at `time_limit` (seconds, not counting compiling), at `max_evaluations` or when `cancel`
    is set, and always has an answer. The same `seed`, `threads` (default: every core) and
    `max_evaluations` give the same result. `warm_start` sequences are repaired to fit the problem,
    and however soon the search stops, the front holds a plan as good as each that passes the date guard.
    `progress` is called on this thread with the share done and the evaluations so far.
    With parallel lines it chooses each block's line too, which each score gives in `sequences`.
    """
    _check_settings(time_limit, max_evaluations, threads, algorithm)
    weights = Weights(*weights).normalised()
    if not problem.blocks:
        return Solution(empty := evaluate(problem), (empty,), evaluations=0, seconds=0.0)
    if algorithm == "paper" and len(problem.lines) > 1:
        raise ProblemError(f"the paper's algorithm plans one line, and this problem has {len(problem.lines)}")
    if time_limit is None and max_evaluations is None:
        time_limit = DEFAULT_TIME_LIMIT

    prepare(parts_for(problem, algorithm))
    from line_model.moma.runtime.limits import Limits
    from line_model.moma.search import Options

    limits = Limits(time_limit, max_evaluations, cancel, progress)
    options = Options(seed, threads or _cores(), date_guard, algorithm == "paper", is_loaded(MAKESPAN))
    front, evaluations = _search(problem, limits, options, warm_start)
    chosen = choose(front, weights)
    if progress is not None:
        progress(1.0, evaluations)
    return Solution(front[chosen], tuple(front), evaluations, limits.elapsed)


def _search(
    problem: Problem, limits: "Limits", options: "Options", warm_start: Iterable[Plan]
) -> tuple[list[Score], int]:
    if len(problem.lines) > 1:
        from line_model.lines.search import search as search_lines

        return search_lines(problem, limits, options, warm_start)
    from line_model.moma.search import search

    front, evaluations = search(without_lines(problem), limits, options, map(ids_in, warm_start))
    return [
        _on_line(score, problem.lines[0].name) for score in front
    ] if problem.lines else front, evaluations


def _on_line(score: Score, name: str) -> Score:
    sequences = {name: score.sequence}
    return replace(score, sequence=assigned(score.sequence, sequences), sequences=sequences)


def _check_settings(
    time_limit: float | None, max_evaluations: int | None, threads: int | None, algorithm: str
) -> None:
    if time_limit is not None and not 0 <= time_limit < math.inf:
        raise ProblemError(f"time_limit must be finite and not negative, not {time_limit}")
    if max_evaluations is not None and not max_evaluations >= 1:
        raise ProblemError(f"max_evaluations must be at least 1, not {max_evaluations}")
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise ProblemError(f"threads must be from 1 to {MOST_THREADS}, not {threads}")
    if algorithm not in ("moma", "paper"):
        raise ProblemError(f"algorithm must be 'moma' or 'paper', not {algorithm!r}")


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)
