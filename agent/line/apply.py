"""The one function that changes the line's state. Live running, recovery and replay all call it."""

from typing import assert_never

from agent.line import entries, loading, rules
from agent.line.corrections import apply_removal, apply_sync
from agent.line.edits import apply_move, apply_undo
from agent.line.layout import add_stations, set_buffers, untimed_at
from agent.line.outages import with_report
from agent.line.replacement import apply_replacement
from agent.line.state import Gap, LineState, Pending, references_in


def apply_record(state: LineState, record: entries.Record) -> list[str]:
    """Apply a record, and return the ids of the built blocks that the state no longer holds."""
    entry, now = record.entry, record.now
    if record.timed:
        state.newest_time = now if state.newest_time is None else max(now, state.newest_time)
    was_pending = bool(state.pending)
    match entry:
        case entries.BlockObserved():
            _note_report(state, entry.station, entry.clock_suspect)
            state.experience.note_report(state.tracker, len(state.waiting), now)
            loading.observe_block(state, entry, now)
        case entries.ExitWithdrawn():
            state.progress += 1
            loading.withdraw_exit(state, entry, now)
        case entries.BlockOverdue():
            loading.mark_overdue(state, entry, now)
        case entries.BlockRemoved():
            apply_removal(state, entry, now)
        case entries.ReportsSet():
            state.tracker.habits.setting = entry.reports
        case entries.BuffersSet():
            set_buffers(state, entry, now)
        case entries.StationsAdded():
            add_stations(state, entry, now)
        case entries.SpacingSet():
            state.spacing = entry.spacing
            state.revision += 1
            state.replan_if_rules_are_broken("reschedule", now)
        case entries.OutageReported():
            _report_outage(state, entry)
        case entries.OrderAccepted():
            _accept_order(state, entry, now)
        case entries.PlanReplaced():
            apply_replacement(state, entry, now)
        case entries.BlockCancelled():
            state.cancel(entry.block)
            state.await_trigger(Pending("cancel", entry.id, now, (entry.block,)))
        case entries.BlockRevised():
            state.experience.note_revision(
                state.waiting.get(entry.block.id), entry.block, len(state.waiting), now
            )
            state.waiting[entry.block.id] = entry.block
            state.await_trigger(Pending(entry.reason, entry.id, now, (entry.block.id,)))
        case entries.RescheduleRequested():
            state.await_trigger(Pending("reschedule", entry.id, now))
        case entries.AlternativeChosen():
            state.chosen = entry.sequence
            state.await_trigger(Pending("choose", entry.id, now, search=False))
        case entries.BlockMoved():
            apply_move(state, entry, now)
        case entries.ChangeUndone():
            apply_undo(state, entry, now)
        case entries.LineSynced():
            apply_sync(state, entry, now)
        case entries.DriftFound():
            state.await_trigger(Pending("drift", None, now, entry.late))
        case entries.DriftDismissed():
            state.withdraw([change for change in state.pending if change.reason == "drift"])
        case entries.PlanPublished():
            _adopt_plan(state, entry.payload)
        case entries.SessionStarted():
            state.possible_gap = now if state.has_had_session else None
            state.has_had_session = True
        case entries.GapFound():
            earlier = [each for each in state.gap.blocks if each in state.waiting] if state.gap else []
            state.gap = Gap(now, entry.revealed_by, tuple(dict.fromkeys([*earlier, *entry.blocks])))
        case entries.MessagesDropped():
            state.possible_gap = now
        case entries.StoreRestored():
            state.skipped_versions = entry.last_version
        case entries.TagsRead():
            state.tags = {
                key: value for key, value in (state.tags | entry.values).items() if value is not None
            }
        case _:
            assert_never(entry)
    if isinstance(entry, entries.OrderAccepted | entries.PlanReplaced):
        for block in state.waiting.values():
            if block.rework:
                state.tracker.close_laps(block.id)
        state.replan_if_rules_are_broken("plan", now)  # the order may give a kind to a block on the line
    if state.tracker.is_reordered:
        state.revision += state.has_sequence_rules  # a search counts on the blocks that entered last
    is_withdrawn = was_pending and not state.pending and not isinstance(entry, entries.PlanPublished)
    if state.tracker.is_reordered or is_withdrawn:
        state.tracker.is_reordered = False
        state.replan_if_rules_are_broken("out_of_sequence", now)
    passages = state.tracker.passages
    if forgotten := state.tracker.retire():
        state.experience.note_forgotten(passages[: len(forgotten)], state.tracker.stations)
    return forgotten


def _accept_order(state: LineState, order: entries.OrderAccepted, now: float) -> None:
    state.waiting.update(rules.no_longer_after(state.waiting, {block.id for block in order.blocks}))
    added = []
    for block in order.blocks:
        if stranger := state.tracker.stranger_for(block):
            state.tracker.put(stranger.ordered_as(block), stranger.key)  # its events came before its order
            state.progress += 1
        else:
            state.waiting[block.id] = block
            added.append(block.id)
    state.unplanned.update(added)
    state.experience.note_urgent(
        [state.waiting[block] for block in added], len(state.waiting) - len(added), now
    )
    if added:
        state.await_trigger(Pending(order.reason, order.id, now, tuple(added), search=not order.keep_order))


def _report_outage(state: LineState, report: entries.OutageReported) -> None:
    _note_report(state, report.station, report.clock_suspect)
    state.outage_reports[report.station] = with_report(state.outage_reports.get(report.station, []), report)


def _note_report(state: LineState, station: int, clock_suspect: bool | None) -> None:
    state.progress += 1
    if clock_suspect:
        state.suspect_clocks.add(station)
    elif clock_suspect is not None:
        state.suspect_clocks.discard(station)


def _adopt_plan(state: LineState, payload: str) -> None:
    state.plan_payload = payload
    plan = state.plan
    assert plan is not None
    state.waiting = {block_id: state.waiting[block_id] for block_id in plan.sequence}
    if newcomers := [block.id for block in plan.blocks if block.id in state.unplanned and not block.urgent]:
        references = references_in(plan)
        state.first_references.update((block_id, references[block_id]) for block_id in newcomers)
    state.first_references = {
        block_id: each for block_id, each in state.first_references.items() if block_id in state.waiting
    }
    state.experience.note_plan(plan, state.tracker)
    state.unplanned.clear()
    state.unplanned_stations = ()
    state.added_stations = tuple(
        station for station in state.added_stations if untimed_at(station, state.waiting.values())
    )
    state.chosen = None
    state.pending, state.entries_despite_hold = [], 0
    state.revision += 1
