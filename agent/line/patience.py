"""How long the line may be silent before that is a doubt. Only working time counts."""

from collections.abc import Iterator, Sequence

from agent.calendar import Timebase
from agent.line.entries import BlockOverdue, BlockSpec
from agent.line.forecast import typical_times
from agent.line.state import LineState
from agent.line.tracking import Passage, Position, Tracker, slot_of, step_of
from agent.line.tracking.report import slots_before
from agent.messages.instants import parse_instant

_TIMES_THE_LONGEST = 2.0  # of the high estimate
_GRACE_MINUTES = 60.0
_REPAIR_WITH_NO_ESTIMATE = 12 * 60.0  # minutes


def overdue_blocks(state: LineState, timebase: Timebase) -> Iterator[BlockOverdue]:
    """The blocks whose next report is newly overdue. One that waits behind another block is not to blame."""
    positions = state.tracker.positions()
    queue = queue_at_station_1(positions)
    for index, position in enumerate(positions):
        is_blocked = index > 0 and _is_close_behind(position, positions[index - 1])
        if is_blocked or position.passage.overdue_since is not None:
            continue
        is_holding = bool(state.pending) and len(positions) - index <= len(queue)
        last = _next_reporting_station(state, position) or (position.station if is_holding else None)
        if last is None:
            continue
        stations = range(position.station, min(last + 1, state.tracker.stations) + 1)
        since = _free_to_move_since(state, position, stations, timebase)
        if -timebase.minutes(since) > _allowance(state, position.passage.block, position.station, last):
            yield BlockOverdue(position.passage.block.id, _has_presumably_gone(state, position, positions))


def _has_presumably_gone(state: LineState, position: Position, positions: Sequence[Position]) -> bool:
    """A block that reached the last station is presumed to have left, unless another is held up behind it.

    If its finish should have been reported too, that is presumed only when no later block can show it.
    """
    tracker = state.tracker
    if position.passage.station != tracker.stations or not position.passage.is_attested:
        return False
    if any(each is not position and _is_close_behind(each, position) for each in positions):
        return False
    is_finish_lost = not position.finished and tracker.expected >> slot_of(tracker.stations, "finished") & 1
    return not is_finish_lost or (len(positions) == 1 and not state.waiting)


def queue_at_station_1(positions: Sequence[Position]) -> list[Position]:
    """The block on station 1, and those that stand ahead of it with no empty station between."""
    queue: list[Position] = []
    for position in reversed(positions):
        if not (_is_close_behind(queue[-1], position) if queue else position.station == 1):
            break
        queue.append(position)
    return queue


def _is_close_behind(position: Position, ahead: Position) -> bool:
    """Its next report may have to wait for the block ahead, since not every line reports on its buffers."""
    return ahead.station <= position.station + 1


def unloaded_since(state: LineState, timebase: Timebase) -> float | None:
    """Since when `next` could have been loaded, if by now a report of it should have come."""
    block = state.next_block()
    if block is None or state.pending or state.plan is None or queue_at_station_1(state.tracker.positions()):
        return None
    moments = [parse_instant(state.plan.origin), block.release or 0.0, *_station_1_freed(state.tracker)]
    # With no reports of moves, a breakdown anywhere may be holding a block on station 1.
    stations = [1] if state.tracker.habits.reports_moves else range(1, state.tracker.stations + 1)
    since = _after_outages(state, stations, max(moments), timebase)
    first_slot = (state.tracker.expected & -state.tracker.expected).bit_length() - 1
    allowance = _allowance(state, block, 1, max(first_slot, 0) // 3 + 1)
    return since if -timebase.minutes(since) > allowance else None


def _station_1_freed(tracker: Tracker) -> list[float]:
    """With no reports of moves, the finish of any block on the line may have freed it."""
    if tracker.habits.reports_moves:
        return [_moved_at(newest, step_of(1, "left")) for newest in tracker.passages[-1:]]
    return [_moved_at(passage, passage.trace.step) for passage in tracker.window]


def _next_reporting_station(state: LineState, position: Position) -> int | None:
    """The station whose work has to end before the block's next report is due."""
    step = step_of(position.station, "finished" if position.finished else "entered")
    ahead = state.tracker.expected & ~slots_before(step + 1)
    if not ahead:
        return None
    slot = (ahead & -ahead).bit_length() - 1
    return slot // 3 + (slot != slot_of(slot // 3 + 1, "entered"))


def _allowance(state: LineState, block: BlockSpec, first: int, last: int) -> float:
    times = block.times or typical_times(state)
    return _TIMES_THE_LONGEST * sum(time.high for time in times[first - 1 : last]) + _GRACE_MINUTES


def _free_to_move_since(state: LineState, position: Position, stations: range, timebase: Timebase) -> float:
    """By the agent's own clock, since the senders' may be wrong."""
    passages, passage = state.tracker.passages, position.passage
    index = next(index for index in reversed(range(len(passages))) if passages[index] is passage)
    moments = [_moved_at(passage, passage.trace.step)]
    if state.tracker.track.places_before[position.station]:
        entry = passage.trace.reports.get(slot_of(position.station, "entered"))
        moments += [entry.heard] if entry else []
    if passage.station < position.station:
        movers = passages[index + 1 :] if state.tracker.habits.reports_moves else state.tracker.window
        moments += [_moved_at(other, other.trace.step) for other in movers]
    if index:
        moments.append(_moved_at(passages[index - 1], step_of(stations[-1], "left")))
    return _after_outages(state, stations, max(moments), timebase)


def _moved_at(passage: Passage, step: int) -> float:
    """When the agent first heard that the block had taken this step, or else when it last heard of it."""
    reports = passage.trace.reports.values()
    later = [report.heard for report in reports if report.step >= step]
    stated = passage.statement.heard if passage.statement else 0.0
    heard = min(later) if later else max((report.heard for report in reports), default=0.0)
    return max(heard, stated, passage.overdue_since or 0.0)


def _after_outages(state: LineState, stations: Sequence[int], since: float, timebase: Timebase) -> float:
    """No patience is used up while one of these stations is down, unless its repair is far overdue too."""
    for station in stations:
        outages = state.outages(station)
        since = max([since, *(end for _, end in outages.periods if end is not None)])
        if report := outages.current:
            repair = report.repair.high if report.repair else _REPAIR_WITH_NO_ESTIMATE
            since = max(since, timebase.instant(timebase.minutes(report.at) + _TIMES_THE_LONGEST * repair))
    return since
