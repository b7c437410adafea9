"""Orders, checked against the line as it is."""

from dataclasses import replace

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.line.entries import BlockSpec, OrderAccepted
from agent.messages import inbound, limits


def plan(order: inbound.PlanOrder, checks: LineChecks) -> OrderAccepted:
    return OrderAccepted(order.id, "plan", order.keep_order, ordered_blocks(order, checks, urgent=False))


def urgent(order: inbound.UrgentOrder, checks: LineChecks) -> OrderAccepted:
    return OrderAccepted(order.id, "urgent_order", False, ordered_blocks(order, checks, urgent=True))


def ordered_blocks(order: inbound.UrgentOrder, checks: LineChecks, *, urgent: bool) -> tuple[BlockSpec, ...]:
    tracker = checks.state.tracker
    if len(checks.state.waiting) + len(order.blocks) > limits.WAITING_BLOCKS:
        raise Refusal("blocks", f"more than the limit of {limits.WAITING_BLOCKS} blocks would be waiting")
    given = (BlockSpec(**dict(block)) for block in order.blocks)
    blocks = tuple(replace(block, urgent=urgent or block.urgent) for block in given)
    ordered = {block.id for block in blocks}
    for index, block in enumerate(blocks):
        passage = tracker.find(block.id)
        if not (passage and passage.block.unknown) and (where := checks.whereabouts(block.id)):
            raise Refusal(f"blocks[{index}].id", f"block {block.id!r} {where}")
        checks.check_block(block, f"blocks[{index}].", ordered)
    checks.check_rules((block for block in blocks if not tracker.find(block.id)), "blocks")
    return blocks
