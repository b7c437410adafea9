"""A problem made ready for the search, and the islands that will work on it."""

from dataclasses import dataclass

import numpy as np

from line_model.constraints import nearest_feasible
from line_model.guard import simple_plan
from line_model.moma.archive import new_archive
from line_model.moma.budget import new_budget
from line_model.moma.chance import new_dice
from line_model.moma.exact import score_exactly
from line_model.moma.flow import Flow, new_flow
from line_model.moma.island import Island
from line_model.moma.jit import BLOCK, Array, Record
from line_model.moma.line import Line, lay_out
from line_model.moma.moves import neighbourhood
from line_model.moma.outlook import new_outlook
from line_model.moma.population import Population
from line_model.moma.repair import new_repair
from line_model.moma.searcher import Searcher
from line_model.moma.tables import HIGH, Constraints, Tables, tabulate, tabulate_constraints
from line_model.moma.walk import new_walk
from line_model.problem import Problem

# Re-scoring and reporting the front come after the time limit, so its size in all is bounded.
_MOST_PLANS = 2500
_MOST_POSITIONS = 300_000
_FEWEST_PLANS = 32


@dataclass(frozen=True)
class Task:
    """What all threads read and none changes."""

    tables: Tables
    constraints: Constraints
    line: Line
    simple: Array
    """The simple plan."""
    simple_figures: Record
    present: Array
    """The present order, mended if it breaks a constraint."""

    @classmethod
    def of(cls, problem: Problem, date_guard: bool) -> "Task":
        """The problem must have at least one block."""
        tables = tabulate(problem)
        plans = simple_plan(problem), nearest_feasible(problem)
        orders = np.array([problem.order_of(plan) for plan in plans], BLOCK)
        simple_figures = score_exactly(tables, orders[:1])[0]
        line = lay_out(tables, simple_figures, date_guard)
        return cls(tables, tabulate_constraints(problem), line, orders[0], simple_figures, orders[1])

    @property
    def front_capacity(self) -> int:
        """The most plans that an archive holds."""
        return min(_MOST_PLANS, max(_FEWEST_PLANS, _MOST_POSITIONS // len(self.simple)))

    @property
    def is_makespan_only(self) -> bool:
        """Whether there is nothing to weigh but makespan, and nothing to keep to."""
        tables, constraints = self.tables, self.constraints
        weighs_more = tables.has_due.any() or tables.has_reference.any()
        is_free = len(constraints.free) == len(self.simple) and not len(constraints.successors)
        return bool(is_free and not weighs_more and tables.release.max() <= tables.free_at[0].min())

    def new_flow(self) -> Flow:
        """One thread's workspace for makespan alone."""
        return new_flow(self.tables, self.simple_figures["makespan"][HIGH])

    def new_island(self, population: Population, seed: int, thread: int, evaluations: int) -> Island:
        """The workspace of one thread."""
        blocks = len(self.simple)
        searcher = Searcher(
            walk=new_walk(self.line),
            outlook=new_outlook(self.line),
            constraints=self.constraints,
            moves=neighbourhood(len(self.constraints.free)),
            archive=new_archive(self.front_capacity, blocks, self.line.rounding),
            dice=new_dice(seed, thread),
            budget=new_budget(evaluations),
            seen=np.zeros(blocks, bool),
        )
        return Island(searcher, population, new_repair(self.constraints), child=np.zeros(blocks, BLOCK))
