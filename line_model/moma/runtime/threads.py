"""Running one task on every island at once, while the calling thread watches for a cancel."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from line_model.compiled.jit import Record
from line_model.moma import tuning
from line_model.moma.runtime.limits import Limits
from line_model.moma.runtime.stopping import limit_time

_WATCH_EVERY = 0.004  # seconds
_REPORT_EVERY = 0.05
_BRIEF_EVALUATIONS = 1_000_000  # too few to be worth a thread just so that Ctrl-C is heard


class SearchThreads:
    """The threads of one search. Use it as a context manager."""

    def __init__(self, limits: Limits, budgets: Sequence[Record], reserve: float) -> None:
        """The threads stop `reserve` seconds before the time limit, if it is long enough to spare them."""
        self._limits, self._budgets = limits, budgets
        self._reported_at = -math.inf
        if limits.seconds is not None:
            self._limit_time(limits.seconds - min(reserve, tuning.MOST_RESERVE * limits.seconds))
        is_watched = limits.cancel is not None or limits.progress is not None
        is_brief = (limits.evaluations or math.inf) <= _BRIEF_EVALUATIONS
        needs_threads = len(budgets) > 1 or is_watched or not is_brief
        self._pool = ThreadPoolExecutor(len(budgets), thread_name_prefix="moma") if needs_threads else None

    def __enter__(self) -> "SearchThreads":
        return self

    def __exit__(self, *_: object) -> None:
        # After Ctrl-C, or an error in the progress callback, the kernels are still running.
        self._stop()
        if self._pool is not None:
            self._pool.shutdown()

    @property
    def evaluations(self) -> int:
        """By all threads so far."""
        return sum(int(budget["evaluations"]) for budget in self._budgets)

    @property
    def is_done(self) -> bool:
        """Whether every thread has found its budget used up."""
        return all(
            budget["time_used"] >= 1 or budget["evaluations"] >= budget["limit"] for budget in self._budgets
        )

    def run(self, task: Callable[[int], None]) -> None:
        """Call the task with each thread's number, and wait for them all."""
        if self._pool is None:
            task(0)
            return
        self._watch()
        running = [self._pool.submit(task, thread) for thread in range(len(self._budgets))]
        while wait(running, timeout=_WATCH_EVERY).not_done:
            self._watch()
        for future in running:
            future.result()

    def _limit_time(self, seconds: float) -> None:
        # With both limits the clock stays behind any count that will finish in time, so the result repeats.
        delay = 0.0 if self._limits.evaluations is None else seconds / 2
        for budget in self._budgets:
            limit_time(budget, self._limits.began + delay, self._limits.began + seconds)

    def _watch(self) -> None:
        limits = self._limits
        if limits.progress is not None and limits.elapsed >= self._reported_at + _REPORT_EVERY:
            self._reported_at, evaluations = limits.elapsed, self.evaluations
            by_time = self._reported_at / limits.seconds if limits.seconds else 0.0
            limits.progress(
                min(1.0, max(by_time, evaluations / (limits.evaluations or math.inf))), evaluations
            )
        if limits.cancel is not None and limits.cancel.is_set():
            self._stop()

    def _stop(self) -> None:
        for budget in self._budgets:
            budget["stopped"] = True
