"""The searches that lead to a plan, and what each one does on its worker thread."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from agent.messages.outbound import PlanMessage
from agent.planning import drift
from agent.planning.compose import compose_plan
from agent.planning.retiming import best_known
from agent.planning.search import glance, search
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Solution

_BRIEF_EVALUATIONS = 100_000  # about what fits in the final stage when time is the limit
_FALLBACK_NOTE = "The search failed, so this is the simple plan: urgent blocks first, then the present order."
_CUT_SHORT_NOTE = "The last search did not finish, so this is the best plan that was found before."


class Stage(StrEnum):
    FULL = "full"
    """The first search after a change, against the forecast."""
    REFRESH = "refresh"
    """Another in a long wait, because the line has moved."""
    FINAL = "final"
    """The last, and mostly brief. It re-times the front on the line as observed, and composes the plan."""
    DRIFT = "drift"
    """One with nothing pending, because the line has slipped."""


class Outcome(NamedTuple):
    """`plan` comes from the final stage only. `worthwhile` is false if drift has no clearly better plan."""

    plan: PlanMessage | None
    worthwhile: bool


@dataclass
class StageWork:
    """One search. It starts from what was `found` before, and from any alternative that was `chosen`.

    Its own result takes the place of `found` at once, so that nothing that goes wrong later can lose it.
    """

    stage: Stage
    situation: Situation
    settings: Settings
    seconds: float
    found: Solution | None
    chosen: Sequence[str] | None

    def __call__(self, cancel: threading.Event) -> Outcome:
        earlier = self.found
        solution = self._search(cancel)
        if self.stage is Stage.FINAL and earlier:
            evaluations = solution.evaluations + earlier.evaluations
            solution = replace(solution, evaluations=evaluations, seconds=solution.seconds + earlier.seconds)
        self.found = solution
        if self.stage is Stage.FINAL and not cancel.is_set():
            return _conclude(self.situation, solution, self.settings)
        if self.stage is Stage.DRIFT:
            self.found = drift.clearly_better(self.situation, solution, self.settings.drift_threshold)
        return Outcome(None, worthwhile=self.found is not None)

    def _search(self, cancel: threading.Event) -> Solution:
        settings = self.settings
        if self.stage is Stage.DRIFT and settings.goal != "paper":
            return glance(self.situation, settings, self.seconds, cancel)
        seconds = self.seconds
        if self.stage is Stage.FINAL and self.found and settings.max_evaluations:
            # A count keeps this stage brief, and not the clock, so that the machine's load changes nothing.
            evaluations = min(settings.max_evaluations, _BRIEF_EVALUATIONS)
            settings = settings.model_copy(update={"max_evaluations": evaluations})
            seconds = max(seconds, (settings.time_limit - self.found.seconds) / 4)
        return search(self.situation, settings, seconds, cancel, warm_start=self._warm_start())

    def _warm_start(self) -> list[Sequence[str]]:
        scores = (self.found.plan, *self.found.front) if self.found else ()
        sequences = [*(score.sequence for score in scores), *([tuple(self.chosen)] if self.chosen else [])]
        return list(dict.fromkeys(sequences))


def without_searching(situation: Situation, found: Solution | None, settings: Settings) -> Outcome:
    """In place of a final stage that has failed or stalled."""
    if found is None and all(change.reason == "drift" for change in situation.pending):
        return Outcome(None, worthwhile=False)
    solution = best_known(situation, found, settings)
    outcome = _conclude(situation, solution, settings, [_CUT_SHORT_NOTE if found else _FALLBACK_NOTE])
    return outcome._replace(plan=outcome.plan and outcome.plan.model_copy(update={"fallback": not found}))


def _conclude(
    situation: Situation, solution: Solution, settings: Settings, notes: Sequence[str] = ()
) -> Outcome:
    if all(change.reason == "drift" for change in situation.pending):
        better = drift.clearly_better(situation, solution, settings.drift_threshold)
        if better is None:
            return Outcome(None, worthwhile=False)
        solution = better
    return Outcome(compose_plan(situation, solution, settings.seed, notes), worthwhile=True)
