"""Everything that a choice by outcome needs to know besides the problem."""

import threading
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from line_model.ahp import PAPER_WEIGHTS, Weights
from line_model.assignment.sequences import sequences_in
from line_model.block import Block
from line_model.constraints import nearest_feasible
from line_model.errors import ProblemError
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

    def forecast(self, waiting: Sequence[Block], *, is_plan_due: bool = False) -> dict[str, Outlook]:
        """For the blocks under way, and for these if they enter in this order."""
        return forecast(self.outset, waiting, self.conditions, self.goal, is_plan_due=is_plan_due)

    def on(self, line: Problem) -> "Aim":
        """The same for one of several parallel lines, which is given as a problem of its own."""
        return replace(self, outset=Outset.of(line))

    def has_a_say(self, problem: Problem) -> bool:
        """False where the paper's choice stands: by the goal, or because no block has a date or is urgent."""
        if self.goal == "paper" or len(problem.blocks) < 2:
            return False
        return self.goal == "insert_only" or any(block.due or block.urgent for block in problem.blocks)

    def restricted(self, problem: Problem) -> Problem:
        """The problem with the goal's own rule: under `insert_only` old blocks keep their line and order."""
        if self.goal != "insert_only":
            return problem
        if problem.rules.has_sequence_rules and not problem.lines:
            # Mending the present order could move old blocks where a new one between them would do.
            with suppress(ProblemError):
                return self._keeping(problem, {"": list(problem.numbers)})
        present = nearest_feasible(problem)
        return self._keeping(problem, sequences_in(problem, present) or {"": present})

    def _keeping(self, problem: Problem, sequences: Mapping[str, Sequence[str]]) -> Problem:
        blocks = {block.id: block for block in problem.blocks}
        for line, sequence in sequences.items():
            old = [blocks[block] for block in sequence if block not in self.new]
            for ahead, block in zip([None, *old], old, strict=False):
                after = (*block.after, ahead.id) if ahead else block.after
                blocks[block.id] = replace(block, after=after, lines=(line,) if line else block.lines)
        return replace(problem, blocks=tuple(blocks.values()))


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
