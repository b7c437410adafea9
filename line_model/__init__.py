"""Fuzzy scheduling of a flow line. Start with `Problem` and `solve`."""

from typing import TYPE_CHECKING

from line_model.ahp import PAPER_WEIGHTS, Weights
from line_model.block import Block
from line_model.constraints import nearest_feasible, violations
from line_model.errors import ProblemError
from line_model.fuzzy import DueDate, Triangle, agreement
from line_model.guard import simple_plan
from line_model.line import Line
from line_model.objectives import Score, evaluate
from line_model.problem import Problem
from line_model.solver import Solution, solve
from line_model.spacing import Loaded, Spacing
from line_model.startup import is_compiled, warm_up
from line_model.timing import BlockTimes, timetable

if TYPE_CHECKING:
    from line_model.simulation import Simulation, simulate

__all__ = [
    "PAPER_WEIGHTS",
    "Block",
    "BlockTimes",
    "DueDate",
    "Line",
    "Loaded",
    "Problem",
    "ProblemError",
    "Score",
    "Simulation",
    "Solution",
    "Spacing",
    "Triangle",
    "Weights",
    "agreement",
    "evaluate",
    "is_compiled",
    "nearest_feasible",
    "simple_plan",
    "simulate",
    "solve",
    "timetable",
    "violations",
    "warm_up",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # The simulation needs NumPy, which would otherwise be most of the time that importing takes.
        if name in ("Simulation", "simulate"):
            from line_model import simulation

            return getattr(simulation, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
