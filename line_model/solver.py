"""The one call that sequences a problem."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from line_model.ahp import PAPER_WEIGHTS, Weights
from line_model.guard import simple_plan
from line_model.objectives import Score, evaluate
from line_model.problem import Problem


@dataclass(frozen=True)
class Solution:
    """The chosen plan, the front that it is one of, and what the search took."""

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
    warm_start: Iterable[Sequence[str]] = (),
    cancel: threading.Event | None = None,
    progress: Callable[[float, int], None] | None = None,
) -> Solution:
    """Return the simple plan."""
    weights.normalised()
    plan = evaluate(problem, simple_plan(problem))
    return Solution(plan, [plan], 1, 0.0)


def warm_up() -> None:
    """Compile, or load from the cache, everything that `solve` can need."""


def is_compiled() -> bool:
    """Whether `warm_up` will be quick."""
    return True
