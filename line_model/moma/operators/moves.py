"""The insertion neighbourhood, widened to runs of blocks and exchanges.

A move acts on `span` unpinned positions in a row. Its first `head` blocks change places with its last
`tail` blocks. So head 1 and tail 0 is the paper's insertion further on, and head 1 and tail 1 is a swap.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from line_model.compiled.jit import Array, inlined, int64
from line_model.moma import tuning
from line_model.moma.evaluation.incremental import Evaluator
from line_model.moma.evaluation.tables import Constraints

_DRAWS = 8192


class Move(NamedTuple):
    """A shape of move, which can be made at any place."""

    span: int
    head: int
    tail: int


class Neighbourhood(NamedTuple):
    """Moves as rows of (span, head, tail)."""

    nearby: Array
    """Each move once, the most promising first."""
    draws: Array
    """Moves repeated in proportion to how often they should be tried, the shortest first."""


class Window(NamedTuple):
    """The positions from `start` up to `stop`, of which at least two are unpinned."""

    start: int
    stop: int


def neighbourhood(free_positions: int) -> Neighbourhood:
    """The moves that fit in that many positions. Short ones succeed more often."""
    return _neighbourhood(min(free_positions, tuning.LONGEST_SPAN))


@lru_cache(maxsize=16)
def _neighbourhood(longest_span: int) -> Neighbourhood:
    odds: dict[Move, float] = {}
    for span in range(2, longest_span + 1):
        for (head, tail), weight in tuning.MOVE_ODDS.items():
            for move in Move(span, head, tail), Move(span, tail, head):
                if head + tail <= span:
                    odds.setdefault(_canonical(move), weight / span**tuning.SPAN_DECAY)
    moves = np.array(sorted(odds, key=odds.__getitem__, reverse=True), np.int64).reshape(-1, 3)
    cumulative = np.cumsum(sorted(odds.values(), reverse=True))
    draws = np.searchsorted(cumulative, np.linspace(0, cumulative[-1:].sum(), _DRAWS, endpoint=False))
    drawn = moves[draws] if odds else moves
    return Neighbourhood(moves[: tuning.PARETO_MOVES], drawn[drawn[:, 0].argsort(kind="stable")])


def _canonical(move: Move) -> Move:
    """With one end empty, or nothing between its ends, a move is a rotation. Take its shortest spelling."""
    span, head, tail = move
    if head and tail and head + tail < span:
        return move
    turn = head or span - tail
    if turn in (0, span):
        return Move(2, 1, 0)
    return Move(span, turn, 0) if 2 * turn <= span else Move(span, 0, span - turn)


@inlined
def window_of(free: Array, first: int, places: int) -> Window:
    """The window that holds that many unpinned places, from the `first` on."""
    return Window(int64(free[first]), free[first + places - 1] + 1)


@inlined
def move_at(moves: Array, index: int) -> Move:
    """One row of a table of moves."""
    return Move(moves[index, 0], moves[index, 1], moves[index, 2])


@inlined
def propose(evaluator: Evaluator, constraints: Constraints, move: Move, place: int) -> tuple[int, int]:
    """Make the move in the trial, from that unpinned position on. Returns the range of positions changed."""
    free, current, trial = constraints.free, evaluator.current.order, evaluator.trial.order
    span, head, tail = move
    for offset in range(span):
        source = offset - tail + head
        if offset < tail:
            source = span - tail + offset
        elif offset >= span - head:
            source = offset - (span - head)
        trial[free[place + offset]] = current[free[place + source]]
    return int64(free[place]), free[place + span - 1] + 1


@inlined
def keeps_precedence(constraints: Constraints, order: Array, start: int, stop: int, seen: Array) -> bool:
    """Whether no block in that range of positions comes after one of its successors.

    `seen` is scratch space with a False for each block, and is left so.
    """
    if len(constraints.successors) == 0:
        return True
    kept = True
    for position in range(start, stop):
        block = order[position]
        seen[block] = True
        for link in range(constraints.successors_from[block], constraints.successors_from[block + 1]):
            kept &= not seen[constraints.successors[link]]
    for position in range(start, stop):
        seen[order[position]] = False
    return kept
