"""The searches for one plan: the one that runs, how long it is borne with, and what has been found."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from agent.line.state import LineState
from agent.planning.budget import Budget
from agent.planning.phases import Searched
from agent.planning.situation import Situation
from agent.planning.stages import Outcome, Stage, StageWork
from agent.planning.worker import Job, Runner
from agent.settings import Settings
from line_model import Solution

_LEAST_SEARCH_SECONDS = 0.2
_MOMENT = 0.1
# With nothing found, giving up on a search that is only slow would send the line an unsearched plan.
_LONG_GRACE_SECONDS, _LONG_GRACE_OVERHEADS = 2.0, 10


@dataclass
class Running:
    """Times are on the monotonic clock. `overhead` is what the job should take beyond its search."""

    work: StageWork
    job: Job[Outcome]
    started: float
    overhead: float
    _grace_ends: float | None = None

    @property
    def expected_end(self) -> float:
        return self.started + self.work.seconds + self.overhead

    def next_look(self, deadline: float) -> float:
        """When `has_stalled` should be asked again."""
        return self._grace_ends or max(deadline, self.expected_end)

    def has_stalled(self, deadline: float, now: float) -> bool:
        """The grace counts from when the delay is noticed, since the whole process may have stood still."""
        if self._grace_ends is not None:
            return now >= self._grace_ends
        if now >= self.next_look(deadline):
            long_grace = _LONG_GRACE_SECONDS + _LONG_GRACE_OVERHEADS * self.overhead
            self._grace_ends = now + (_MOMENT + self.overhead if self.work.found else long_grace)
        return False


class Searches:
    """Hands the worker one search at a time, each starting from the best plans `found` by the one before."""

    def __init__(
        self, settings: Settings, state: LineState, runner: Runner, budget: Budget, now: Callable[[], float]
    ) -> None:
        self._settings, self._state, self._runner, self._budget, self._now = (
            settings,
            state,
            runner,
            budget,
            now,
        )
        self.running: Running | None = None
        self.found: Solution | None = None
        self._searched: Searched | None = None

    @property
    def searched(self) -> Searched | None:
        """The last search that ended, unless the waiting blocks or their rules have changed."""
        return self._searched if self._searched and not self.is_void(self._searched.situation) else None

    def is_void(self, situation: Situation) -> bool:
        return situation.revision != self._state.revision

    def start(self, stage: Stage, situation: Situation, seconds: float) -> Running:
        work = StageWork(stage, situation, self._settings, seconds, self.found, self._state.chosen)
        overhead = self._budget.overhead(len(situation.waiting))
        self.running = Running(work, Job(work, seconds), self._now(), overhead)
        self._runner.submit(self.running.job)
        return self.running

    def stops_at(self, *, due: bool) -> float:
        """When the running search should be stopped, because it is out of date or only in the way."""
        running = self.running
        if running is None or running.job.cancel.is_set():
            return math.inf
        work = running.work
        if not self.is_void(work.situation):
            return running.started if due and work.stage is Stage.REFRESH else math.inf
        if work.stage is Stage.DRIFT and not self._state.pending:
            return math.inf  # what it finds is judged again at the trigger
        # If every change stopped the search at once, a stream of them would leave nothing found.
        return running.started + running.overhead + min(_LEAST_SEARCH_SECONDS, work.seconds / 4)

    def take_in(self, finished: Running) -> None:
        work = finished.work
        self.running, self._searched = None, Searched(work.situation, self._now())
        self.found = work.found if self._state.pending or work.stage is Stage.DRIFT else None

    def stop(self) -> None:
        if self.running:
            self.running.job.cancel.set()

    def forget(self) -> None:
        self.stop()
        self.running = self.found = self._searched = None
