"""Partition crossover on parallel lines, which carries a gain in one part of a plan to the rest of the front.

Where two plans have begun with the same blocks, on whichever lines, each can go on as the other does.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, aligned_zeros, inlined, int64, outlined
from line_model.compiled.rng import uniform
from line_model.lines import tuning
from line_model.lines.evaluation.outcomes import expected_at
from line_model.lines.evaluation.plans import LineOrders, Run, append, new_orders
from line_model.lines.evaluation.timetable import Timetable, note_edit, reject_trial, row_of
from line_model.lines.evaluation.tours import read_tour
from line_model.lines.operators.workspace import Workspace, keeps_rules, score_trial
from line_model.moma.evaluation.tables import NONE
from line_model.moma.runtime.stopping import charge


@bundle
class Parent(NamedTuple):
    """A plan, and a cut through it."""

    orders: LineOrders
    lines: Array
    positions: Array
    """These two say where each block stands."""
    cut: Array
    """[line]: how many of its blocks come before the cut."""
    is_joined: Array
    """[line]: scratch space."""


def new_parents(timetable: Timetable) -> tuple[Parent, Parent]:
    """The current plan, and room for a partner."""
    lines, blocks = len(timetable.edits), len(timetable.entries)

    def parent(orders: LineOrders) -> Parent:
        return Parent(orders, *(aligned_zeros((size,), np.int64) for size in (blocks, blocks, lines, lines)))

    return parent(timetable.current), parent(new_orders(lines, blocks))


@outlined
def recombine(workspace: Workspace, own: Parent, partner: Parent, tour: Array) -> None:
    """Offer the archive children of the current plan and of that one."""
    timetable, blocks = workspace.timetable, len(own.lines)
    read_tour(workspace.tokens, tour, partner.orders)
    _locate(own)
    _locate(partner)
    charge(workspace.budget, blocks * tuning.CUT_EVALUATIONS)
    behind_cut, differs = 0, False
    for count in range(1, blocks):
        line = _next_line(timetable, own.cut)
        block = own.orders.blocks[line, own.cut[line]]
        own.cut[line] += 1
        differs |= _ahead_of(own, block) != _ahead_of(partner, block)
        reach = max(0, partner.positions[block] + 1 - partner.cut[partner.lines[block]])
        partner.cut[partner.lines[block]] += reach
        behind_cut += reach
        if behind_cut == count and differs:
            differs = False
            if uniform(workspace.rng) < 0.5:
                _offer_child(workspace, own, partner)
            else:
                _offer_child(workspace, partner, own)


@outlined
def _locate(parent: Parent) -> None:
    for line in range(len(parent.cut)):
        parent.cut[line] = 0
        for position in range(parent.orders.counts[line]):
            block = parent.orders.blocks[line, position]
            parent.lines[block], parent.positions[block] = line, position


@inlined
def _ahead_of(parent: Parent, block: int) -> int:
    position = parent.positions[block]
    return int64(parent.orders.blocks[parent.lines[block], position - 1] if position else NONE)


@inlined
def _next_line(timetable: Timetable, cut: Array) -> int:
    """The line on which the first block behind the cut is complete soonest."""
    first, soonest = NONE, np.inf
    for line in range(len(cut)):
        if cut[line] < timetable.current.counts[line]:
            completion = expected_at(timetable.evaluator.current, row_of(timetable, line, cut[line] + 1))
            if completion < soonest:
                first, soonest = line, completion
    return first


@outlined
def _offer_child(workspace: Workspace, first: Parent, second: Parent) -> None:
    """The first parent up to the cut, and then the second."""
    timetable, trial = workspace.timetable, workspace.timetable.trial
    for line in range(len(first.cut)):
        second.is_joined[line] = False
    for line in range(len(first.cut)):
        onward = _onward_line(first, second, line)
        second.is_joined[onward], trial.counts[line] = True, 0
        append(trial, line, first.orders, Run(line, int64(0), first.cut[line]))
        append(trial, line, second.orders, Run(onward, second.cut[onward], second.orders.counts[onward]))
        note_edit(timetable, Run(line, int64(0), trial.counts[line]), line)
    if keeps_rules(workspace):
        score_trial(workspace)
    reject_trial(timetable)


@inlined
def _onward_line(first: Parent, second: Parent, line: int) -> int:
    """The second parent's line that holds this line's last block before the cut, or else any that is left."""
    onward = second.lines[first.orders.blocks[line, first.cut[line] - 1]] if first.cut[line] else line
    while second.is_joined[onward]:
        onward = (onward + 1) % len(first.cut)
    return int(onward)
