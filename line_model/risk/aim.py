"""Everything that a choice by outcome needs to know besides the problem."""

import threading
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from line_model.ahp import PAPER_WEIGHTS, Weights
from line_model.block import Block
from line_model.constraints import nearest_feasible
from line_model.problem import Problem
from line_model.risk.conditions import Conditions
from line_model.risk.forecast import Outlook, forecast
from line_model.risk.goals import Goal
from line_model.risk.outset import Outset


@dataclass(frozen=True)
class Aim:
    """A goal, on a line in a certain state and condition."""

    goal: Goal
    outset: Outset
    conditions: Conditions = field(default_factory=Conditions)
    new: Collection[str] = ()
    """The blocks that have yet to be given a place. They are all that `insert_only` moves."""
    weights: Weights = PAPER_WEIGHTS
    date_guard: bool = True

    def forecast(self, waiting: Sequence[Block]) -> dict[str, Outlook]:
        """For the blocks under way, and for these if they enter in this order."""
        return forecast(self.outset, waiting, self.conditions, self.goal)

    def has_a_say(self, problem: Problem) -> bool:
        """False where the paper's choice stands: by the goal, or because no block has a date or is urgent."""
        if self.goal == "paper" or len(problem.blocks) < 2:
            return False
        return self.goal == "insert_only" or any(block.due or block.urgent for block in problem.blocks)

    def restricted(self, problem: Problem) -> Problem:
        """The problem with the goal's own rule: under `insert_only` each old block follows the one before."""
        if self.goal != "insert_only":
            return problem
        old = [block for block in nearest_feasible(problem) if block not in self.new]
        before = dict(zip(old[1:], old, strict=False))
        blocks = (
            replace(block, after=(*block.after, before[block.id])) if block.id in before else block
            for block in problem.blocks
        )
        return replace(problem, blocks=tuple(blocks))


class Effort(NamedTuple):
    """Limits on one refinement. With `most_steps`, time counts only once half of it has gone."""

    seconds: float | None = None
    most_steps: int | None = None
    cancel: threading.Event | None = None
    seed: int = 0
    glance: bool = False
    """A short, cool search near the start."""

    def after(self, elapsed: float) -> "Effort":
        """What is left of it."""
        return self if self.seconds is None else self._replace(seconds=self.seconds - elapsed)


def new_in_file(problem: Problem) -> frozenset[str]:
    """With no plan in force to go by: the urgent blocks, and those that an original plan does not hold."""
    has_plan = any(block.reference_starts for block in problem.blocks)
    return frozenset(
        block.id for block in problem.blocks if not block.reference_starts and (has_plan or block.urgent)
    )
