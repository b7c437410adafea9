"""From a pending change to a published plan."""

import math
from collections.abc import Callable
from typing import Protocol

import structlog

from agent.line.entries import DriftDismissed, DriftFound, Entry, PlanPublished
from agent.line.state import LineState
from agent.messages.outbound import PlanMessage
from agent.planning.budget import Budget
from agent.planning.burst import Burst
from agent.planning.drift import DriftWatch
from agent.planning.phases import (
    Due,
    Phase,
    Searched,
    Settled,
    phase_after,
    stage_when_due,
    stage_when_waiting,
)
from agent.planning.retiming import settled_plan
from agent.planning.running import Running
from agent.planning.situation import Situation
from agent.planning.stages import Outcome, Stage, StageWork, without_searching
from agent.planning.trigger import needs_search
from agent.planning.worker import Job, Runner
from agent.settings import Settings
from line_model import Solution

log = structlog.get_logger()


class PlanObserver(Protocol):
    """Is told what the replanner does."""

    def plan_made(self, plan: PlanMessage, triggered_at: float) -> None: ...

    def search_overtaken(self) -> None: ...


class Replanner:
    """Runs one search at a time, as `phases` calls for them, and journals the plan when it is due.

    While a change waits, a full search runs against the forecast. At the trigger a brief one re-times that
    front on the line as observed. With no wait, the two run back to back within the time limit.
    Each search starts from the best plans found so far, and if one fails or stalls, those are published.
    """

    def __init__(
        self,
        settings: Settings,
        state: LineState,
        capture: Callable[[], Situation],
        record: Callable[[Entry], None],
        runner: Runner,
        observer: PlanObserver,
        monotonic: Callable[[], float],
    ) -> None:
        self._settings, self._state, self._runner, self._observer = settings, state, runner, observer
        self._capture, self._record, self._now = capture, record, monotonic
        self._budget = Budget(settings.time_limit, len(settings.stations))
        self._drift, self._burst = DriftWatch(settings.drift_threshold), Burst()
        self._phase: Phase = Settled()
        self._running: Running | None = None
        self._searched: Searched | None = None
        self._found: Solution | None = None
        self._seen_revision, self._seen_progress = state.revision, state.progress
        self._loading_until = -math.inf  # the time limit does not run while the solver is being loaded

    @property
    def searching(self) -> bool:
        """Whether a search runs or is owed, or a plan is being made."""
        is_owed = needs_search(self._state) and not self._current_search()
        return bool(self._running) or is_owed or isinstance(self._phase, Due)

    @property
    def finishing(self) -> bool:
        """Whether the search that the line is waiting for is the last."""
        return bool(self._running and self._is_publishable(self._running.work))

    @property
    def seconds_to_rest(self) -> float:
        """How long `advance` can wait if no message comes and no search ends."""
        moments, running = [math.inf], self._running
        if running and self._is_overtaken(running) and not running.job.cancel.is_set():
            moments.append(running.worth_stopping_from)
        if isinstance(self._phase, Due) and not needs_search(self._state):
            moments.append(self._gathers_until())
        elif isinstance(self._phase, Due) and running and self._runner.ready:
            moments.append(running.next_look(self._deadline()))
        return max(0.0, min(moments) - self._now())

    def notice(self, arrived: float) -> None:
        """After each message: follow the phase, and publish a plan that is due and needs no search."""
        self._count_towards_burst(arrived)
        self._phase = phase_after(self._phase, self._state, arrived)
        if arrived >= self._burst.gathers_until:
            self._publish_if_settled()

    def end_burst(self) -> None:
        """Before another kind of request, which should meet the plan that the orders have made."""
        self._burst.end()
        self._publish_if_settled()

    def advance(self) -> None:
        """After each batch of messages: take in a finished search, and start or stop one as needed."""
        if not self._runner.ready:
            self._loading_until = self._now()
        self.notice(self._now())
        if isinstance(self._phase, Due) and self._now() >= self._gathers_until():
            self._publish_if_settled()
        while running := self._running or self._start_next():
            if not running.job.future.done():
                self._supervise(running)
                break
            self._running = None
            self._take_in(running)
            self.notice(self._now())
        if not self._running:
            self._seen_progress = self._state.progress

    def finish_if_pressed(self) -> bool:
        """Before a batch: if there is no time for another search, see this one through, and say so.

        Messages wait meanwhile. Otherwise a stream of changes could overtake every search, for ever.
        """
        if not (self._running and self.finishing):
            return False
        if self._running.expected_end + self._budget.brief + self._running.overhead < self._deadline():
            return False
        while self._running and self.finishing:
            self._runner.wait(self._running.job, self.seconds_to_rest)
            self.advance()
        return True

    def watch_drift(self, situation: Situation) -> None:
        """Look for a better plan, without holding the line, if a block is late that was not before."""
        is_idle = not (self._running or self._state.pending)
        if self._settings.drift and is_idle and self._drift.has_news(situation):
            self._found = None
            self._start(Stage.DRIFT, situation, self._settings.time_limit)

    def stop(self) -> None:
        if self._running:
            self._running.job.cancel.set()

    def _deadline(self) -> float:
        assert isinstance(self._phase, Due)
        return max(self._phase.since, self._loading_until) + self._settings.time_limit

    def _count_towards_burst(self, arrived: float) -> None:
        state = self._state
        if state.revision != self._seen_revision and state.pending:
            if state.pending[-1].reason == "plan" and not state.pending[-1].search:
                self._burst.add(arrived, self._now())
            else:
                self._burst.end()
        self._seen_revision = state.revision

    def _gathers_until(self) -> float:
        last_moment = self._deadline() - self._budget.overhead(len(self._state.waiting))
        return min(self._burst.gathers_until, last_moment)

    def _publish_if_settled(self) -> None:
        if isinstance(self._phase, Due) and not needs_search(self._state):
            self._publish(settled_plan(self._capture(), self._state.chosen, self._settings.seed))

    def _current_search(self) -> Searched | None:
        searched = self._searched
        return searched if searched and searched.situation.revision == self._state.revision else None

    def _start_next(self) -> Running | None:
        if not (needs_search(self._state) and self._runner.ready):
            return None
        searched, now = self._current_search(), self._now()
        if isinstance(self._phase, Due):
            stage, seconds = stage_when_due(
                self._deadline() - now,
                len(self._state.waiting),
                self._budget,
                is_searched=bool(searched),
                has_found=bool(self._found),
            )
            return self._start(stage, self._capture(), seconds)
        # Only a report starts a refresh, never the clock, so no state shows a cause without its search.
        if searched and self._state.progress == self._seen_progress:
            return None
        situation = self._capture()
        wanted = stage_when_waiting(situation, searched, self._budget, now)
        return self._start(wanted[0], situation, wanted[1]) if wanted else None

    def _start(self, stage: Stage, situation: Situation, seconds: float) -> Running:
        work = StageWork(stage, situation, self._settings, seconds, self._found, self._state.chosen)
        overhead = self._budget.overhead(len(situation.waiting))
        self._running = Running(work, Job(work, seconds), self._now(), overhead)
        self._runner.submit(self._running.job)
        return self._running

    def _supervise(self, running: Running) -> None:
        now, due = self._now(), isinstance(self._phase, Due)
        is_spare = due and running.work.stage is Stage.REFRESH and not self._is_void(running.work)
        if is_spare or (self._is_overtaken(running) and now >= running.worth_stopping_from):
            running.job.cancel.set()
        if not (due and needs_search(self._state) and self._runner.ready):
            return
        if self._runner.stuck or running.has_stalled(self._deadline(), now):
            log.error("the search does not end", stage=running.work.stage.value)
            self._conclude(without_searching(self._capture(), running.work.found, self._settings))

    def _is_void(self, work: StageWork) -> bool:
        return work.situation.revision != self._state.revision

    def _is_overtaken(self, running: Running) -> bool:
        """Drift is judged again at the trigger, so its search only makes way for a pending change."""
        return self._is_void(running.work) and (
            running.work.stage is not Stage.DRIFT or bool(self._state.pending)
        )

    def _is_publishable(self, work: StageWork) -> bool:
        return work.stage is Stage.FINAL and isinstance(self._phase, Due) and not self._is_void(work)

    def _take_in(self, finished: Running) -> None:
        work, future = finished.work, finished.job.future
        if not self._is_void(work):
            self._searched = Searched(work.situation, self._now())
        self._found = work.found if self._state.pending or work.stage is Stage.DRIFT else None
        if error := future.exception():
            log.error("the search failed", stage=work.stage.value, exc_info=error)
            if self._is_publishable(work):
                self._conclude(without_searching(self._capture(), work.found, self._settings))
        elif self._is_publishable(work):
            self._conclude(future.result())
            self._budget.learn(len(work.situation.waiting), self._now() - finished.started - work.seconds)
        elif work.stage is Stage.DRIFT and future.result().worthwhile and not self._state.pending:
            self._record(DriftFound(self._drift.examined))
        elif work.stage is Stage.FINAL:
            self._observer.search_overtaken()

    def _conclude(self, outcome: Outcome) -> None:
        if outcome.plan:
            self._publish(outcome.plan)
        else:
            self._record(DriftDismissed())
            self._settle()

    def _publish(self, plan: PlanMessage) -> None:
        assert isinstance(self._phase, Due)
        self._record(PlanPublished(plan.model_dump_json()))
        self._observer.plan_made(plan, self._phase.since)
        log.info("plan made", version=plan.version, reason=plan.reason, summary=plan.explanation.summary)
        for note in plan.explanation.notes:
            log.warning("plan has a caveat", version=plan.version, note=note)
        self._burst.answered(self._now())
        self._settle()

    def _settle(self) -> None:
        self.stop()
        self._phase, self._running, self._found, self._searched = Settled(), None, None, None
