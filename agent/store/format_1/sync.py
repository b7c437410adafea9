"""An operator's statement of what is on each station, which overrides what the events implied."""

from dataclasses import replace

from agent.line.entries import BlockSpec, LineSynced
from agent.line.state import Pending
from agent.store.format_1.passage import Passage, step_of
from agent.store.format_1.state import State
from agent.store.format_1.tracking import Position


def apply_sync(state: State, sync: LineSynced, now: float) -> None:
    tracker = state.tracker
    stated = {block: number for number, block in reversed(list(enumerate(sync.stations, 1))) if block}
    believed = {position.passage.block.id: position for position in tracker.positions()}
    never_entered = [*sync.waiting, *_stranded(believed, stated)]

    # Earlier reports stay as history only if they tell the same story as the operator.
    same_order = [block for block in believed if block in stated] == [
        block for block in stated if block in believed
    ]
    on_line = []
    for block_id, station in stated.items():
        passage = tracker.find(block_id) or Passage(_take_or_invent(state, block_id))
        if not (same_order and block_id in believed and believed[block_id].station <= station):
            passage.marks = []
        if passage.reported_station < station:
            passage.mark(step_of(station, "entered"), now)
        if block_id in sync.finished:
            passage.mark(step_of(station, "finished"), now)
        on_line.append(passage)

    returned = [passage.block for passage in tracker.passages if passage.block.id in never_entered]
    built = [
        passage
        for passage in tracker.passages
        if passage.block.id not in stated and passage.block.id not in never_entered
    ]
    for passage in built:
        if passage.block.id in believed or passage is built[-1]:
            passage.mark(step_of(tracker.stations, "left"), now)
    tracker.passages = built + on_line
    _return_to_waiting(state, [block for block in returned if not block.unknown])

    state.synced_at, state.synced_blocks = now, (*stated, *never_entered)
    state.possible_gap = None
    state.progress += 1
    if state.waiting:
        state.await_trigger(Pending("sync", sync.id, now, search=False))


def _stranded(believed: dict[str, Position], stated: dict[str, int]) -> list[str]:
    """Blocks that are on no station, yet behind one that is. They cannot have been built."""
    order = list(believed)
    first_stated = next((index for index, block in enumerate(order) if block in stated), len(order))
    return [block for block in order[first_stated:] if block not in stated]


def _take_or_invent(state: State, block_id: str) -> BlockSpec:
    return state.take_waiting(block_id) if block_id in state.waiting else BlockSpec(block_id)


def _return_to_waiting(state: State, blocks: list[BlockSpec]) -> None:
    behind = [
        replace(block, pin=block.pin + len(blocks)) if block.pin else block
        for block in state.waiting.values()
    ]
    state.waiting = {block.id: block for block in (*blocks, *behind)}
