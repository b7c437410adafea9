"""What one thread's local searches share."""

from typing import NamedTuple

from line_model.moma.archive import Archive
from line_model.moma.jit import Array, Record
from line_model.moma.moves import Neighbourhood
from line_model.moma.outlook import Outlook
from line_model.moma.tables import Constraints
from line_model.moma.walk import Walk


class Searcher(NamedTuple):
    """A local search starts from the walk's current order, and offers what it finds to the archive."""

    walk: Walk
    outlook: Outlook
    constraints: Constraints
    moves: Neighbourhood
    archive: Archive
    dice: Record
    budget: Record
    seen: Array
    """Scratch space: a False for each block."""
