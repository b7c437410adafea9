"""Plans that take no search: sequences that are known already, fitted to the line as it is and timed anew."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage
from agent.planning.compose import alternatives, compose_plan, extremes
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Problem, Score, Solution, evaluate, nearest_feasible, simple_plan
from line_model.choice import choose

_SAME = 1e-6


def settled_plan(situation: Situation, chosen: Sequence[str] | None, seed: int) -> PlanMessage:
    """The plan for changes that settle the sequence themselves: it is the `chosen` one, or the present one.

    Unless blocks were added, the front of the plan in force still stands, so that a planner can choose again.
    """
    before, present = situation.plan, tuple(situation.waiting)
    offered = before.alternatives if before and set(present) <= set(before.sequence) else ()
    sequences = [chosen or present, *(each.sequence for each in offered)]
    score, *others = _retimed(situation.problem, sequences, present)
    plan = compose_plan(situation, Solution(score, [score], evaluations=0, seconds=0.0), seed)
    if not (before and offered and present):
        return plan
    named = {each.name: other for each, other in zip(offered, others, strict=True)}
    passed = (situation.timebase.origin - parse_instant(before.origin)) / 60
    front = {
        "alternatives": alternatives(named, situation.timebase),
        "front_sample": tuple(
            (max(0.0, makespan - passed), *rest) for makespan, *rest in before.front_sample
        ),
        "solve": plan.solve.model_copy(update={"front_size": before.solve.front_size}),
    }
    return plan.model_copy(update=front)


def settled_sequence(
    problem: Problem, present: Sequence[str], chosen: Sequence[str] | None
) -> tuple[str, ...]:
    """The sequence that `settled_plan` would have."""
    return _fitted(problem, chosen or present, present)


def best_known(situation: Situation, found: Solution | None, settings: Settings) -> Solution:
    """The best of what a search has `found` and the simple plan, for when no search can finish.

    The search's own choice stands, unless it now breaks the date guard or another plan is better all round.
    A choice by outcome need not be on the front, and stands unless it makes an urgent block late.
    """
    problem = situation.aim.restricted(situation.problem)
    simple_order = simple_plan(problem)
    known = [found.plan, *extremes(found.front).values()] if found else []
    *scores, simple = _retimed(problem, [*(each.sequence for each in known), simple_order], simple_order)
    allowed = [each for each in scores if not settings.date_guard or _is_no_later(each, simple)]
    candidates = list(dict.fromkeys([*allowed, simple]))
    front = [each for each in candidates if not any(_dominates(other, each) for other in candidates)]
    front.sort(key=lambda each: each.makespan.expected)
    plan = scores[0] if found and scores[0] in front else front[choose(front, settings.objective_weights)]
    if found and situation.aim.has_a_say(problem):
        is_needlessly_late = (
            settings.date_guard and scores[0].urgent_lateness > _SAME > simple.urgent_lateness
        )
        plan = plan if is_needlessly_late else scores[0]
    return replace(found, plan=plan, front=front) if found else Solution(plan, front, 0, 0.0)


def _retimed(problem: Problem, sequences: Iterable[Sequence[str]], model: Sequence[str]) -> list[Score]:
    fitted = [_fitted(problem, sequence, model) for sequence in sequences]
    scores = {sequence: evaluate(problem, sequence) for sequence in set(fitted)}
    return [scores[sequence] for sequence in fitted]


def _fitted(problem: Problem, sequence: Sequence[str], model: Sequence[str]) -> tuple[str, ...]:
    """Blocks that no longer wait are dropped, and a new one takes the place that it has in `model`."""
    named = set(sequence)
    still_waiting = (block for block in sequence if block in problem.numbers)
    return nearest_feasible(problem, [next(still_waiting) if block in named else block for block in model])


def _is_no_later(score: Score, simple: Score) -> bool:
    return (
        score.urgent_lateness <= simple.urgent_lateness + _SAME
        and score.worst_lateness <= simple.worst_lateness + _SAME
    )


def _dominates(one: Score, other: Score) -> bool:
    gains = other.makespan.expected - one.makespan.expected, one.aicd - other.aicd, one.aiss - other.aiss
    return min(gains) >= -_SAME and max(gains) > _SAME
