"""Running one task on every island at once, while the calling thread keeps time."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from line_model.moma.jit import Record

_TICK = 0.002  # seconds between looks at the clock and at `cancel`
_REPORT_EVERY = 0.05


@dataclass(frozen=True)
class Limits:
    """When to stop, and whom to tell how far the search is."""

    seconds: float | None
    evaluations: int | None
    cancel: threading.Event | None
    progress: Callable[[float, int], None] | None
    began: float = field(default_factory=time.perf_counter)

    def time_used(self) -> float:
        """The share of the time limit that has gone. A cancel uses it all."""
        if self.cancel is not None and self.cancel.is_set():
            return 1.0
        if self.seconds is None:
            return 0.0
        return min(1.0, (time.perf_counter() - self.began) / self.seconds) if self.seconds else 1.0


class Crew:
    """The threads of one search. Use it as a context manager."""

    def __init__(self, limits: Limits, budgets: Sequence[Record]) -> None:
        self._limits, self._budgets = limits, budgets
        self._reported_at = -math.inf
        watched = limits.seconds is not None or limits.cancel is not None or limits.progress is not None
        brief = len(budgets) == 1 and not watched and (limits.evaluations or 0) <= 1_000_000
        self._pool = None if brief else ThreadPoolExecutor(len(budgets), thread_name_prefix="moma")

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *_: object) -> None:
        # After Ctrl-C, or an error in the progress callback, the kernels are still running.
        self._set_clocks(1.0)
        if self._pool is not None:
            self._pool.shutdown()

    @property
    def evaluations(self) -> int:
        """By all threads so far."""
        return sum(int(budget["evaluations"]) for budget in self._budgets)

    @property
    def done(self) -> float:
        """The share of the search that is over."""
        by_count = self.evaluations / self._limits.evaluations if self._limits.evaluations else 0.0
        return max(self._limits.time_used(), by_count)

    def run(self, task: Callable[[int], None]) -> None:
        """Call the task with each thread's number, and wait for them all."""
        if self._pool is None:
            task(0)
            return
        self._keep_time()
        running = [self._pool.submit(task, thread) for thread in range(len(self._budgets))]
        while wait(running, timeout=_TICK).not_done:
            self._keep_time()
        for future in running:
            future.result()

    def _keep_time(self) -> None:
        used = self._limits.time_used()
        # With both limits the clock stays behind a count that will finish in time, so the result repeats.
        self._set_clocks(used if self._limits.evaluations is None else 2 * used - 1)
        if self._limits.progress is not None and time.perf_counter() >= self._reported_at + _REPORT_EVERY:
            self._reported_at = time.perf_counter()
            self._limits.progress(self.done, self.evaluations)

    def _set_clocks(self, share: float) -> None:
        for budget in self._budgets:
            budget["clock"] = share
