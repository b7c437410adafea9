"""Making a planner's whole list the planned work that waits."""

from agent.line.entries import PlanReplaced
from agent.line.state import LineState, Pending


def apply_replacement(state: LineState, entry: PlanReplaced, now: float) -> None:
    for block_id in entry.dropped:
        del state.waiting[block_id]
        state.unplanned.discard(block_id)
        state.first_references.pop(block_id, None)
    for block in entry.blocks:
        if block.id not in state.waiting:
            if stranger := state.tracker.stranger_for(block):
                state.tracker.put(
                    stranger.ordered_as(block), stranger.key
                )  # its events came before its order
                state.progress += 1
                continue
            state.unplanned.add(block.id)
        state.waiting[block.id] = block
    state.rework_marks = set(entry.rework_marks)
    if entry.sequence is not None:
        state.waiting = {block_id: state.waiting[block_id] for block_id in entry.sequence}
        state.chosen = None
    if entry.affected or entry.sequence is not None:
        state.await_trigger(Pending("plan", entry.id, now, entry.affected, search=not entry.keep_order))
