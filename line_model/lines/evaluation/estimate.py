"""Estimating how a line of the trial ends, from its changed blocks and a few more.

Behind a change, a line holds the same blocks as one of the current plan does, and their times soon differ
by a nearly constant shift. So each block has a *profile* of what the blocks behind it add under each shift.
Only differences are read from a profile, so it still serves after a few moves have been made.
"""

from typing import NamedTuple

import numpy as np

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, inlined, outlined
from line_model.lines import tuning
from line_model.lines.evaluation.outcomes import (
    SUMS,
    Sums,
    completion_at,
    expected_at,
    plus,
    read_outcome,
    read_sums,
    sums_at,
    write_end,
    write_sums,
)
from line_model.lines.evaluation.timetable import Timetable, row_of
from line_model.moma.evaluation.estimate import agreement_if_shifted
from line_model.moma.evaluation.packed import PackedProblem
from line_model.moma.evaluation.tables import LIKELY

_SHIFTS = 2 * tuning.PROFILE_STEPS + 1


@bundle
class Profiles(NamedTuple):
    """By block, as the plan stood when they were last drawn."""

    behind: Array
    """[block, shift]: the Sums of the blocks behind it. The middle shift is none."""
    completion: Array
    """Its expected completion."""
    to_release: Array
    """How many blocks on it is to one that waits for its release, and so absorbs a shift. 0 if none does."""
    step: float
    """The time from one shift to the next."""


def new_profiles(packed: PackedProblem) -> Profiles:
    """Tables that have yet to be filled by `draw_profiles`."""
    blocks, step = len(packed.cells), tuning.PROFILE_STEP * packed.typical_time
    return Profiles(np.zeros((blocks, _SHIFTS), SUMS), np.zeros(blocks), np.zeros(blocks, int), step)


@outlined
def draw_profiles(timetable: Timetable, profiles: Profiles) -> None:
    """Fill the profiles from the current plan."""
    timed = timetable.evaluator.current
    for line in range(len(timetable.edits)):
        last = row_of(timetable, line, timetable.current.counts[line])
        for row in range(last, row_of(timetable, line, 0), -1):
            block = timed.order[row - 1]
            profiles.completion[block], profiles.to_release[block] = expected_at(timed, row), 0
            for shift in range(_SHIFTS):
                write_sums(profiles.behind[block, shift], Sums(0.0, 0.0, 0.0, 0.0))
            if row < last:
                _add_next_block(timetable, profiles, block, row + 1)


@inlined
def _add_next_block(timetable: Timetable, profiles: Profiles, block: int, row: int) -> None:
    packed, timed = timetable.evaluator.packed, timetable.evaluator.current
    following, events = timed.order[row - 1], timed.events[row]
    dates = packed.dates[following]
    for index in range(_SHIFTS):
        shift = (index - tuning.PROFILE_STEPS) * profiles.step
        aicd, aiss = agreement_if_shifted(packed, packed.cells[following], events, shift)
        late = max(0.0, profiles.completion[following] + shift - dates.limit)
        own = Sums(aicd, np.float64(aiss), late * dates.urgent, late * dates.regular)
        write_sums(
            profiles.behind[block, index], plus(own, read_sums(profiles.behind[following, index]), 1.0)
        )
    if 0 < events[0, LIKELY, timetable.entry_lane] <= dates.release:
        profiles.to_release[block] = 1
    elif profiles.to_release[following]:
        profiles.to_release[block] = profiles.to_release[following] + 1


@inlined
def settled_at(timetable: Timetable, profiles: Profiles, line: int, settling: int) -> int:
    """The position that is so many blocks behind the line's change, or behind the next release if later."""
    stop, count = timetable.edits[line].stop, timetable.trial.counts[line]
    if stop + settling + tuning.EXACT_BLOCKS >= count:
        return int(count)
    return int(min(count, stop + max(settling, 1 + profiles.to_release[timetable.trial.blocks[line, stop]])))


@inlined
def estimate_line(timetable: Timetable, profiles: Profiles, now: Array, line: int, outcome: Record) -> None:
    """The outcome of an edited line, which is exact if it is timed to its end. `now` has the current ones."""
    evaluator = timetable.evaluator
    packed, current, trial = evaluator.packed, evaluator.current, evaluator.trial
    edit, count = timetable.edits[line], timetable.trial.counts[line]
    if edit.timed_to == count:
        read_outcome(timetable, line, outcome)
        return
    row = row_of(timetable, line, edit.timed_to)
    last = row_of(timetable, edit.joins, timetable.current.counts[edit.joins])
    old_row, block = last - (count - edit.timed_to), trial.order[row - 1]
    was, will_be = expected_at(current, old_row), expected_at(trial, row)
    sums = plus(read_sums(now[edit.joins].sums), sums_at(packed, current, old_row), -1.0)
    sums = plus(sums, sums_at(packed, trial, row), 1.0)
    sums = plus(plus(sums, _behind(profiles, block, will_be), 1.0), _behind(profiles, block, was), -1.0)
    write_sums(outcome.sums, sums)
    write_end(outcome, completion_at(current, last), will_be - was)


@inlined
def _behind(profiles: Profiles, block: int, completion: float) -> Sums:
    """What the blocks behind this one add if it completes then."""
    place = (completion - profiles.completion[block]) / profiles.step + tuning.PROFILE_STEPS
    index = int(min(max(place, 0.0), _SHIFTS - 2))
    below, above = read_sums(profiles.behind[block, index]), read_sums(profiles.behind[block, index + 1])
    return plus(below, plus(above, below, -1.0), place - index)
