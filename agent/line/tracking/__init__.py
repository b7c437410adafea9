"""Where the blocks are, worked out from reports that may be late, lost, doubled or misread.

A report is evidence, not a fact. The tracker keeps an *account*: the blocks in line order, each with the
reports that are taken to be about it, and the *strays* that fit no block. An account costs as much as it has
to assume (`costs`), and each report leads to the cheapest account near the present one (`revision`).
So any guess is taken back as soon as later reports make another one cheaper.
"""

from agent.line.tracking.passage import Passage, Statement
from agent.line.tracking.positions import Position
from agent.line.tracking.report import Report, slot_of, step_of
from agent.line.tracking.tracker import BUILT_BLOCKS_KEPT, Tracker

__all__ = ["BUILT_BLOCKS_KEPT", "Passage", "Position", "Report", "Statement", "Tracker", "slot_of", "step_of"]
