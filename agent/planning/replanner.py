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
    Settled,
    phase_after,
    stage_when_due,
    stage_when_waiting,
)
from agent.planning.retiming import settled_plan
from agent.planning.searches import Running, Searches
from agent.planning.situation import Situation
from agent.planning.stages import Outcome, Stage, StageWork, without_searching
from agent.planning.trigger import needs_search
from agent.planning.worker import Runner
from agent.settings import Settings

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
        self._last_due: Due | None = None  # a flicker within one batch must not restart the time limit
        self._searches = Searches(settings, state, runner, self._budget, monotonic)
        self._seen_revision, self._seen_progress = state.revision, state.progress
        self._loading_until = -math.inf  # the time limit does not run while the solver is being loaded

    @property
    def searching(self) -> bool:
        """Whether a search runs or is owed, or a plan is being made."""
        is_owed = needs_search(self._state) and not self._searches.searched
        return bool(self._searches.running) or is_owed or isinstance(self._phase, Due)

    @property
    def finishing(self) -> bool:
        """Whether the search that the line is waiting for is the last."""
        return bool(self._searches.running and self._is_publishable(self._searches.running.work))

    @property
    def seconds_to_rest(self) -> float:
        """How long `advance` can wait if no message comes and no search ends."""
        running = self._searches.running
        moments = [self._searches.stops_at(due=isinstance(self._phase, Due))]
        if isinstance(self._phase, Due) and not needs_search(self._state):
            moments.append(self._gathers_until())
        elif isinstance(self._phase, Due) and running and self._runner.ready:
            moments.append(running.next_look(self._deadline()))
        return max(0.0, min(moments) - self._now())

    def notice(self, arrived: float) -> None:
        """After each message: follow the phase, and publish a plan that is due and needs no search."""
        self._count_towards_burst(arrived)
        self._phase = phase_after(self._last_due or self._phase, self._state, arrived)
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
        while running := self._searches.running or self._start_next():
            if not running.job.future.done():
                self._supervise(running)
                break
            self._take_in(running)
            self.notice(self._now())
        if not self._searches.running:
            self._seen_progress = self._state.progress
        self._last_due = self._phase if isinstance(self._phase, Due) else None

    def finish_if_pressed(self) -> bool:
        """Before a batch: if there is no time for another search, see this one through, and say so.

        Messages wait meanwhile. Otherwise a stream of changes could overtake every search, for ever.
        """
        running = self._searches.running
        if not (running and self.finishing):
            return False
        if running.expected_end + self._budget.brief + running.overhead < self._deadline():
            return False
        while self._searches.running and self.finishing:
            self._runner.wait(self._searches.running.job, self.seconds_to_rest)
            self.advance()
        return True

    def watch_drift(self, situation: Situation) -> None:
        """Look for a better plan, without holding the line, if a block is late that was not before."""
        is_idle = not (self._searches.running or self._state.pending)
        if self._settings.drift and is_idle and self._drift.has_news(situation):
            self._searches.forget()
            self._searches.start(Stage.DRIFT, situation, self._settings.time_limit)

    def stop(self) -> None:
        self._searches.stop()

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

    def _start_next(self) -> Running | None:
        if not (needs_search(self._state) and self._runner.ready):
            return None
        searched, now = self._searches.searched, self._now()
        if isinstance(self._phase, Due):
            stage, seconds = stage_when_due(
                self._deadline() - now,
                len(self._state.waiting),
                self._budget,
                is_searched=bool(searched),
                has_found=bool(self._searches.found),
            )
            return self._searches.start(stage, self._capture(), seconds)
        # Only a report starts a refresh, never the clock, so no state shows a cause without its search.
        if searched and self._state.progress == self._seen_progress:
            return None
        situation = self._capture()
        wanted = stage_when_waiting(situation, searched, self._budget, now)
        return self._searches.start(wanted[0], situation, wanted[1]) if wanted else None

    def _supervise(self, running: Running) -> None:
        now, due = self._now(), isinstance(self._phase, Due)
        if now >= self._searches.stops_at(due=due):
            self._searches.stop()
        if not (due and needs_search(self._state) and self._runner.ready):
            return
        if self._runner.stuck or running.has_stalled(self._deadline(), now):
            log.error("the search does not end", stage=running.work.stage.value)
            self._conclude(without_searching(self._capture(), running.work.found, self._settings))

    def _is_publishable(self, work: StageWork) -> bool:
        return (
            work.stage is Stage.FINAL
            and isinstance(self._phase, Due)
            and not self._searches.is_void(work.situation)
        )

    def _take_in(self, finished: Running) -> None:
        work, future = finished.work, finished.job.future
        self._searches.take_in(finished)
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
        self._searches.forget()
        self._phase, self._last_due = Settled(), None
