"""What each entry of format 1 did to the state."""

from itertools import islice, takewhile

from agent.line import entries
from agent.line.state import Pending, references_in
from agent.messages.outbound import PlanMessage
from agent.store.format_1.passage import Passage, step_of
from agent.store.format_1.state import State
from agent.store.format_1.sync import apply_sync

_OUTAGE_REPORTS_KEPT = 32


def apply_record(state: State, record: entries.Record) -> None:
    entry, now = record.entry, record.now
    if record.timed:
        state.newest_time = now if state.newest_time is None else max(now, state.newest_time)
    match entry:
        case entries.BlockObserved():
            _observe_block(state, entry, now)
        case entries.OutageReported():
            _report_outage(state, entry)
        case entries.OrderAccepted():
            _accept_order(state, entry, now)
        case entries.BlockCancelled():
            state.take_waiting(entry.block)
            state.await_trigger(Pending("cancel", entry.id, now, (entry.block,)))
        case entries.BlockRevised():
            state.waiting[entry.block.id] = entry.block
            state.await_trigger(Pending(entry.reason, entry.id, now, (entry.block.id,)))
        case entries.RescheduleRequested():
            state.await_trigger(Pending("reschedule", entry.id, now))
        case entries.AlternativeChosen():
            state.chosen = entry.sequence
            state.await_trigger(Pending("choose", entry.id, now, search=False))
        case entries.LineSynced():
            apply_sync(state, entry, now)
        case entries.DriftFound():
            state.await_trigger(Pending("drift", None, now, entry.late))
        case entries.DriftDismissed():
            _withdraw(state, [change for change in state.pending if change.reason == "drift"])
        case entries.PlanPublished():
            _adopt_plan(state, entry.payload)
        case entries.SessionStarted():
            state.possible_gap = now if state.has_had_session else None
            state.has_had_session = True
        case entries.MessagesDropped():
            state.possible_gap = now
        case entries.TagsRead():
            state.tags = {
                key: value for key, value in (state.tags | entry.values).items() if value is not None
            }
        case _:
            raise ValueError(f"format 1 has no {type(entry).__name__}")
    state.tracker.retire()


def _accept_order(state: State, order: entries.OrderAccepted, now: float) -> None:
    added = []
    for block in order.blocks:
        if passage := state.tracker.find(block.id):
            passage.block = block  # its events came before its order
            state.progress += 1
        else:
            state.waiting[block.id] = block
            added.append(block.id)
    state.unplanned.update(added)
    if added:
        state.await_trigger(Pending(order.reason, order.id, now, tuple(added), search=not order.keep_order))


def _observe_block(state: State, seen: entries.BlockObserved, now: float) -> None:
    _note_report(state, seen.station, seen.clock_suspect)
    tracker, step = state.tracker, step_of(seen.station, seen.event)
    if passage := tracker.find(seen.block):
        tracker.observe(passage, step, seen.at)
    else:
        _enter_block(state, seen, now)
    _withdraw(state, [change for change in state.pending if _was_in_sequence_after_all(state, change)])


def _enter_block(state: State, seen: entries.BlockObserved, now: float) -> None:
    tracker = state.tracker
    if seen.block in state.waiting:
        before = takewhile(lambda block_id: block_id != seen.block, state.waiting)
        skipped = tuple(islice(before, tracker.stations + 1))
        passage = Passage(state.take_waiting(seen.block), skipped)
    else:
        passage = Passage(entries.BlockSpec(seen.block))

    step = step_of(seen.station, seen.event)
    if state.synced_at is not None and seen.at < state.synced_at:
        # It was on the line before the sync and not at it, so it has been built.
        passage.mark(step, seen.at)
        passage.mark(step_of(tracker.stations, "left"), state.synced_at)
        tracker.passages.insert(len(tracker.passages) - len(tracker.positions()), passage)
        return
    tracker.add(passage, step, seen.at)
    if tracker.passages[-1] is not passage:
        return
    state.revision += 1
    state.entries_despite_hold += bool(state.pending)
    if state.waiting and (passage.skipped or passage.block.unknown):
        state.await_trigger(Pending("out_of_sequence", None, now, (seen.block,)))


def _was_in_sequence_after_all(state: State, change: Pending) -> bool:
    """The blocks that it seemed to jump have turned up ahead of it: their events were only late."""
    if change.reason != "out_of_sequence":
        return False
    ahead: set[str] = set()
    for passage in state.tracker.passages:
        if passage.block.id == change.blocks[0]:
            return bool(passage.skipped) and ahead.issuperset(passage.skipped)
        ahead.add(passage.block.id)
    return False


def _withdraw(state: State, changes: list[Pending]) -> None:
    if changes:
        state.pending = [change for change in state.pending if change not in changes]
        state.revision += 1
    if not state.pending:
        state.entries_despite_hold = 0


def _report_outage(state: State, report: entries.OutageReported) -> None:
    _note_report(state, report.station, report.clock_suspect)
    reports = sorted([*state.outage_reports.get(report.station, []), report], key=lambda each: each.at)
    state.outage_reports[report.station] = reports[-_OUTAGE_REPORTS_KEPT:]
    state.revision += 1


def _note_report(state: State, station: int, clock_suspect: bool | None) -> None:
    state.progress += 1
    if clock_suspect:
        state.suspect_clocks.add(station)
    elif clock_suspect is not None:
        state.suspect_clocks.discard(station)


def _adopt_plan(state: State, payload: str) -> None:
    state.plan_payload = payload
    plan = PlanMessage.model_validate_json(payload)
    state.waiting = {block_id: state.waiting[block_id] for block_id in plan.sequence}
    if newcomers := [block.id for block in plan.blocks if block.id in state.unplanned and not block.urgent]:
        references = references_in(plan)
        state.first_references.update((block_id, references[block_id]) for block_id in newcomers)
    state.unplanned.clear()
    state.chosen = None
    state.pending, state.entries_despite_hold = [], 0
    state.revision += 1
