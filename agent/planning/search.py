"""The solver as the settings configure it."""

import threading
from collections.abc import Iterable, Sequence

import line_model
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Solution


def search(
    situation: Situation,
    settings: Settings,
    seconds: float,
    cancel: threading.Event,
    *,
    warm_start: Iterable[Sequence[str]] = (),
    threads: int | None = None,
) -> Solution:
    return line_model.solve(
        situation.problem,
        time_limit=seconds,
        max_evaluations=settings.max_evaluations,
        seed=settings.seed,
        threads=threads or settings.threads,
        date_guard=settings.date_guard,
        weights=settings.objective_weights,
        warm_start=warm_start,
        cancel=cancel,
    )
