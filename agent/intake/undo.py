"""`commands/undo`: the waiting blocks are again as they were before a change, less those loaded since."""

from collections.abc import Set

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.intake.recent import Change
from agent.line import rules
from agent.line.entries import ChangeUndone
from agent.messages import inbound


def undo(command: inbound.Undo, change: Change, checks: LineChecks) -> ChangeUndone:
    state, earlier = checks.state, change.earlier
    loaded = set(change.left_waiting) - state.waiting.keys()
    _check_blocks_still_wait(change, loaded, checks)
    _check_no_turn_has_passed(change, loaded)
    blocks = {**earlier.waiting, **rules.pins_without(earlier.waiting, loaded)}
    blocks = {block_id: block for block_id, block in blocks.items() if block_id not in loaded}

    is_pending = change.pending in state.pending
    sequence, unplanned = tuple(blocks), set(earlier.unplanned)
    if not is_pending:
        # A plan has gone out meanwhile, and the frozen zone now holds that plan's first blocks.
        checks.check_waiting(blocks, "request")
        sequence = checks.nearest_allowed(blocks)
        unplanned |= state.unplanned | (blocks.keys() - state.waiting.keys())
    return ChangeUndone(
        command.id,
        command.request,
        sequence,
        blocks=tuple(block for block in blocks.values() if block != state.waiting.get(block.id)),
        affected=change.pending.blocks,
        unplanned=tuple(block for block in sequence if block in unplanned),
        chosen=earlier.chosen,
        rework_marks=tuple(sorted(earlier.rework_marks)),
        withdrawn=change.pending.reason if is_pending else None,
        search=earlier.awaited_search,
    )


def _check_blocks_still_wait(change: Change, loaded: Set[str], checks: LineChecks) -> None:
    left_waiting = set(change.left_waiting)
    for block_id in change.pending.blocks:
        dropped = None if block_id in left_waiting else change.earlier.waiting[block_id]
        turned_up = (
            dropped and checks.whereabouts(block_id) and not (dropped.rework and checks.is_built(block_id))
        )
        if block_id in loaded or turned_up:
            raise _too_late(f"block {block_id!r} has entered the line")
    for block_id in checks.state.waiting:
        if block_id not in left_waiting:
            raise _too_late(f"block {block_id!r} has come back from the line")


def _check_no_turn_has_passed(change: Change, loaded: Set[str]) -> None:
    """A block cannot have its place back once the line has loaded one that stood behind it."""
    displaced, passed_over = _displaced_by(change), None
    for block_id in change.earlier.waiting:
        if block_id in loaded and passed_over:
            raise _too_late(f"block {block_id!r} has entered the line, and {passed_over!r} stood before it")
        if block_id in displaced and block_id not in loaded:
            passed_over = passed_over or block_id


def _displaced_by(change: Change) -> Set[str]:
    if change.pending.reason in ("choose", "reschedule"):
        return change.earlier.waiting.keys()
    if change.pending.reason == "move":
        return set(change.pending.blocks)
    return change.earlier.waiting.keys() - set(change.left_waiting)


def _too_late(cause: str) -> Refusal:
    return Refusal("request", f"the line has moved past this change: {cause}")
