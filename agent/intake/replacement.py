"""An order with `replace`: how a planner's whole list differs from what waits, as one change."""

from collections.abc import Collection, Set
from typing import NamedTuple

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.intake.differences import differing_fields, revised
from agent.intake.orders import block_spec
from agent.line import rules
from agent.line.entries import BlockSpec, PlanReplaced
from agent.messages import inbound, limits
from agent.messages.lists import Changes, SkippedBlock, UpdatedBlock

_Blocks = dict[str, BlockSpec]


class Replacement(NamedTuple):
    entry: PlanReplaced
    changes: Changes


class _Sorted(NamedTuple):
    """The list's blocks: those that will wait, those that are past waiting, and those that came unordered."""

    listed: _Blocks
    skipped: list[SkippedBlock]
    strangers: list[BlockSpec]


def replacement(order: inbound.BlockList, checks: LineChecks) -> Replacement:
    """It changes nothing itself, so it also serves to show what a list would do."""
    before = checks.state.waiting
    named = {block.id for block in order.blocks}
    dropped = {each.id: None for each in before.values() if each.id not in named and not each.is_rush_order}
    remaining = _without(before, dropped.keys(), named - before.keys())
    listed, skipped, strangers = _sort(order, remaining, dropped, checks)
    after = remaining | listed
    if len(after) > limits.WAITING_BLOCKS:
        raise Refusal("blocks", f"more than the limit of {limits.WAITING_BLOCKS} blocks would be waiting")

    added = [name for name in listed if name not in before]
    updated = {
        name: differing_fields(remaining[name], listed[name], after) for name in listed if name in before
    }
    revised_rules = any(checks.has_rules(listed[name]) for name in (*added, *filter(updated.get, updated)))
    revised_rules |= bool(dropped and checks.state.spacing)
    sequence = _checked_order(after, checks) if revised_rules else tuple(after)
    if order.keep_order:
        sequence = _in_list_order({name: after[name] for name in sequence}, listed, checks)
    replanned = [name for name, fields in updated.items() if set(fields) - {"notes"}]
    marked = [block.id for block in order.blocks if block.rework]
    entry = PlanReplaced(
        order.id,
        order.keep_order,
        blocks=(*(block for block in after.values() if block != before.get(block.id)), *strangers),
        dropped=tuple(dropped),
        rework_marks=tuple(name for name in marked if name in listed or name in checks.state.rework_marks),
        affected=(*added, *replanned, *dropped),
        sequence=None if sequence == tuple(after) else sequence,
    )
    changes = Changes(
        added=tuple(added),
        updated=tuple(UpdatedBlock(id=name, fields=fields) for name, fields in updated.items() if fields),
        dropped=entry.dropped,
        skipped=tuple(skipped),
        kept_urgent=tuple(name for name in after if name not in named),
        unchanged=sum(not fields for fields in updated.values()),
        reordered=order.keep_order and [name for name in sequence if name in remaining] != list(remaining),
        in_list_order=[name for name in sequence if name in listed] == list(listed),
    )
    return Replacement(entry, changes)


def _without(waiting: _Blocks, dropped: Set[str], new: Set[str]) -> _Blocks:
    """Pins behind a dropped block move up. Nothing waits for it, nor for a `new` block's namesake."""
    waiting = waiting | rules.pins_without(waiting, dropped)
    waiting |= rules.no_longer_after(waiting, {*dropped, *new})
    return {name: block for name, block in waiting.items() if name not in dropped}


def _sort(
    order: inbound.BlockList, waiting: _Blocks, dropped: Collection[str], checks: LineChecks
) -> _Sorted:
    found = _Sorted({}, [], [])
    named = {block.id for block in order.blocks}
    for index, given in enumerate(order.blocks):
        block = block_spec(given, checks, urgent=False)
        if block.id in waiting:
            present = waiting[block.id]
            is_begun = present.follows is not None and present.follows not in waiting
            found.listed[block.id] = revised(present, block, given.model_fields_set, is_begun=is_begun)
        elif stranger := checks.state.tracker.stranger_for(block):
            found.strangers.append(block)
            found.skipped.append(_skipped(block.id, is_built=checks.is_built(stranger.block.id)))
        elif checks.whereabouts(block.id) and not _is_to_be_reworked(block, checks):
            found.skipped.append(_skipped(block.id, is_built=checks.is_built(block.id)))
            continue
        else:
            found.listed[block.id] = block
        checks.check_block(block, f"blocks[{index}].", named)
        for field, others in ("after", block.after), ("follows", (block.follows,)):
            if missing := [other for other in others if other in dropped]:
                cause = f"block {missing[0]!r} is not in the list, so it would be dropped"
                raise Refusal(f"blocks[{index}].{field}", cause)
    return found


def _is_to_be_reworked(block: BlockSpec, checks: LineChecks) -> bool:
    """A mark that stays in the list week after week must not have the block built again and again."""
    return block.rework and checks.is_built(block.id) and block.id not in checks.state.rework_marks


def _skipped(block_id: str, *, is_built: bool) -> SkippedBlock:
    return SkippedBlock(id=block_id, where="built" if is_built else "on_line")


def _checked_order(blocks: _Blocks, checks: LineChecks) -> tuple[str, ...]:
    """The order must obey new rules at once, since a drop can move their blocks into the frozen zone."""
    checks.check_waiting(blocks, "blocks")
    return checks.nearest_allowed(blocks)


def _in_list_order(blocks: _Blocks, listed: _Blocks, checks: LineChecks) -> tuple[str, ...]:
    """Blocks that are frozen, pinned or not in the list keep their places, so that a resend moves nothing."""
    frozen = checks.frozen_blocks()
    free = {name: block for name, block in listed.items() if name not in frozen and not block.pin}
    following = (free[name] for name in rules.obeying_order(list(free.values())) or free)
    wanted = (next(following) if name in free else block for name, block in blocks.items())
    allowed = checks.nearest_allowed({block.id: block for block in wanted})
    is_so_already = [name for name in allowed if name in listed] == [
        name for name in blocks if name in listed
    ]
    return tuple(blocks) if is_so_already else allowed
