"""From a pending change to a published plan.

While the change waits, a full search runs against the forecast. At the trigger a brief one re-times that
front on the line as observed. With no wait, the two run back to back within the time limit.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import structlog

from agent.line.entries import DriftDismissed, DriftFound, Entry, PlanPublished
from agent.line.state import LineState
from agent.messages.outbound import PlanMessage
from agent.observe.metrics import Metrics
from agent.planning import drift
from agent.planning.compose import compose_plan, unsearched
from agent.planning.search import search
from agent.planning.situation import Situation
from agent.planning.trigger import is_due, needs_search
from agent.planning.worker import Job, Runner
from agent.settings import Settings
from line_model import Solution, nearest_feasible, simple_plan

log = structlog.get_logger()

Stage = Literal["full", "refresh", "final", "drift"]

_FINAL_SECONDS = 0.06
# A long wait refreshes the front as the line moves, but rests for this many time limits in between.
_REST_BETWEEN_REFRESHES = 5


class Outcome(NamedTuple):
    """`plan` comes from the final stage only. `worthwhile` is false if drift has no clearly better plan."""

    solution: Solution
    plan: PlanMessage | None
    worthwhile: bool


@dataclass
class _Search:
    stage: Stage
    situation: Situation
    job: Job[Outcome]


def _sequences(solution: Solution | None) -> list[tuple[str, ...]]:
    return [score.sequence for score in (solution.plan, *solution.front)] if solution else []


class Replanner:
    def __init__(
        self,
        settings: Settings,
        state: LineState,
        capture: Callable[[], Situation],
        record: Callable[[Entry], None],
        runner: Runner,
        metrics: Metrics,
    ) -> None:
        self._settings, self._state, self._runner, self._metrics = settings, state, runner, metrics
        self._capture, self._record = capture, record
        self._running: _Search | None = None
        self._earlier: Solution | None = None
        self._searched: Situation | None = None
        self._rest_until = 0.0
        self._drift_examined: tuple[int, frozenset[str]] = (0, frozenset())
        self._triggered_at: float | None = None

    def notice(self, arrived: float) -> None:
        """After each message: note the trigger, and publish a plan that needs no search."""
        if not is_due(self._state):
            self._triggered_at = None
            return
        if self._triggered_at is None:
            self._triggered_at = arrived
        if not needs_search(self._state):
            situation = self._capture()
            chosen = [block for block in self._state.chosen or () if block in situation.waiting]
            sequence = nearest_feasible(situation.problem, list(dict.fromkeys([*chosen, *situation.waiting])))
            self._publish(compose_plan(situation, unsearched(situation, sequence), self._settings.seed))

    def advance(self) -> None:
        """After each batch of messages: take in a finished search, and start or stop one as needed."""
        self.notice(time.monotonic())
        while True:
            if self._running is None:
                self._start_next()
            if self._running is None:
                return
            if not self._running.job.future.done():
                self._supervise(self._running)
                return
            finished, self._running = self._running, None
            self._take_in(finished)
            self.notice(time.monotonic())

    def watch_drift(self, situation: Situation) -> None:
        """Look for a better plan, without holding the line, if a block is late that was not before."""
        if not self._settings.drift or self._running or self._state.pending or len(situation.waiting) < 2:
            return
        late = frozenset(drift.newly_late(situation, self._settings.drift_threshold))
        version, examined = self._drift_examined
        if version != self._state.version:
            examined = frozenset()
        if not late <= examined:
            self._drift_examined = (self._state.version, late | examined)
            self._earlier = None
            self._start("drift", situation, self._settings.time_limit)

    def stop(self) -> None:
        if self._running:
            self._running.job.cancel.set()

    def _start_next(self) -> None:
        if not needs_search(self._state):
            return
        limit, now = self._settings.time_limit, time.monotonic()
        final_seconds = min(_FINAL_SECONDS, limit / 4)
        searched = (
            self._searched if self._searched and self._searched.revision == self._state.revision else None
        )
        if self._triggered_at is None:
            if searched is None:
                self._start("full", self._capture(), limit - 2 * final_seconds)
            elif searched.progress != self._state.progress and now >= self._rest_until:
                self._start("refresh", self._capture(), limit)
            return
        seconds_left = self._triggered_at + limit - 2 * final_seconds - now
        if searched is None and seconds_left > 0:
            self._start("full", self._capture(), seconds_left)
        else:
            self._start("final", self._capture(), final_seconds)

    def _start(self, stage: Stage, situation: Situation, seconds: float) -> None:
        settings, earlier = self._settings, self._earlier
        hints = [self._state.chosen] if self._state.chosen else []

        def work(cancel: threading.Event) -> Outcome:
            solution = search(situation, settings, seconds, cancel, warm_start=_sequences(earlier) + hints)
            if stage == "final" and earlier:
                evaluations = solution.evaluations + earlier.evaluations
                solution = replace(
                    solution, evaluations=evaluations, seconds=solution.seconds + earlier.seconds
                )
            if stage in ("drift", "final") and all(change.reason == "drift" for change in situation.pending):
                better = drift.clearly_better(situation, solution, settings.drift_threshold)
                if better is None:
                    return Outcome(solution, None, worthwhile=False)
                solution = better
            wanted = stage == "final" and not cancel.is_set()
            return Outcome(
                solution, compose_plan(situation, solution, settings.seed) if wanted else None, True
            )

        self._running = _Search(stage, situation, Job(work, seconds))
        self._runner.submit(self._running.job)

    def _supervise(self, running: _Search) -> None:
        due = self._triggered_at is not None
        if running.situation.revision != self._state.revision or (due and running.stage == "refresh"):
            running.job.cancel.set()
        if due and self._runner.stuck:
            log.error("the search does not end")
            self._publish_simple_plan()

    def _take_in(self, finished: _Search) -> None:
        current = finished.situation.revision == self._state.revision
        if current:
            self._searched = finished.situation
            self._rest_until = time.monotonic() + _REST_BETWEEN_REFRESHES * self._settings.time_limit
        publishable = current and finished.stage == "final" and self._triggered_at is not None
        if error := finished.job.future.exception():
            log.error("the search failed", stage=finished.stage, exc_info=error)
            self._earlier = None
            if publishable:
                self._publish_simple_plan()
            return
        outcome = finished.job.future.result()
        self._earlier = outcome.solution if self._state.pending or outcome.worthwhile else None
        if publishable and outcome.plan:
            self._publish(outcome.plan)
        elif publishable and not outcome.worthwhile:
            self._record(DriftDismissed())
            self._earlier = None
        elif finished.stage == "drift" and outcome.worthwhile and not self._state.pending:
            self._record(DriftFound(tuple(sorted(self._drift_examined[1]))))
        elif finished.stage == "final":
            self._metrics.overtaken.inc()

    def _publish_simple_plan(self) -> None:
        situation = self._capture()
        solution = unsearched(situation, simple_plan(situation.problem))
        self._publish(compose_plan(situation, solution, self._settings.seed, fallback=True))

    def _publish(self, plan: PlanMessage) -> None:
        assert self._triggered_at is not None
        self._record(PlanPublished(plan.model_dump_json()))
        self._metrics.plan_made(plan, self._triggered_at)
        log.info("plan made", version=plan.version, reason=plan.reason, summary=plan.explanation.summary)
        for note in plan.explanation.notes:
            log.warning("plan has a caveat", version=plan.version, note=note)
        self.stop()
        self._running = self._earlier = self._triggered_at = None
