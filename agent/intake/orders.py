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


def ordered_blocks(
    order: inbound.BlocksRequest, checks: LineChecks, *, urgent: bool
) -> tuple[BlockSpec, ...]:
    tracker = checks.state.tracker
    if len(checks.state.waiting) + len(order.blocks) > limits.WAITING_BLOCKS:
        raise Refusal("blocks", f"more than the limit of {limits.WAITING_BLOCKS} blocks would be waiting")
    blocks = tuple(block_spec(block, checks, urgent=urgent) for block in order.blocks)
    ordered = {block.id for block in blocks}
    for index, block in enumerate(blocks):
        _check_id_is_free(block, f"blocks[{index}].id", checks)
        checks.check_block(block, f"blocks[{index}].", ordered)
    checks.check_rules((block for block in blocks if not tracker.stranger_for(block)), "blocks")
    return blocks


def block_spec(block: inbound.OrderBlock, checks: LineChecks, *, urgent: bool) -> BlockSpec:
    """`urgent` says which kind of order it came in."""
    given = BlockSpec(**dict(block), planned=not urgent, ordered_pin=block.pin)
    is_rework = given.rework and bool(checks.whereabouts(given.id))
    return replace(given, urgent=urgent or given.urgent, rework=is_rework)


def _check_id_is_free(block: BlockSpec, field: str, checks: LineChecks) -> None:
    where = checks.whereabouts(block.id)
    is_built = where is not None and checks.is_built(block.id)
    if where is None or (block.rework and is_built):
        return
    if block.id not in checks.state.waiting:
        if (stranger := checks.state.tracker.stranger_for(block)) and stranger.origin == "stranger":
            return
        if is_built or block.rework:
            where += "; set rework to build it again" if is_built else ", and is still on the line or missing"
    raise Refusal(field, f"block {block.id!r} {where}")
