"""An operator's word on where blocks are, which overrides what the reports implied."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from agent.line.entries import BlockRemoved, BlockSpec, LineSynced
from agent.line.state import LineState, Pending
from agent.line.tracking import Passage, Position, Statement, Tracker, step_of


def apply_sync(state: LineState, sync: LineSynced, now: float) -> None:
    tracker = state.tracker
    tracker.set_aside_the_absent()
    stated = _stated_places(sync)
    believed = {position.passage.block.id: position for position in tracker.positions()}
    unbuilt = [*sync.waiting, *_never_entered(tracker, believed, stated)]
    unbuilt = [block for block in dict.fromkeys(unbuilt) if block not in sync.built]

    # Earlier reports stay as history only if they tell the same story as the operator.
    same_order = [each for each in believed if each in stated] == [
        each for each in stated if each in believed
    ]
    on_line = []
    for block_id, (station, in_buffer) in stated.items():
        passage = _take(state, block_id)
        if not (same_order and block_id in believed and _can_be_at(believed[block_id], station, in_buffer)):
            passage = _without_history(tracker, passage)
        step = step_of(station, "finished" if block_id in sync.finished else "entered")
        on_line.append(_stated(tracker, passage, step, now, at=now, in_buffer=in_buffer))
    in_line_order = [*(block for block in believed if block in unbuilt), *unbuilt]
    returned = [_take(state, block) for block in dict.fromkeys(in_line_order) if block not in state.waiting]
    _return_to_waiting(state, returned)

    built = [_built(tracker, _take(state, block_id), now) for block_id in sync.built]
    left_out = [_left_out(tracker, passage, believed, now) for passage in tracker.passages]
    tracker.passages = left_out + built + on_line
    tracker.start_afresh((*stated, *unbuilt))
    state.possible_gap = state.gap = None
    state.progress += 1
    if state.waiting:
        state.await_trigger(Pending("sync", sync.id, now, search=False))


def apply_removal(state: LineState, removal: BlockRemoved, now: float) -> None:
    tracker = state.tracker
    tracker.set_aside_the_absent()
    held = None if removal.block in state.waiting else tracker.find(removal.block)
    if held and removal.to == "built" and tracker.is_built(removal.block):
        tracker.put(_built(tracker, held, now))
        return
    passage = _take(state, removal.block)
    if removal.to == "built":
        first_on_line = len(tracker.passages) - len(tracker.positions())
        tracker.passages.insert(first_on_line, _built(tracker, _without_history(tracker, passage), now))
    elif removal.to == "waiting":
        _return_to_waiting(state, [passage])
    else:
        _without_history(tracker, passage)
    state.withdraw([change for change in state.pending if change.is_jump_by(removal.block)])
    state.progress += 1
    if state.waiting:
        state.await_trigger(
            Pending("remove", removal.id, now, (removal.block,), search=removal.to == "waiting")
        )


def _stated_places(sync: LineSynced) -> dict[str, tuple[int, bool]]:
    """Each block's station, and whether it is only in the buffer before it. The furthest ahead is first."""
    places: dict[str, tuple[int, bool]] = {}
    for station, occupant in reversed(list(enumerate(sync.stations, 1))):
        places |= {occupant: (station, False)} if occupant else {}
        queued = sync.buffers[station - 2] if sync.buffers and station > 1 else ()
        places |= dict.fromkeys(queued, (station, True))
    return places


def _can_be_at(believed: Position, station: int, in_buffer: bool) -> bool:
    """Whether that is no further back than it is believed to be."""
    if in_buffer and believed.station == station:
        return believed.passage.trace.last_station_seen < station
    return believed.station <= station


def _never_entered(tracker: Tracker, believed: dict[str, Position], stated: Collection[str]) -> list[str]:
    """Blocks that the sync leaves out, and that cannot be taken for built.

    One that was behind a block which is still on the line cannot have overtaken it. One that a single
    station saw enter out of turn may never have been there.
    """
    order = list(believed)
    first_stated = next((index for index, block in enumerate(order) if block in stated), len(order))
    ghosts = [block for block, position in believed.items() if tracker.may_be_a_ghost(position.passage)]
    return [block for block in (*ghosts, *order[first_stated:]) if block not in stated]


def _take(state: LineState, block_id: str) -> Passage:
    """Take the block from wherever it is held. One that is held nowhere is a stranger."""
    tracker, earlier = state.tracker, state.tracker.find(block_id)
    if block_id in state.waiting:
        return Passage(state.take_waiting(block_id), lap=earlier.lap + 1 if earlier else 0)
    missing = [passage for passage in tracker.missing if passage.block.id == block_id]
    tracker.missing = [passage for passage in tracker.missing if passage.block.id != block_id]
    if earlier and (not missing or earlier.origin == "missing"):
        tracker.passages.remove(earlier)
        return earlier
    return missing[0] if missing else Passage(BlockSpec(block_id), "stranger")


def _without_history(tracker: Tracker, passage: Passage) -> Passage:
    tracker.withdraw(passage.reports)
    return replace(passage, reports=(), statement=None)


def _stated(
    tracker: Tracker, passage: Passage, step: int, now: float, at: float | None, *, in_buffer: bool = False
) -> Passage:
    """An earlier statement of the same step keeps its time, so that a sync does not restart the work."""
    earlier = passage.statement
    at = earlier.at if earlier and (earlier.step // 2, earlier.in_buffer) == (step // 2, in_buffer) else at
    statement = Statement(step, at, tracker.count, now, in_buffer=in_buffer)
    return replace(passage, statement=statement, overdue_since=None, presumed_gone=False, skipped=())


def _built(tracker: Tracker, passage: Passage, now: float) -> Passage:
    return _stated(tracker, passage, step_of(tracker.stations, "left"), now, at=None)


def _left_out(tracker: Tracker, passage: Passage, believed: dict[str, Position], now: float) -> Passage:
    """It counts as built. That stays in doubt if it had not even reached the last station."""
    position = believed.get(passage.block.id)
    if position and position.passage is passage and position.station - position.in_buffer < tracker.stations:
        statement = Statement(step_of(tracker.stations, "left"), None, tracker.count, now, by_omission=True)
        return replace(passage, statement=statement, overdue_since=None, presumed_gone=False)
    return _built(tracker, passage, now)


def _return_to_waiting(state: LineState, passages: Iterable[Passage]) -> None:
    """They go first, in the order given. A block that no order names is forgotten."""
    blocks = [_without_history(state.tracker, passage) for passage in passages]
    for index, passage in enumerate(each for each in blocks if not each.block.unknown):
        state.put_waiting(replace(passage.block, pin=None, rework=not passage.is_first_build), index)
