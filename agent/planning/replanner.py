"""From a pending change to a published plan."""

import time
from collections.abc import Callable
from typing import NamedTuple, Protocol

import structlog

from agent.line.entries import DriftDismissed, DriftFound, Entry, PlanPublished
from agent.line.state import LineState
from agent.messages.outbound import PlanMessage
from agent.planning.compose import compose_plan, unsearched
from agent.planning.drift import DriftWatch
from agent.planning.phases import Due, Phase, Searched, Settled, next_stage, phase_after
from agent.planning.situation import Situation
from agent.planning.stages import Outcome, Stage, StageWork
from agent.planning.trigger import needs_search
from agent.planning.worker import Job, Runner
from agent.settings import Settings
from line_model import Solution, nearest_feasible, simple_plan

log = structlog.get_logger()


class PlanObserver(Protocol):
    """Is told what the replanner does."""

    def plan_made(self, plan: PlanMessage, triggered_at: float) -> None: ...

    def search_overtaken(self) -> None: ...


class _Running(NamedTuple):
    work: StageWork
    job: Job[Outcome]


class Replanner:
    """Runs one search at a time, as `phases` calls for them, and journals the plan when it is due.

    While a change waits, a full search runs against the forecast. At the trigger a brief one re-times that
    front on the line as observed. With no wait, the two run back to back within the time limit.
    """

    def __init__(
        self,
        settings: Settings,
        state: LineState,
        capture: Callable[[], Situation],
        record: Callable[[Entry], None],
        runner: Runner,
        observer: PlanObserver,
    ) -> None:
        self._settings, self._state, self._runner, self._observer = settings, state, runner, observer
        self._capture, self._record = capture, record
        self._drift = DriftWatch(settings.drift_threshold)
        self._phase: Phase = Settled()
        self._running: _Running | None = None
        self._searched: Searched | None = None
        self._incumbent: Solution | None = None  # the best so far, from which the next search starts

    def notice(self, arrived: float) -> None:
        """After each message: follow the phase, and publish a plan that is due and needs no search."""
        self._phase = phase_after(self._phase, self._state, arrived)
        if isinstance(self._phase, Due) and not needs_search(self._state):
            situation = self._capture()
            chosen = [block for block in self._state.chosen or () if block in situation.waiting]
            sequence = nearest_feasible(situation.problem, list(dict.fromkeys([*chosen, *situation.waiting])))
            self._publish(compose_plan(situation, unsearched(situation, sequence), self._settings.seed))

    def advance(self) -> None:
        """After each batch of messages: take in a finished search, and start or stop one as needed."""
        self.notice(time.monotonic())
        while running := self._running or self._start_next():
            if not running.job.future.done():
                self._supervise(running)
                return
            self._running = None
            self._take_in(running)
            self.notice(time.monotonic())

    def watch_drift(self, situation: Situation) -> None:
        """Look for a better plan, without holding the line, if a block is late that was not before."""
        is_idle = not (self._running or self._state.pending)
        if self._settings.drift and is_idle and self._drift.has_news(situation):
            self._incumbent = None
            self._start(Stage.DRIFT, situation, self._settings.time_limit)

    def stop(self) -> None:
        if self._running:
            self._running.job.cancel.set()

    def _start_next(self) -> _Running | None:
        wanted = next_stage(
            self._phase, self._state, self._searched, self._settings.time_limit, time.monotonic()
        )
        return self._start(wanted[0], self._capture(), wanted[1]) if wanted else None

    def _start(self, stage: Stage, situation: Situation, seconds: float) -> _Running:
        work = StageWork(stage, situation, self._settings, seconds, self._incumbent, self._state.chosen)
        self._running = _Running(work, Job(work, seconds))
        self._runner.submit(self._running.job)
        return self._running

    def _supervise(self, running: _Running) -> None:
        due = isinstance(self._phase, Due)
        if self._is_void(running.work) or (due and running.work.stage is Stage.REFRESH):
            running.job.cancel.set()
        if due and self._runner.stuck:
            log.error("the search does not end")
            self._publish_simple_plan()

    def _is_void(self, work: StageWork) -> bool:
        return work.situation.revision != self._state.revision

    def _take_in(self, finished: _Running) -> None:
        work, future = finished.work, finished.job.future
        if not self._is_void(work):
            self._searched = Searched(work.situation, time.monotonic())
        publishable = work.stage is Stage.FINAL and isinstance(self._phase, Due) and not self._is_void(work)
        if error := future.exception():
            log.error("the search failed", stage=work.stage.value, exc_info=error)
            self._incumbent = None
            if publishable:
                self._publish_simple_plan()
            return
        outcome = future.result()
        self._incumbent = outcome.solution if self._state.pending or outcome.worthwhile else None
        if publishable and outcome.plan:
            self._publish(outcome.plan)
        elif publishable and not outcome.worthwhile:
            self._record(DriftDismissed())
            self._incumbent = None
        elif work.stage is Stage.DRIFT and outcome.worthwhile and not self._state.pending:
            self._record(DriftFound(self._drift.examined))
        elif work.stage is Stage.FINAL:
            self._observer.search_overtaken()

    def _publish_simple_plan(self) -> None:
        situation = self._capture()
        solution = unsearched(situation, simple_plan(situation.problem))
        self._publish(compose_plan(situation, solution, self._settings.seed, fallback=True))

    def _publish(self, plan: PlanMessage) -> None:
        assert isinstance(self._phase, Due)
        self._record(PlanPublished(plan.model_dump_json()))
        self._observer.plan_made(plan, self._phase.since)
        log.info("plan made", version=plan.version, reason=plan.reason, summary=plan.explanation.summary)
        for note in plan.explanation.notes:
            log.warning("plan has a caveat", version=plan.version, note=note)
        self.stop()
        self._phase, self._running, self._incumbent = Settled(), None, None
