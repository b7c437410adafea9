"""Every plan of a tiny problem."""

import math

import numpy as np

from line_model.compiled.jit import BLOCK, Array, copy, entry
from line_model.lines.algorithm.front_search import offer_plans
from line_model.lines.operators.workspace import Workspace
from line_model.moma.algorithm.enumeration import next_order
from line_model.moma.runtime.stopping import progress

_BATCH = 4096  # plans between looks at the limits


def count_plans(blocks: int, lines: int) -> int:
    """Whether or not they keep the rules."""
    return math.perm(blocks + lines - 1, blocks)


def try_all_plans(workspace: Workspace) -> None:
    """Go through the tours in dictionary order. Their breaks are all the same, so no plan is met twice."""
    tokens, budget = workspace.tokens, workspace.budget
    tour = np.sort(np.append(tokens.of_blocks, tokens.breaks[:1].repeat(len(tokens.breaks))))
    left = count_plans(len(tokens.of_blocks), len(tokens.breaks) + 1)
    while left and progress(budget) < 1:
        batch = np.empty((min(left, _BATCH, budget["limit"] - budget["evaluations"]), len(tour)), BLOCK)
        list_tours(tour, np.arange(len(tour), dtype=BLOCK), batch)
        offer_plans(workspace, batch)
        budget["evaluations"] += len(batch)
        left -= len(batch)


@entry
def list_tours(tour: Array, places: Array, batch: Array) -> None:
    """Fill the batch from this tour on, which is left at the next one. `places` counts up from 0."""
    for index in range(len(batch)):
        copy(tour, batch[index])
        next_order(tour, places)
