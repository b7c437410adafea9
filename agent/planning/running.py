"""A search that has been handed to the worker, and how long the replanner bears with it."""

from dataclasses import dataclass

from agent.planning.stages import Outcome, StageWork
from agent.planning.worker import Job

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

    @property
    def worth_stopping_from(self) -> float:
        """If every change stopped the search at once, a stream of them would leave nothing found."""
        return self.started + self.overhead + min(_LEAST_SEARCH_SECONDS, self.work.seconds / 4)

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
