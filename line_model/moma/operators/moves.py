"""The insertion neighbourhood, widened to runs of blocks and exchanges.

A move acts on `span` unpinned positions in a row. Its first `head` blocks change places with its last
`tail` blocks. So head 1 and tail 0 is the paper's insertion further on, and head 1 and tail 1 is a swap.
With pairs, the ends are as long as whole chains are, and a move is made only where it splits none.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, inlined, int64
from line_model.moma import tuning
from line_model.moma.evaluation.incremental import Evaluator
from line_model.moma.evaluation.tables import NONE, Constraints

_DRAWS = 8192
_Odds = tuple[tuple[tuple[int, int], float], ...]
"""Of each (head, tail)."""


class Move(NamedTuple):
    """A shape of move, which can be made at any place."""

    span: int
    head: int
    tail: int


@bundle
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


def neighbourhood(free_positions: int, chain_lengths: Sequence[int] = ()) -> Neighbourhood:
    """The moves that fit in that many positions, for such chains. Short ones succeed more often."""
    longest_span = min(free_positions, tuning.LONGEST_SPAN)
    if max(chain_lengths, default=1) == 1:
        return _neighbourhood(longest_span, tuple(tuning.MOVE_ODDS.items()))
    return _neighbourhood(longest_span, _odds_for_chains(Counter(chain_lengths)))


def _odds_for_chains(lengths: Counter[int]) -> _Odds:
    """A rare length fits in few places, so it gets more than its share: the root of it."""
    runs: list[dict[int, float]] = [{0: 1.0}]
    for _ in range(max(map(max, tuning.MOVE_ODDS))):
        longer = dict[int, float]()
        for (length, share), (added, count) in product(runs[-1].items(), lengths.items()):
            longer[length + added] = longer.get(length + added, 0.0) + share * count / lengths.total()
        runs.append(longer)
    odds = dict[tuple[int, int], float]()
    for (heads, tails), weight in tuning.MOVE_ODDS.items():
        for (head, one), (tail, other) in product(runs[heads].items(), runs[tails].items()):
            ends = max(head, tail), min(head, tail)
            odds[ends] = max(odds.get(ends, 0.0), weight * math.sqrt(one * other))
    likeliest = sorted(odds, key=odds.__getitem__, reverse=True)[: tuning.MOST_CHAIN_ENDS]
    # Each chain must be able to move on its own. Rounding lets similar problems share a cached table.
    kept = dict.fromkeys([*likeliest, *((length, 0) for length in sorted(lengths))])
    return tuple((ends, 2.0 ** round(math.log2(odds[ends]))) for ends in kept)


@lru_cache(maxsize=16)
def _neighbourhood(longest_span: int, odds_of_ends: _Odds) -> Neighbourhood:
    odds: dict[Move, float] = {}
    for span in range(2, longest_span + 1):
        for (head, tail), weight in odds_of_ends:
            for move in Move(span, head, tail), Move(span, tail, head):
                if head + tail <= span:
                    odds.setdefault(_canonical(move), weight / span**tuning.SPAN_DECAY)
    if not odds and longest_span > 1:
        odds[Move(2, 1, 0)] = 1.0  # an anneal needs some move, even if every chain is too long for one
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
def splits_a_pair(constraints: Constraints, order: Array, move: Move, place: int) -> bool:
    """Whether the move from that unpinned position on would cut the order in front of a follower."""
    if not constraints.has_sequence_rules:
        return False
    for cut in (place, place + move.head, place + move.span - move.tail, place + move.span):
        if cut < len(constraints.free) and constraints.ties[order[constraints.free[cut]]].leader != NONE:
            return True
    return False
