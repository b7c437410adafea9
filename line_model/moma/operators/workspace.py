"""What one thread's local searches share."""

from typing import NamedTuple

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record
from line_model.moma.archive import Archive
from line_model.moma.evaluation.estimate import Estimator
from line_model.moma.evaluation.incremental import Evaluator
from line_model.moma.evaluation.screen_tables import Screen
from line_model.moma.evaluation.tables import Constraints
from line_model.moma.operators.candidates import Candidates
from line_model.moma.operators.moves import Neighbourhood


@bundle
class Workspace(NamedTuple):
    """A local search starts from the evaluator's current order, and offers what it finds to the archive."""

    evaluator: Evaluator
    estimator: Estimator
    screen: Screen
    candidates: Candidates
    constraints: Constraints
    moves: Neighbourhood
    archive: Archive
    rng: Record
    budget: Record
    seen: Array
    """Scratch space: a False for each block."""
