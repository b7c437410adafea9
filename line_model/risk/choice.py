"""The plan to publish, from the front that the search has found. Numba is imported only when it is needed."""

import time
from collections.abc import Sequence
from dataclasses import replace

from line_model.choice import choose
from line_model.constraints import nearest_feasible
from line_model.objectives import Score, evaluate
from line_model.problem import Problem
from line_model.risk.aim import Aim, Effort
from line_model.solver import Solution

_POSITIONS_PRICED = 12_000  # over all the plans of the front that are looked at
_POSITIONS_PRICED_ON_LINES = 400  # where each plan needs tables of its own
_AS_SAFE = 0.01  # late blocks


def choose_by_outcome(
    problem: Problem, solution: Solution, aim: Aim, effort: Effort, known: Sequence[Sequence[str]] = ()
) -> Solution:
    """The solution with the plan that is best for the goal, which need not be on its front.

    The cheapest plan on the front, or of the `known` sequences, is refined. Where plans on the front are as
    safe for the dates as the result, risk has nothing more to say, and the weights decide as in the paper.
    """
    if not aim.has_a_say(problem):
        return solution
    from line_model.risk.parallel import ParallelRefiner
    from line_model.risk.refinement import Refiner

    began = time.monotonic()
    refiner = ParallelRefiner(problem, aim) if problem.lines else Refiner(problem, aim)
    offered = _sample(solution, _POSITIONS_PRICED_ON_LINES if problem.lines else _POSITIONS_PRICED)
    start = refiner.cheapest(
        [*(_fitted(problem, each) for each in known), *(score.sequence for score in offered)]
    )
    refined = refiner.improve(start, effort.after(time.monotonic() - began))
    own, *costs = refiner.costs([refined, *(score.sequence for score in offered)])
    as_safe = [
        score
        for score, cost in zip(offered, costs, strict=True)
        if cost.allowed and cost.dates <= own.dates + _AS_SAFE
    ]
    if all(score.sequence != refined for score in as_safe):
        as_safe.append(evaluate(problem, refined))
    plan = as_safe[choose(as_safe, aim.weights.normalised(), scale=solution.front)]
    return replace(solution, plan=plan, seconds=solution.seconds + time.monotonic() - began)


def _fitted(problem: Problem, sequence: Sequence[str]) -> tuple[str, ...]:
    """An earlier sequence for this problem: blocks that have gone are dropped, and new ones come last."""
    blocks = dict.fromkeys([*(block for block in sequence if block in problem.numbers), *problem.numbers])
    return nearest_feasible(problem, list(blocks))


def _sample(solution: Solution, positions: int) -> list[Score]:
    """The paper's choice, the best in each objective, and others from all along the front."""
    front = list(solution.front)
    ends = max(front, key=lambda score: score.aicd), max(front, key=lambda score: score.aiss)
    step = -(-len(front) * len(solution.plan.sequence) // positions)
    return list({score.sequence: score for score in (solution.plan, *front[::step], *ends)}.values())
