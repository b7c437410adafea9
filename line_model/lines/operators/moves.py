"""The moves on parallel lines. They act on whole chains of blocks that follow one another.

    WITHIN     two runs on one line change places, with `gap` chains between them
    EXCHANGE   runs on two lines change places. The second stands `gap` positions later in time
    CROSSING   those two runs change lines, but each keeps its time
    TAILS      two lines change ends

One of a move's runs may be empty, which makes it an insertion.
"""

from functools import lru_cache

import numpy as np

from line_model.compiled.jit import Array, Record, inlined, int64
from line_model.compiled.rng import random_below
from line_model.lines import tuning
from line_model.lines.evaluation.outcomes import expected_at
from line_model.lines.evaluation.plans import LineOrders, Run, append, splice
from line_model.lines.evaluation.timetable import Timetable, note_edit, row_of
from line_model.moma.evaluation.tables import NONE

WITHIN, EXCHANGE, CROSSING, TAILS = range(4)
_MOVE = np.dtype([(name, np.int32) for name in ("kind", "head", "tail", "gap")])
_TO_THE_END = 2**30


@lru_cache(maxsize=16)
def move_table(longest_gap: int) -> Array:
    """Moves, repeated in proportion to how often they should be tried. `head` and `tail` count chains."""
    rng, moves = np.random.default_rng(0), np.zeros(tuning.MOVES, _MOVE)
    odds = [tuning.WITHIN_ODDS, tuning.EXCHANGE_ODDS, tuning.CROSSING_ODDS, tuning.TAILS_ODDS]
    kinds = moves["kind"] = _draw(odds, rng)
    runs = np.array(list(tuning.RUN_ODDS))[_draw(list(tuning.RUN_ODDS.values()), rng)]
    moves["head"], moves["tail"] = rng.permuted(runs, axis=1).T
    needs_gap = (kinds == CROSSING) | ((kinds == WITHIN) & (runs.min(axis=1) == 0))
    signs = np.where(kinds == WITHIN, 1, rng.choice([-1, 1], len(moves)))
    moves["gap"] = signs * (needs_gap + _draw_gaps(kinds, longest_gap, rng))
    moves[(kinds == EXCHANGE) & (rng.random(len(moves)) < tuning.LAST_RATE)] = EXCHANGE, 1, 0, _TO_THE_END
    return moves


def _draw_gaps(kinds: Array, longest: int, rng: np.random.Generator) -> Array:
    """Short moves succeed more often, but a long one can make room for an urgent block."""
    sizes = np.arange(1.0, min(longest, tuning.LONGEST_GAP) + 2)
    is_far = (kinds == EXCHANGE) & (rng.random(len(kinds)) < tuning.FAR_RATE)
    choices = [_draw(sizes**-tuning.TAILS_GAP_DECAY, rng), rng.integers(0, longest, len(kinds))]
    return np.select([kinds == TAILS, is_far], choices, _draw(sizes**-tuning.GAP_DECAY, rng))


def _draw(odds: Array | list[float], rng: np.random.Generator) -> Array:
    return rng.choice(len(odds), tuning.MOVES, p=np.divide(odds, np.sum(odds)))


@inlined
def propose(timetable: Timetable, ties: Array, move: Record, line: int, position: int, rng: Record) -> bool:
    """Make the move in the trial, from that position on. Returns False if it would change nothing."""
    current, lines = timetable.current, len(timetable.edits)
    head = _chains_from(current, ties, line, position, move.head)
    if move.kind == WITHIN:
        middle = _chains_from(current, ties, line, head.stop, move.gap)
        return _swap_within(timetable, head, _chains_from(current, ties, line, middle.stop, move.tail))
    other = (line + 1 + random_below(rng, lines - 1)) % lines
    abreast = _abreast(timetable, ties, head, other)
    tail = _chains_from(current, ties, other, abreast + move.gap, move.tail)
    if move.kind == TAILS:
        return _swap_tails(timetable, head, tail)
    if head.start == head.stop and tail.start == tail.stop:
        return False
    here, there = head.start, tail.start
    if move.kind == CROSSING:
        here, there = _abreast(timetable, ties, tail, line), abreast
    note_edit(timetable, splice(current, timetable.trial, head, tail, _outside(here, head)), line)
    note_edit(timetable, splice(current, timetable.trial, tail, head, _outside(there, tail)), other)
    return True


@inlined
def _chains_from(orders: LineOrders, ties: Array, line: int, position: int, chains: int) -> Run:
    """That many chains, or as many as there are, from the first that begins at that position or later."""
    stop = start = _chain_start(orders, ties, line, max(position, 0))
    for _ in range(chains):
        stop = _chain_start(orders, ties, line, stop + 1)
    return Run(line, start, stop)


@inlined
def _chain_start(orders: LineOrders, ties: Array, line: int, position: int) -> int:
    while position < orders.counts[line] and ties[orders.blocks[line, position]].leader != NONE:
        position += 1
    return int(min(position, orders.counts[line]))


@inlined
def _abreast(timetable: Timetable, ties: Array, run: Run, other: int) -> int:
    """The position on the other line that comes at about the same time as the run's start."""
    timed, counts, first = timetable.evaluator.current, timetable.current.counts, row_of(timetable, other, 0)
    time = (
        expected_at(timed, row_of(timetable, run.line, run.start))
        - timetable.evaluator.packed.typical_time / 2
    )
    position = min(max(counts[other] - counts[run.line] + run.start, 0), counts[other])
    while position > 0 and expected_at(timed, first + position - 1) >= time:
        position -= 1
    while position < counts[other] and expected_at(timed, first + position) < time:
        position += 1
    return _chain_start(timetable.current, ties, other, position)


@inlined
def _outside(position: int, run: Run) -> int:
    return run.start if run.start < position < run.stop else position


@inlined
def _swap_within(timetable: Timetable, head: Run, tail: Run) -> bool:
    current, trial, line = timetable.current, timetable.trial, head.line
    middle = Run(line, head.stop, tail.start)
    if int64(head.start < head.stop) + int64(middle.start < middle.stop) + int64(tail.start < tail.stop) < 2:
        return False
    trial.counts[line] = head.start
    for run in tail, middle, head:
        append(trial, line, current, run)
    trial.counts[line] = current.counts[line]
    note_edit(timetable, Run(line, head.start, tail.stop), line)
    return True


@inlined
def _swap_tails(timetable: Timetable, one: Run, other: Run) -> bool:
    """From the start of each run."""
    current, trial = timetable.current, timetable.trial
    if one.start == current.counts[one.line] and other.start == current.counts[other.line]:
        return False
    for kept, joined in (one, other), (other, one):
        trial.counts[kept.line] = kept.start
        append(trial, kept.line, current, Run(joined.line, joined.start, current.counts[joined.line]))
        note_edit(timetable, Run(kept.line, kept.start, kept.start), joined.line)
    return True
