"""Keeping the waiting blocks in step with the tracker, which may take a block for loaded and then not."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile

from agent.line import entries
from agent.line.state import Gap, LineState, Pending
from agent.line.tracking import Passage, Report, slot_of
from agent.line.tracking.costs import has_jumped
from agent.line.tracking.repeats import Novelty, novelty_of
from agent.line.tracking.report import slots_before
from agent.messages.instants import parse_instant


def report_of(state: LineState, seen: entries.BlockObserved, now: float) -> Report:
    """The entry as the next report to arrive."""
    slot = slot_of(seen.station, seen.event)
    return Report(
        state.tracker.count + 1,
        slot,
        seen.block,
        seen.meanings,
        seen.at,
        seen.claimed,
        now,
        seen.built_before,
    )


def observe_block(state: LineState, seen: entries.BlockObserved, now: float) -> None:
    tracker, report = state.tracker, report_of(state, seen, now)
    novelty = novelty_of(report, tracker, state.waiting, fresh=seen.fresh)
    if novelty is Novelty.ECHO:
        tracker.note_echo(report)
    elif novelty is Novelty.NEW:
        with following_the_tracker(state, now):
            tracker.weigh(report, state.waiting, seen.replaces)


def withdraw_exit(state: LineState, mistake: entries.ExitWithdrawn, now: float) -> None:
    tracker = state.tracker
    if report := tracker.last_report(slot_of(mistake.station, "left"), mistake.block):
        with following_the_tracker(state, now):
            tracker.withdraw([report])
            tracker.reconsider(state.waiting)


def mark_overdue(state: LineState, overdue: entries.BlockOverdue, now: float) -> None:
    tracker = state.tracker
    if passage := tracker.find(overdue.block):
        with following_the_tracker(state, now):
            tracker.note_overdue(passage, now, overdue.presumed_gone)
            tracker.reconsider(state.waiting)
        state.progress += 1


@contextmanager
def following_the_tracker(state: LineState, now: float) -> Iterator[None]:
    """Take out of the waiting blocks what the change inside loads, and put back what it unloads."""
    tracker = state.tracker
    tracker.arrived.clear()
    tracker.dissolved.clear()
    yield
    for passage in tracker.dissolved:
        _unload(state, passage, now)
    for passage in tracker.arrived:
        _load(state, passage, now)
    tracker.arrived.clear()
    tracker.dissolved.clear()
    if state.pending:
        state.withdraw([change for change in state.pending if _was_in_sequence_after_all(state, change)])


def _load(state: LineState, passage: Passage, now: float) -> None:
    tracker, block_id = state.tracker, passage.block.id
    if passage.lap:
        tracker.close_laps(block_id, before=passage.lap)
    if passage.origin == "order":
        if passage.skipped:
            passage = replace(
                passage, skipped=tuple(each for each in passage.skipped if each in state.waiting)
            )
            tracker.put(passage)
        _follow_gap(state, passage, now)
        state.take_waiting(block_id)
    if tracker.passages[-1].key != passage.key:
        return
    state.revision += 1
    state.entries_despite_hold += bool(state.pending)
    if state.waiting and (passage.skipped or passage.origin != "order"):
        state.await_trigger(Pending("out_of_sequence", None, now, (block_id,)))


def _unload(state: LineState, passage: Passage, now: float) -> None:
    """The block was never loaded. It gets its place in the plan back, or else needs a new plan."""
    block = passage.block
    state.withdraw([each for each in state.pending if each.is_jump_by(block.id)])
    if state.gap and state.gap.revealed_by == block.id:
        state.gap = None
    if passage.origin != "order":
        return
    later = state.tracker.find(block.id)
    if later and later.lap > passage.lap:  # what was taken for rework is the lap that was ordered
        state.tracker.put(replace(later, origin="order", block=block))
        return
    sequence = state.plan.sequence if state.plan else ()
    if block.id in sequence:
        before = set(takewhile(lambda other: other != block.id, sequence))
        state.put_waiting(block, sum(other in before for other in state.waiting))
    else:
        state.put_waiting(replace(block, pin=None), len(state.waiting))
        state.unplanned.add(block.id)
        state.await_trigger(Pending("out_of_sequence", None, now, (block.id,)))


def _was_in_sequence_after_all(state: LineState, change: Pending) -> bool:
    """The blocks that it seemed to jump have turned up ahead of it: their events were only late."""
    passages = state.tracker.passages
    for index in reversed(range(len(passages))) if change.reason == "out_of_sequence" else ():
        if change.is_jump_by(passages[index].block.id) and change.blocks[0] not in state.waiting:
            return bool(passages[index].skipped) and not has_jumped(passages[index], passages[:index])
    return False


def _follow_gap(state: LineState, passage: Passage, now: float) -> None:
    """A block out of turn shows a gap if those that it jumped may have been built with nothing heard."""
    block_id = passage.block.id
    skipped = list(takewhile(lambda other: other != block_id, state.waiting))
    is_seen_loaded = not state.tracker.expected & slots_before(passage.reports[0].step)
    if state.gap and is_seen_loaded and block_id in state.gap.blocks:
        state.gap = None
    elif skipped and not state.gap and (not is_seen_loaded or _had_time_for(state, passage, skipped)):
        state.gap = Gap(now, block_id, tuple(skipped))


def _had_time_for(state: LineState, passage: Passage, skipped: Sequence[str]) -> bool:
    """Whether station 1 was silent for as long as the skipped blocks need there."""
    others = (other for other in state.tracker.window if other.key != passage.key)
    heard = [
        report.at for other in others for report in other.reports if report.slot <= slot_of(2, "entered")
    ]
    last_heard = max(heard, default=parse_instant(state.plan.origin) if state.plan else passage.reports[0].at)
    needed = 60 * sum(state.waiting[block_id].times[0].low for block_id in skipped)
    return passage.reports[0].at - last_heard >= needed > 0
