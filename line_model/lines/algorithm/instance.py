"""A problem with parallel lines made ready for the search, and the workspaces of the threads."""

from dataclasses import dataclass

import numpy as np

from line_model.assignment.sequences import Orders
from line_model.compiled.jit import BLOCK, Array, Record, aligned_zeros
from line_model.compiled.rng import new_rng
from line_model.constraints import nearest_feasible_orders
from line_model.guard import urgent_first
from line_model.lines.evaluation.estimate import new_profiles
from line_model.lines.evaluation.exact import LineTables, score_exactly
from line_model.lines.evaluation.outcomes import new_outcomes
from line_model.lines.evaluation.plans import new_orders
from line_model.lines.evaluation.rules import tabulate_rules, tabulate_waits
from line_model.lines.evaluation.ticks import new_tick_tables
from line_model.lines.evaluation.timetable import new_timetable
from line_model.lines.evaluation.tours import new_tokens, tours_of
from line_model.lines.operators.makespan_annealing import MakespanWorkspace
from line_model.lines.operators.moves import move_table
from line_model.lines.operators.workspace import Workspace
from line_model.moma.archive import front_capacity, new_archive
from line_model.moma.evaluation.packed import PackedProblem, pack
from line_model.moma.evaluation.tables import HIGH, tabulate, tabulate_buffers
from line_model.moma.runtime.stopping import new_budget
from line_model.problem import Problem


@dataclass(frozen=True)
class Instance:
    """What all threads read and none changes."""

    problem: Problem
    tables: LineTables
    packed: list[PackedProblem]
    """For each line, in the same units."""
    simple: Orders
    """The simple plan."""
    simple_figures: Record
    present: Orders
    """The present order, given to the lines and mended if it breaks a rule."""

    @classmethod
    def of(cls, problem: Problem, date_guard: bool) -> "Instance":
        """The problem must have at least one block, and at least two lines."""
        present = simple = nearest_feasible_orders(problem, None)
        if any(block.urgent for block in problem.blocks):
            simple = nearest_feasible_orders(problem, urgent_first(problem))
        tables = LineTables(
            tabulate(problem),
            free_at=np.array([line.free_at for line in problem.single_lines], np.float64),
            held=np.array([tabulate_buffers(problem, line)[1] for line in problem.single_lines]),
            waits=tabulate_waits(problem),
            tokens=new_tokens(present),
        )
        figures = score_exactly(tables, tours_of(tables.tokens, [simple]))[0][0]
        packed = [
            pack(
                tables.tables._replace(free_at=free_at, held=held),
                figures,
                date_guard,
                tables.free_at[:, 0].min(),
            )
            for free_at, held in zip(tables.free_at, tables.held, strict=True)
        ]
        return cls(problem, tables, packed, simple, figures, present)

    def tours(self, plans: list[Orders]) -> Array:
        """A row for each."""
        return tours_of(self.tables.tokens, plans)

    def new_workspace(self, seed: int, thread: int, evaluations: int) -> Workspace:
        """The workspace of one thread."""
        blocks, lines, tokens = len(self.problem.blocks), len(self.packed), self.tables.tokens
        timetable = new_timetable(self.packed, self.tables.waits)
        return Workspace(
            timetable,
            outcomes=new_outcomes(lines),
            trial_outcomes=new_outcomes(lines),
            profiles=new_profiles(timetable.evaluator.packed),
            rules=tabulate_rules(self.problem),
            moves=move_table(blocks // lines + 1),
            tokens=tokens,
            tour=np.zeros(len(tokens.blocks), BLOCK),
            archive=new_archive(
                front_capacity(blocks), len(tokens.blocks), timetable.evaluator.packed.rounding
            ),
            rng=new_rng(seed, thread),
            budget=new_budget(evaluations),
        )

    def new_makespan_workspace(self, workspace: Workspace) -> MakespanWorkspace:
        """The same thread's workspace for makespan alone."""
        blocks, lines = len(self.problem.blocks), len(self.packed)
        return MakespanWorkspace(
            new_tick_tables(self.tables, self.simple_figures["makespan"][HIGH]),
            current=new_orders(lines, blocks),
            trial=new_orders(lines, blocks),
            ends=aligned_zeros((lines,), np.float64),
            trial_ends=aligned_zeros((lines,), np.float64),
            rules=workspace.rules,
            tokens=workspace.tokens,
            rng=workspace.rng,
            budget=workspace.budget,
        )
