"""Drift under the goals that choose by outcome: it goes by chances, and by what a new plan would save."""

from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage
from agent.planning.situation import Situation
from line_model import Solution, nearest_feasible

# The fall in a block's chance that calls the plan in force into question.
_FALL, _URGENT_FALL = 0.1, 0.03
_FALL_AGAINST_A_PLANNER = 0.25  # an order that a planner gave or chose is given up less readily


def endangered(situation: Situation, threshold: float) -> tuple[str, ...]:
    """The waiting blocks whose chances have fallen since the plan in force was made.

    Unless one is urgent, the line must also have slipped by the threshold.
    """
    plan = situation.plan
    if plan is None:
        return ()
    outlooks, was_searched = situation.present_outlooks, plan.solve.evaluations > 0
    fallen = [
        block
        for block in plan.blocks
        if block.id in situation.waiting
        and block.on_time_chance is not None
        and (chance := outlooks[block.id].on_time_chance) is not None
        and block.on_time_chance - chance
        >= (_URGENT_FALL if block.urgent else _FALL if was_searched else _FALL_AGAINST_A_PLANNER)
    ]
    if any(block.urgent for block in fallen) or (fallen and slip(situation, plan) >= threshold):
        return tuple(block.id for block in fallen)
    return ()


def slip(situation: Situation, plan: PlanMessage) -> float:
    """Working minutes by which the next block is expected to complete later than that plan said."""
    first = situation.present_times[0]
    planned = next((block for block in plan.blocks if block.id == first.id), None)
    if planned is None:
        return 0.0
    instants = [parse_instant(plan.origin) + 60 * minutes for minutes in planned.completion]
    return first.completion.expected - situation.timebase.minutes_of_each(instants)[0].expected


def saves_enough(situation: Situation, solution: Solution, threshold: float) -> bool:
    """Whether its plan saves the threshold, both in all and in lateness. A takt counts as one late block."""
    from line_model.risk.refinement import Refiner

    refiner = Refiner(situation.problem, situation.aim)
    present, proposed = refiner.costs([nearest_feasible(situation.problem), solution.plan.sequence])
    return min(present.total - proposed.total, present.dates - proposed.dates) >= threshold / refiner.takt
