"""The search as the settings configure it: MOMA finds the front, and the goal makes the choice."""

import threading
import time
from collections.abc import Callable, Sequence
from typing import Literal

import line_model
from agent.planning.situation import Situation
from agent.settings import Settings
from line_model import Problem, Solution, evaluate
from line_model.layout import LineLayout
from line_model.risk.aim import Aim, Effort, new_in_file
from line_model.risk.choice import choose_by_outcome
from line_model.risk.outset import Outset

# The time for the choice: enough for a short sequence, but never more than this share of the limit.
_CHOICE_SECONDS, _CHOICE_SECONDS_A_BLOCK, _MOST_CHOICE_SHARE = 0.01, 0.0008, 0.4
_SLOWER_ON_LINES = 10  # each of several plans is refined, and priced line by line


def search(
    situation: Situation,
    settings: Settings,
    seconds: float,
    cancel: threading.Event,
    *,
    warm_start: Sequence[Sequence[str]] = (),
    threads: int | None = None,
) -> Solution:
    """The first sequence of `warm_start` is the best so far, which the result is no worse than."""
    settings = settings.model_copy(update={"threads": threads}) if threads else settings
    problem, aim = situation.problem, situation.aim
    for_choice = choice_seconds(problem, aim, _MOST_CHOICE_SHARE * seconds)
    return search_problem(
        problem, aim, settings, (seconds - for_choice, for_choice), cancel, warm_start=warm_start
    )


def choice_seconds(problem: Problem, aim: Aim, most: float) -> float:
    """The time that the goal's choice should have."""
    seconds = _CHOICE_SECONDS + _CHOICE_SECONDS_A_BLOCK * len(problem.blocks)
    return min(most, seconds * (_SLOWER_ON_LINES if problem.lines else 1)) * aim.has_a_say(problem)


def aim_for_file(problem: Problem, settings: Settings) -> Aim:
    """With no running line to learn from, the conditions are the priors."""
    conditions = settings.priors.conditions(
        problem.stations or _stations_like(settings, problem.station_count)
    )
    new = new_in_file(problem)
    return Aim(
        settings.goal, Outset.of(problem), conditions, new, settings.objective_weights, settings.date_guard
    )


def _stations_like(settings: Settings, count: int) -> tuple[str, ...]:
    return settings.stations if len(settings.stations) == count else LineLayout(count).station_names


def search_problem(
    problem: Problem,
    aim: Aim,
    settings: Settings,
    seconds: tuple[float, float] | None,
    cancel: threading.Event,
    *,
    warm_start: Sequence[Sequence[str]] = (),
    algorithm: Literal["moma", "paper"] = "moma",
    progress: Callable[[float, int], None] | None = None,
) -> Solution:
    """`seconds` are for the front and then for the choice, which may also use what the front leaves over."""
    solution = line_model.solve(
        problem,
        time_limit=seconds[0] if seconds else None,
        max_evaluations=settings.max_evaluations,
        seed=settings.seed,
        threads=settings.threads,
        date_guard=settings.date_guard,
        weights=settings.objective_weights,
        algorithm=algorithm,
        warm_start=warm_start,
        cancel=cancel,
        progress=progress,
    )
    left = max(seconds[1], sum(seconds) - solution.seconds) if seconds else None
    effort = Effort(left, settings.max_evaluations, cancel, settings.seed)
    return choose_by_outcome(problem, solution, aim, effort, warm_start[:1])


def glance(situation: Situation, settings: Settings, seconds: float, cancel: threading.Event) -> Solution:
    """A short refinement of the plan in force with no front, to see whether a full search is worth a hold."""
    from line_model.risk.refinement import Refiner

    began, refiner = time.monotonic(), Refiner(situation.problem, situation.aim)
    effort = Effort(seconds, settings.max_evaluations, cancel, settings.seed, glance=True)
    score = evaluate(situation.problem, refiner.improve(refiner.cheapest(), effort))
    return Solution(score, [score], evaluations=0, seconds=time.monotonic() - began)
