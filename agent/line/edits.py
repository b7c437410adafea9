"""A planner's hand on the sequence: a block that is moved, and a change that is taken back."""

from collections.abc import Iterable, Sequence

from agent.line.entries import BlockMoved, BlockSpec, ChangeUndone
from agent.line.state import LineState, Pending


def apply_move(state: LineState, move: BlockMoved, now: float) -> None:
    _set_waiting(state, move.sequence, move.blocks)
    state.chosen = None
    state.await_trigger(Pending("move", move.id, now, move.together, search=False))


def apply_undo(state: LineState, undo: ChangeUndone, now: float) -> None:
    _set_waiting(state, undo.sequence, undo.blocks)
    state.unplanned, state.chosen = set(undo.unplanned), undo.chosen
    state.rework_marks = set(undo.rework_marks)
    if undo.withdrawn:
        state.withdraw(
            [each for each in state.pending if (each.reason, each.id) == (undo.withdrawn, undo.request)]
        )
        state.replan_if_rules_are_broken("undo", now)
        return
    # An undo that is pending took back a later change, so this one goes further back and replaces it.
    state.pending = [each for each in state.pending if each.reason != "undo"]
    state.await_trigger(Pending("undo", undo.id, now, undo.affected, search=undo.search))


def _set_waiting(state: LineState, sequence: Sequence[str], revised: Iterable[BlockSpec]) -> None:
    blocks = state.waiting | {block.id: block for block in revised}
    state.waiting = {block_id: blocks[block_id] for block_id in sequence}
    state.first_references = {
        block_id: each for block_id, each in state.first_references.items() if block_id in state.waiting
    }
