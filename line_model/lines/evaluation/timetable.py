"""The current plan and a trial, timed by the one-line evaluator, in whose tables the lines lie end to end.

Each line has a stretch of rows, and the first holds the line's own state. Blank rows at the end of a stretch
keep the next line's buffers from reaching back into it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, aligned_zeros, inlined, int64, outlined
from line_model.compiled.simd import WIDTH, load, store
from line_model.lines.evaluation.plans import LineOrders, Run, copy_line
from line_model.lines.evaluation.rules import Waits
from line_model.moma.evaluation.incremental import Evaluator, accept, new_evaluator, time_trial
from line_model.moma.evaluation.packed import PackedProblem
from line_model.moma.evaluation.point import Point
from line_model.moma.evaluation.tables import NONE

_EDIT = np.dtype([(name, np.int64) for name in ("start", "stop", "joins", "timed_to")])
_NO_POINT = Point(0.0, 0.0, 0.0, 0.0)


@bundle
class Timetable(NamedTuple):
    """Between moves, the trial is the same plan as the current one."""

    evaluator: Evaluator
    current: LineOrders
    trial: LineOrders
    """These two are views of the evaluator's orders."""
    edits: Array
    """[line]: the trial differs from position `start` (or NONE) up to `stop`, and then ends as the current
    line `joins` does. It is timed up to position `timed_to`."""
    waits: Waits
    entries: Array
    """[block, component]: scratch space for `time_with_waits`."""
    entry_lane: int


def new_timetable(lines: Sequence[PackedProblem], waits: Waits) -> Timetable:
    """`lines` has the problem as it is packed for each line, in the same units. There is no plan yet."""
    packed = max(lines, key=lambda line: line.rounding)
    blocks, stations = packed.likely_times.shape
    rows = blocks + 1 + int(packed.gaps["places"].max(initial=0))
    held = np.zeros((len(lines), rows if len(packed.gaps) else 1, *packed.held.shape[1:]), np.float32)
    held[:, : len(packed.held)] = [line.held for line in lines]
    evaluator = new_evaluator(packed._replace(held=np.concatenate(held)), len(lines) * rows)
    evaluator.current.departures[:-1:rows] = [line.free_at for line in lines]
    current, trial = (
        LineOrders(timed.order.reshape(len(lines), rows), aligned_zeros((len(lines),), np.int64))
        for timed in (evaluator.current, evaluator.trial)
    )
    edits, entries = aligned_zeros((len(lines),), _EDIT), np.zeros((blocks, 3), np.float32)
    return Timetable(evaluator, current, trial, edits, waits, entries, -(stations + 1) % WIDTH)


@inlined
def row_of(timetable: Timetable, line: int, position: int) -> int:
    """The row that holds the state of that line before that position."""
    return int(line * timetable.current.blocks.shape[1] + position)


@inlined
def note_edit(timetable: Timetable, changed: Run, joins: int) -> None:
    """Record a change that has been made to the trial."""
    edit = timetable.edits[changed.line]
    edit.start, edit.stop, edit.joins, edit.timed_to = changed.start, changed.stop, joins, changed.start


@outlined
def time_line(timetable: Timetable, line: int, stop: int) -> None:
    """Time an edited line of the trial up to that position, as if no block waited for another line."""
    evaluator, edit, first = timetable.evaluator, timetable.edits[line], row_of(timetable, line, 0)
    if edit.timed_to < stop:
        evaluator.state.trial_from = first + edit.start
        source = evaluator.trial if edit.timed_to > edit.start else evaluator.current
        time_trial(evaluator, source, first + edit.timed_to, first + stop)
        edit.timed_to = stop


@outlined
def time_with_waits(timetable: Timetable) -> bool:
    """Time the whole trial afresh. Returns False if some block would wait for ever, which breaks `after`."""
    trial, left = timetable.trial, len(timetable.entries)
    for line in range(len(trial.counts)):
        note_edit(timetable, Run(line, int64(0), trial.counts[line]), line)
    for block in range(left):
        timetable.entries[block, 0] = np.inf
    while left:
        before = left
        for line in range(len(trial.counts)):
            while timetable.edits[line].timed_to < trial.counts[line] and _time_next(timetable, line):
                left -= 1
        if left == before:
            return False
    return True


@inlined
def _time_next(timetable: Timetable, line: int) -> bool:
    """Time the line's next block, unless it must wait for one that has not been timed."""
    evaluator, position = timetable.evaluator, timetable.edits[line].timed_to
    block, row = timetable.trial.blocks[line, position], row_of(timetable, line, position)
    above = (evaluator.trial if position else evaluator.current).departures[row, 0]
    kept = load(above)
    can_enter = _hold_back(timetable, block, above)
    if can_enter:
        time_line(timetable, line, position + 1)
        for component in range(3):
            timetable.entries[block, component] = evaluator.trial.events[
                row + 1, 0, component, timetable.entry_lane
            ]
    store(above, kept)
    return can_enter


@inlined
def _hold_back(timetable: Timetable, block: int, free_at: Array) -> bool:
    """Keep the line from coming free before those that the block waits for have entered, if they have."""
    waits = timetable.waits
    for link in range(waits.awaited_from[block], waits.awaited_from[block + 1]):
        entered = timetable.entries[waits.awaited[link]]
        if entered[0] == np.inf:
            return False
        for component in range(3):
            free_at[component, 1] = max(free_at[component, 1], entered[component])
    return True


@outlined
def accept_trial(timetable: Timetable) -> None:
    """Make the trial current. Its edited lines must be timed to their ends."""
    for line in range(len(timetable.edits)):
        edit, count = timetable.edits[line], timetable.trial.counts[line]
        if edit.start != NONE:
            start, stop = row_of(timetable, line, edit.start), row_of(timetable, line, count)
            accept(timetable.evaluator, start, stop, stop, _NO_POINT)
            timetable.current.counts[line], edit.start = count, NONE


@inlined
def reject_trial(timetable: Timetable) -> None:
    """Undo the trial's edits."""
    for line in range(len(timetable.edits)):
        edit = timetable.edits[line]
        if edit.start != NONE:
            copy_line(timetable.current, timetable.trial, line, edit.start)
            edit.start = NONE
