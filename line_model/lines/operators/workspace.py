"""All that one thread's operators work on, and the exact scoring of a trial, which they all share."""

from typing import NamedTuple

from line_model.compiled.bundles import bundle
from line_model.compiled.jit import Array, Record, copy, inlined, int64, outlined
from line_model.lines import tuning
from line_model.lines.evaluation.estimate import Profiles
from line_model.lines.evaluation.outcomes import point_of, read_outcome
from line_model.lines.evaluation.plans import Run
from line_model.lines.evaluation.rules import LineRules, keeps_line_rules, restore_pins
from line_model.lines.evaluation.timetable import (
    Timetable,
    accept_trial,
    note_edit,
    reject_trial,
    time_line,
    time_with_waits,
)
from line_model.lines.evaluation.tours import Tokens, read_tour, write_tour
from line_model.moma.archive import Archive, offer
from line_model.moma.evaluation.tables import NONE
from line_model.moma.runtime.stopping import charge


@bundle
class Workspace(NamedTuple):
    """One thread's plan, with its archive, its random numbers and its budget."""

    timetable: Timetable
    outcomes: Array
    """[line], for the current plan."""
    trial_outcomes: Array
    profiles: Profiles
    rules: LineRules
    moves: Array
    tokens: Tokens
    tour: Array
    """Scratch space."""
    archive: Archive
    rng: Record
    budget: Record


@inlined
def step_over_pins(workspace: Workspace) -> None:
    """Bring the pinned blocks that a move has shifted back to their positions."""
    timetable = workspace.timetable
    for line in range(len(timetable.edits) if len(workspace.rules.seats) else 0):
        edit = timetable.edits[line]
        if edit.start != NONE:
            changed = restore_pins(workspace.rules, timetable.trial, Run(line, edit.start, edit.stop))
            note_edit(timetable, changed, edit.joins)


@inlined
def keeps_rules(workspace: Workspace) -> bool:
    """Whether the trial's edited lines keep all the rules but `after`."""
    timetable = workspace.timetable
    for line in range(len(timetable.edits) if workspace.rules.binds else 0):
        changed = Run(line, timetable.edits[line].start, timetable.edits[line].stop)
        if changed.start != NONE and not keeps_line_rules(workspace.rules, timetable.trial, changed):
            return False
    return True


@outlined
def score_trial(workspace: Workspace) -> bool:
    """Time the trial to its end, and offer it to the archive. Returns False if it breaks `after`."""
    timetable, timed = workspace.timetable, 0
    if len(timetable.waits.awaited):
        timed = len(timetable.entries)
        if not time_with_waits(timetable):
            return False
    copy(workspace.outcomes, workspace.trial_outcomes)
    for line in range(len(timetable.edits)):
        if timetable.edits[line].start != NONE:
            timed += timetable.trial.counts[line] - timetable.edits[line].timed_to
            time_line(timetable, line, timetable.trial.counts[line])
            read_outcome(timetable, line, workspace.trial_outcomes[line])
    point = point_of(timetable.evaluator.packed, workspace.trial_outcomes)
    if point.excess <= 0:
        write_tour(workspace.tokens, timetable.trial, workspace.tour)
        offer(workspace.archive, workspace.tour, point)
    if timed * tuning.BLOCK_EVALUATIONS >= 1:
        charge(workspace.budget, timed * tuning.BLOCK_EVALUATIONS - 1)
    return True


@inlined
def accept(workspace: Workspace) -> None:
    """Make a trial current, after `score_trial`."""
    accept_trial(workspace.timetable)
    copy(workspace.trial_outcomes, workspace.outcomes)


@outlined
def adopt(workspace: Workspace, tour: Array) -> bool:
    """If this plan keeps the rules, make it current and offer it to the archive. Returns whether it does."""
    timetable = workspace.timetable
    read_tour(workspace.tokens, tour, timetable.trial)
    for line in range(len(timetable.edits)):
        note_edit(timetable, Run(line, int64(0), timetable.trial.counts[line]), line)
    if keeps_rules(workspace) and score_trial(workspace):
        accept(workspace)
        return True
    reject_trial(timetable)
    return False
