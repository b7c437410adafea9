"""A thread for searches, so that messages keep flowing while one runs."""

import gc
import threading
import time
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any, Generic, Protocol, TypeVar

import structlog

from line_model import startup

log = structlog.get_logger()
Result = TypeVar("Result")

_PERCENT_A_LOG_LINE = 10
_GRACE_SECONDS = 20.0


@dataclass
class Job(Generic[Result]):
    """`work` should end within `seconds`, or soon after the event that it is given is set."""

    work: Callable[[threading.Event], Result]
    seconds: float
    cancel: threading.Event = field(default_factory=threading.Event)
    future: Future[Result] = field(default_factory=Future)

    def run(self) -> None:
        try:
            self.future.set_result(self.work(self.cancel))
        except Exception as error:
            self.future.set_exception(error)


class Runner(Protocol):
    def submit(self, job: Job[Any]) -> None: ...

    def wait(self, job: Job[Any], seconds: float) -> None:
        """Return when the job is done, or after so long."""

    @property
    def ready(self) -> bool:
        """False while the solver is still being loaded, so that a job would only queue."""

    @property
    def stuck(self) -> bool: ...


class Worker:
    """Compiles the solver, then runs jobs one at a time. `wake` is called after each."""

    def __init__(self, name: str, wake: Callable[[], None]) -> None:
        self.compiled = threading.Event()
        self.percent_compiled = 0
        """This rises only in the one worker that does the compiling, for which the others wait."""
        self.ready = False
        self._wake = wake
        self._jobs: SimpleQueue[Job[Any]] = SimpleQueue()
        self._deadline: float | None = None
        self._thread = threading.Thread(target=self._serve, name=name, daemon=True)

    def start(self) -> None:
        self._thread.start()

    def submit(self, job: Job[Any]) -> None:
        self._jobs.put(job)

    def wait(self, job: Job[Any], seconds: float) -> None:
        futures.wait([job.future], seconds)

    @property
    def stuck(self) -> bool:
        deadline = self._deadline
        return not self._thread.is_alive() or (deadline is not None and time.monotonic() > deadline)

    def _note_compiled(self, percent: int) -> None:
        self.percent_compiled = percent
        log.info("compiling the solver", percent=percent)

    def _serve(self) -> None:
        try:
            startup.prepare(startup.USUAL, startup.in_steps(_PERCENT_A_LOG_LINE, self._note_compiled))
            startup.prepare_without_waiting(startup.MAKESPAN)
            gc.freeze()  # or a full collection would walk all of Numba, and hold up a plan
            self.compiled.set()
        except Exception:
            log.exception("the solver cannot be compiled; plans will be simple plans")
        self.ready = True
        while True:
            self._wake()
            job = self._jobs.get()
            self._deadline = time.monotonic() + job.seconds + _GRACE_SECONDS
            job.run()
            self._deadline = None
