"""The searches that lead to a plan, and what each one does on its worker thread."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from agent.messages.outbound import PlanMessage
from agent.planning import drift
from agent.planning.compose import compose_plan
from agent.planning.search import search
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Solution


class Stage(StrEnum):
    FULL = "full"
    """The first search after a change, against the forecast."""
    REFRESH = "refresh"
    """Another in a long wait, because the line has moved."""
    FINAL = "final"
    """A brief one at the trigger, which re-times the front on the line as observed and composes the plan."""
    DRIFT = "drift"
    """One with nothing pending, because the line has slipped."""


class Outcome(NamedTuple):
    """`plan` comes from the final stage only. `worthwhile` is false if drift has no clearly better plan."""

    solution: Solution
    plan: PlanMessage | None
    worthwhile: bool


@dataclass(frozen=True)
class StageWork:
    """One search. It starts from the `earlier` solution and from any alternative that was `chosen`."""

    stage: Stage
    situation: Situation
    settings: Settings
    seconds: float
    earlier: Solution | None
    chosen: Sequence[str] | None

    def __call__(self, cancel: threading.Event) -> Outcome:
        situation, settings, earlier = self.situation, self.settings, self.earlier
        solution = search(situation, settings, self.seconds, cancel, warm_start=self._warm_start())
        if self.stage is Stage.FINAL and earlier:
            evaluations = solution.evaluations + earlier.evaluations
            solution = replace(solution, evaluations=evaluations, seconds=solution.seconds + earlier.seconds)
        if self._judges_drift():
            better = drift.clearly_better(situation, solution, settings.drift_threshold)
            if better is None:
                return Outcome(solution, None, worthwhile=False)
            solution = better
        wanted = self.stage is Stage.FINAL and not cancel.is_set()
        return Outcome(solution, compose_plan(situation, solution, settings.seed) if wanted else None, True)

    def _warm_start(self) -> list[Sequence[str]]:
        scores = (self.earlier.plan, *self.earlier.front) if self.earlier else ()
        return [*(score.sequence for score in scores), *([self.chosen] if self.chosen else [])]

    def _judges_drift(self) -> bool:
        only_drift = all(change.reason == "drift" for change in self.situation.pending)
        return only_drift and self.stage in (Stage.DRIFT, Stage.FINAL)
