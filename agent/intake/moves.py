"""`commands/move`: one block, or one pair, takes another place, and the others keep their order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.line.entries import BlockMoved, BlockSpec
from agent.messages import inbound
from agent.planning.retiming import settled_sequence
from line_model import Problem, ProblemError, nearest_feasible, violations


def move(command: inbound.Move, checks: LineChecks) -> BlockMoved:
    waiting, problem = checks.state.waiting, checks.present_rules()
    group = _pair_of(checks.waiting_block(command.block).id, problem)
    present = settled_sequence(problem, tuple(waiting), checks.state.chosen)
    rest = [block for block in present if block not in group]
    index = _index_for(command.before, group, rest, checks)
    _check_frozen_zone(group, index, checks.frozen_blocks())
    _check_pins(waiting, group, index + 1)
    sequence = _within_the_rules(problem, [*rest[:index], *group, *rest[index:]], group)

    was_pinned = any(waiting[block].pin for block in group)
    is_pinned = was_pinned if command.pinned is None else command.pinned
    pins: dict[str, int | None] = dict.fromkeys(group) | {group[0]: index + 1 if is_pinned else None}
    revised = tuple(
        replace(waiting[block], pin=pin) for block, pin in pins.items() if pin != waiting[block].pin
    )
    if sequence == present and not revised:
        raise Refusal("before", f"block {command.block!r} is in that place already")
    return BlockMoved(command.id, command.block, sequence, revised, tuple(group))


def _pair_of(block_id: str, problem: Problem) -> list[str]:
    """The waiting blocks that `follows` ties to this one, in their order and with it among them."""
    leaders = {block.id: block.follows for block in problem.blocks if block.follows in problem.numbers}
    followers = {leader: follower for follower, leader in leaders.items()}
    group = [block_id]
    while leader := leaders.get(group[0]):
        group.insert(0, leader)
    while follower := followers.get(group[-1]):
        group.append(follower)
    return group


def _index_for(before: str | None, group: Sequence[str], rest: list[str], checks: LineChecks) -> int:
    if before is None:
        return len(rest)
    if before in group:
        raise Refusal("before", f"block {before!r} is being moved itself")
    if before not in rest:
        raise Refusal("before", f"{before!r} {checks.whereabouts(before) or 'is in no order'}")
    return rest.index(before)


def _check_frozen_zone(group: Sequence[str], index: int, frozen: Sequence[str]) -> None:
    if group[0] in frozen:
        raise Refusal("block", f"block {group[0]!r} is in the frozen zone, so it stays where it is")
    if index < len(frozen):
        raise Refusal("before", f"the frozen zone keeps block {frozen[index]!r} at position {index + 1}")


def _check_pins(waiting: Mapping[str, BlockSpec], group: Sequence[str], position: int) -> None:
    for block in waiting.values():
        if block.pin and block.id not in group and position <= block.pin < position + len(group):
            raise Refusal("before", f"block {block.id!r} is pinned at position {block.pin}; unpin it first")


def _within_the_rules(problem: Problem, wanted: list[str], group: Sequence[str]) -> tuple[str, ...]:
    """Pinned blocks keep their positions, and the rest flow round them. No other rule moves a block."""
    pins = {block.id: block.pin for block in problem.blocks if block.pin and block.id not in group}
    position = wanted.index(group[0]) + 1
    try:
        if broken := violations(_with_pins(problem, {}), wanted):
            raise Refusal("before", f"that would break a rule: {broken[0]}")
        if not pins:
            return tuple(wanted)
        return nearest_feasible(_with_pins(problem, pins | {group[0]: position}), wanted)
    except ProblemError as conflict:
        raise Refusal("before", f"that would break a rule: {conflict}") from None


def _with_pins(problem: Problem, pins: Mapping[str, int]) -> Problem:
    if all(block.pin == pins.get(block.id) for block in problem.blocks):
        return problem
    blocks = (
        block if block.pin == pins.get(block.id) else replace(block, pin=pins.get(block.id))
        for block in problem.blocks
    )
    return replace(problem, blocks=tuple(blocks))
