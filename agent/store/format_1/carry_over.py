"""A format 1 state as today's, with every block where it was."""

from dataclasses import fields, replace

from agent.line import tracking
from agent.line.experience import experience_in
from agent.line.state import LineState
from agent.line.tracking import Report, Statement, slot_of, step_of
from agent.line.tracking.habits import SURE, Habits
from agent.store.format_1.passage import Passage
from agent.store.format_1.state import State
from agent.store.format_1.tracking import Tracker


def carry_over(old: State, now: float) -> LineState:
    """`now` is that of the last entry in format 1."""
    shared = {field.name for field in fields(State)} & {field.name for field in fields(LineState)}
    tracker = _tracker(old.tracker, now)
    if old.synced_at is not None:
        tracker.synced_blocks = old.synced_blocks
        tracker.claims_at_sync = dict.fromkeys(range(1, tracker.stations + 1), old.synced_at)
    state = LineState(tracker, **{name: getattr(old, name) for name in shared - {"tracker"}})
    state.outage_reports = {
        station: [replace(report, restarts_repair=report.down) for report in reports]
        for station, reports in old.outage_reports.items()
    }
    state.experience = experience_in(tracker.passages)
    return state


def _tracker(old: Tracker, now: float) -> tracking.Tracker:
    moves = -SURE if old.reports_only_finishing() else SURE * old.moves_reported
    habits = Habits(
        moves=moves, only_finished_so_far=False if old.passages else None, exits=SURE * old.exits_reported
    )
    tracker = tracking.Tracker(old.stations, habits=habits, retired=old.retired)
    stations = {id(position.passage): position.station for position in old.reported_positions()}
    for passage in old.passages:
        reports = _reports(passage, tracker, now)
        step = step_of(stations.get(id(passage), old.stations + 1), "entered")
        # What format 1 had settled stands as if stated. A block that no order names may still be a misread.
        is_open = passage.block.unknown and id(passage) in stations
        tracker.passages.append(
            tracking.Passage(
                passage.block,
                "stranger" if passage.block.unknown else "order",
                skipped=passage.skipped,
                reports=reports,
                statement=None if is_open else Statement(step, None, tracker.count, now),
            )
        )
    tracker.has_suspects = True
    return tracker


def _reports(passage: Passage, tracker: tracking.Tracker, now: float) -> tuple[Report, ...]:
    """Format 1 kept a time for each step, but not which station reported a move."""
    reports, block_id = [], passage.block.id
    for step, at in enumerate(passage.marks):
        if at is not None:
            station, event = step // 2 + 1, "finished" if step % 2 else "entered"
            slot = (
                slot_of(station, event) if station <= tracker.stations else slot_of(tracker.stations, "left")
            )
            tracker.count += 1
            reports.append(Report(tracker.count, slot, block_id, (block_id,), at, at, now))
            station = reports[-1].station
            tracker.latest_claims[station] = max(at, tracker.latest_claims.get(station, at))
    return tuple(reports)
