"""The compiled check of the rules that hold on each line. `after` is checked when a plan is timed."""

from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from line_model.assignment.eligibility import pinned_starts
from line_model.compiled.bundles import bundle
from line_model.compiled.jit import BLOCK, Array, copy, outlined
from line_model.lines.evaluation.plans import LineOrders, Run
from line_model.moma.evaluation.rules import keeps_pairs, keeps_spacing
from line_model.moma.evaluation.tables import NONE, UNPINNED, Constraints, tabulate_constraints
from line_model.problem import Problem


@bundle
class LineRules(NamedTuple):
    """One thread's tables."""

    constraints: Constraints
    """For pairs and spacing. Its `loaded` is scratch space, for those of the line in hand."""
    loaded: Array
    """[line, place]: the kinds of its loaded blocks, oldest first."""
    eligible: Array
    """[block, line]"""
    pins: Array
    """[block]: its position on any line, or UNPINNED."""
    seats: Array
    """Scratch space, with a place for each block. It is empty if none is pinned."""
    binds: bool
    """Whether these rules forbid any plan."""


@bundle
class Waits(NamedTuple):
    """Block b enters no sooner than `awaited[awaited_from[b]:awaited_from[b + 1]]`."""

    awaited: Array
    awaited_from: Array


def tabulate_rules(problem: Problem) -> LineRules:
    """The problem must have parallel lines."""
    eligible = np.zeros((len(problem.blocks), len(problem.lines)), bool)
    for row, lines in zip(eligible, problem.eligible, strict=True):
        row[list(lines)] = True
    pins = np.full(len(problem.blocks), UNPINNED, BLOCK)
    for blocks in problem.rules.chains:
        for first in pinned_starts(problem, blocks):
            pins[list(blocks)] = range(first - 1, first - 1 + len(blocks))
    seats = np.zeros(len(pins) if (pins != UNPINNED).any() else 0, BLOCK)
    binds = bool(problem.spacing or problem.rules.leaders or len(seats) or not eligible.all())
    return LineRules(*_sequence_rules(problem), eligible, pins, seats, binds)


def _sequence_rules(problem: Problem) -> tuple[Constraints, Array]:
    constraints, kinds = (
        tabulate_constraints(problem),
        {rule.kind: n for n, rule in enumerate(problem.spacing)},
    )
    constraints.ties["kind"] = [kinds.get(block.kind or "", NONE) for block in problem.blocks]
    depth = max(len(line.loaded) for line in problem.single_lines)
    loaded = np.full((len(problem.lines), depth), NONE, BLOCK)
    for row, line in zip(loaded, problem.single_lines, strict=True):
        row[depth - len(line.loaded) :] = [kinds.get(block.kind or "", NONE) for block in line.loaded]
    longest = len(problem.blocks) + depth
    quotas = [
        (kinds[rule.kind], min(rule.at_most, longest), min(rule.in_any, longest)) for rule in problem.spacing
    ]
    return constraints._replace(
        quotas=np.array(quotas, constraints.quotas.dtype), loaded=loaded[0].copy()
    ), loaded


def tabulate_waits(problem: Problem) -> Waits:
    """Leaders are left out, since they are on the same line anyway."""
    awaited = [
        [other for other in earlier if other != problem.rules.leaders.get(block)]
        for block, earlier in enumerate(problem.rules.predecessors)
    ]
    starts = np.fromiter(accumulate(map(len, awaited), initial=0), BLOCK)
    return Waits(np.fromiter(chain.from_iterable(awaited), BLOCK), starts)


@outlined
def restore_pins(rules: LineRules, orders: LineOrders, changed: Run) -> Run:
    """Put a changed line's pinned blocks back in their positions, if it has them. Returns all that differs.

    So a move steps over pins, which would otherwise forbid any that changes the number of blocks before them.
    """
    order, seats, start = (
        orders.blocks[changed.line, : orders.counts[changed.line]],
        rules.seats,
        changed.start,
    )
    for position in range(len(order)):
        seats[position] = NONE
    for position in range(len(order)):
        pin = rules.pins[order[position]]
        if pin != UNPINNED:
            if pin >= len(order) or seats[pin] != NONE:
                return changed
            seats[pin] = order[position]
    stop, seat = changed.stop, 0
    for block in order:
        if rules.pins[block] == UNPINNED:
            while seats[seat] != NONE:
                seat += 1
            seats[seat] = block
    for position in range(len(order)):
        if order[position] != seats[position]:
            order[position], start, stop = seats[position], min(start, position), max(stop, position + 1)
    return Run(changed.line, start, stop)


@outlined
def keeps_line_rules(rules: LineRules, orders: LineOrders, changed: Run) -> bool:
    """Whether a line still keeps them after that change. The blocks behind it may have changed line too."""
    line, order = changed.line, orders.blocks[changed.line, : orders.counts[changed.line]]
    for position in range(changed.start, len(order)):
        pin = rules.pins[order[position]]
        if not rules.eligible[order[position], line] or (pin != UNPINNED and pin != position):
            return False
    copy(rules.loaded[line], rules.constraints.loaded)
    return keeps_pairs(rules.constraints, order, changed.start, changed.stop) and keeps_spacing(
        rules.constraints, order, changed.start, changed.stop
    )
