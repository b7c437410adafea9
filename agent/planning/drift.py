"""When the line has slipped: whether to look for a better plan, and whether one is clearly better.

Lateness here is in working minutes, so that a weekend does not magnify a small slip.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage
from agent.planning import risk_drift
from agent.planning.compose import extremes
from agent.planning.situation import Situation
from line_model import BlockTimes, Solution, Triangle, timetable
from line_model.lateness import minutes_late


class DriftWatch:
    """Remembers which late blocks were looked into under the plan in force, so that none is twice."""

    def __init__(self, threshold: float) -> None:
        self._threshold = threshold
        self._version = 0
        self._last_look: object = None
        self.examined: tuple[str, ...] = ()

    def has_news(self, situation: Situation) -> bool:
        """Whether a block is newly late that has not been looked into. From now on it counts as examined."""
        if situation.plan is None or len(situation.waiting) < 2:
            return False
        if situation.settings.goal != "paper":
            return self._has_new_risk(situation, situation.plan)
        examined = set(self.examined if self._version == situation.plan.version else ())
        late = set(newly_late(situation, self._threshold))
        if late <= examined:
            return False
        self._version, self.examined = situation.plan.version, tuple(sorted(late | examined))
        return True

    def _has_new_risk(self, situation: Situation, plan: PlanMessage) -> bool:
        """Chances change by degrees, so it looks again after each load, and after each further slip."""
        look = plan.version, len(situation.waiting), risk_drift.slip(situation, plan) // self._threshold
        if look == self._last_look or not (blocks := _in_danger(situation, self._threshold)):
            return False
        self._last_look, self.examined = look, blocks
        return True


def _in_danger(situation: Situation, threshold: float) -> tuple[str, ...]:
    if situation.settings.goal == "insert_only":
        return ()
    return risk_drift.endangered(situation, threshold) or newly_late(situation, threshold)


def newly_late(situation: Situation, threshold: float) -> tuple[str, ...]:
    """The blocks that the plan in force had on time, if lateness has grown by the threshold since."""
    if situation.plan is None:
        return ()
    now_late = _lateness(situation, _completions(situation.present_times))
    fresh = tuple(block.id for block in situation.plan.blocks if block.id in now_late and not block.late)
    if not fresh:
        return ()
    origin, timebase = parse_instant(situation.plan.origin), situation.timebase
    published = (
        (block.id, Triangle(*(timebase.minutes(origin + 60 * minutes) for minutes in block.completion)))
        for block in situation.plan.blocks
        if block.id in situation.waiting
    )
    slip = sum(now_late.values()) - sum(_lateness(situation, published).values())
    return fresh if slip >= threshold else ()


def clearly_better(situation: Situation, solution: Solution, threshold: float) -> Solution | None:
    """The solution, with a plan that saves the threshold in lateness and costs no block or urgent minute."""
    if situation.settings.goal != "paper":
        is_better = _in_danger(situation, threshold) and risk_drift.saves_enough(
            situation, solution, threshold
        )
        return solution if is_better else None
    present = _lateness(situation, _completions(situation.present_times))
    for score in (solution.plan, extremes(solution.front)["most_punctual"]):
        proposed = _lateness(situation, _completions(timetable(situation.problem, score.sequence)))
        if (
            sum(present.values()) - sum(proposed.values()) >= threshold
            and len(proposed) <= len(present)
            and _urgent_part(situation, proposed) <= _urgent_part(situation, present) + 1e-6
        ):
            return replace(solution, plan=score)
    return None


def _completions(times: Sequence[BlockTimes]) -> list[tuple[str, Triangle]]:
    return [(row.id, row.completion) for row in times]


def _lateness(situation: Situation, completions: Iterable[tuple[str, Triangle]]) -> dict[str, float]:
    overruns = {
        block: minutes_late(completion.expected, situation.timebase.minutes(due.wanted_by))
        for block, completion in completions
        if (due := situation.waiting[block].due)
    }
    return {block: minutes for block, minutes in overruns.items() if minutes}


def _urgent_part(situation: Situation, lateness: dict[str, float]) -> float:
    return sum(minutes for block, minutes in lateness.items() if situation.waiting[block].urgent)
