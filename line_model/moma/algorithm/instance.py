"""A problem instance made ready for the search, and the islands that will work on it."""

from dataclasses import dataclass

import numpy as np

from line_model.compiled.jit import BLOCK, Array, Record
from line_model.compiled.rng import new_rng
from line_model.constraints import nearest_feasible
from line_model.guard import simple_plan
from line_model.moma.algorithm.island import Island
from line_model.moma.algorithm.population import Population
from line_model.moma.archive import front_capacity, new_archive
from line_model.moma.evaluation.estimate import new_estimator
from line_model.moma.evaluation.exact import score_exactly
from line_model.moma.evaluation.incremental import new_evaluator
from line_model.moma.evaluation.makespan import MakespanTables, new_makespan_tables
from line_model.moma.evaluation.packed import PackedProblem, pack
from line_model.moma.evaluation.screen_tables import new_screen
from line_model.moma.evaluation.tables import HIGH, Constraints, Tables, tabulate, tabulate_constraints
from line_model.moma.operators.candidates import new_candidates
from line_model.moma.operators.moves import Neighbourhood, neighbourhood
from line_model.moma.operators.repair import new_repair
from line_model.moma.operators.workspace import Workspace
from line_model.moma.runtime.stopping import new_budget
from line_model.problem import Problem


@dataclass(frozen=True)
class Instance:
    """What all threads read and none changes."""

    tables: Tables
    constraints: Constraints
    packed: PackedProblem
    simple: Array
    """The simple plan."""
    simple_figures: Record
    date_guard: bool
    is_makespan_only: bool
    present: Array
    """The present order, mended if it breaks a constraint."""
    moves: Neighbourhood

    @classmethod
    def of(cls, problem: Problem, date_guard: bool) -> "Instance":
        """The problem must have at least one block."""
        tables = tabulate(problem)
        plans = simple_plan(problem), nearest_feasible(problem)
        orders = np.array([problem.order_of(plan) for plan in plans], BLOCK)
        simple_figures = score_exactly(tables, orders[:1])[0]
        packed = pack(tables, simple_figures, date_guard)
        constraints, (simple, present) = tabulate_constraints(problem), orders
        pinned = set(problem.rules.pinned_at.values())
        lengths = [len(chain) for chain in problem.rules.chains if chain[0] not in pinned]
        moves = neighbourhood(len(constraints.free), lengths)
        return cls(
            tables,
            constraints,
            packed,
            simple,
            simple_figures,
            date_guard,
            problem.is_makespan_only,
            present,
            moves,
        )

    @property
    def has_buffers(self) -> bool:
        """Whether there is any place between two stations."""
        return len(self.packed.gaps) > 0

    @property
    def front_capacity(self) -> int:
        """The most plans that an archive holds."""
        return front_capacity(len(self.simple))

    def new_makespan_tables(self) -> MakespanTables:
        """One thread's workspace for makespan alone."""
        return new_makespan_tables(self.tables, self.simple_figures["makespan"][HIGH])

    def new_island(self, population: Population, seed: int, thread: int, evaluations: int) -> Island:
        """The workspace of one thread."""
        blocks = len(self.simple)
        workspace = Workspace(
            evaluator=new_evaluator(self.packed),
            estimator=new_estimator(self.packed),
            screen=new_screen(self.tables.places),
            candidates=new_candidates(blocks),
            constraints=self.constraints,
            moves=self.moves,
            archive=new_archive(self.front_capacity, blocks, self.packed.rounding),
            rng=new_rng(seed, thread),
            budget=new_budget(evaluations),
            seen=np.zeros(blocks, bool),
        )
        return Island(workspace, population, new_repair(self.constraints), child=np.zeros(blocks, BLOCK))
