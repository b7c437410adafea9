"""Getting this package's kernels ready."""

from line_model.moma.samples import sample_problem
from line_model.risk.aim import Aim, Effort
from line_model.risk.outset import Outset
from line_model.risk.refinement import Refiner


def load() -> None:
    """Compile them, or load them from the cache, by calling each once."""
    problem = sample_problem(2, None)
    refiner = Refiner(problem, Aim("balanced", Outset.of(problem)))
    refiner.improve(refiner.cheapest(), Effort(glance=True))
