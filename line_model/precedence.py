"""Pins and precedences, reduced to a window of positions for each block.

Blocks are numbered by their place in the present order, and positions count from 0. Sequencing
under these rules is unit-time scheduling on one machine, for which earliest-deadline-first on
windows tightened along the precedences is an exact test of feasibility.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from line_model.block import Block
from line_model.errors import ProblemError


@dataclass(frozen=True)
class Rules:
    """For each block: who must go before and after it, and its first and last possible position."""

    predecessors: list[list[int]]
    successors: list[list[int]]
    first: list[int]
    last: list[int]
    pinned_at: dict[int, int]
    """The block that is pinned to each pinned position."""

    @property
    def any(self) -> bool:
        """Whether any order is forbidden."""
        return bool(self.pinned_at) or any(self.predecessors)


def rules_of(blocks: Sequence[Block]) -> Rules:
    """Raises ProblemError, naming the blocks, if no order can keep every pin and precedence."""
    count = len(blocks)
    predecessors = _predecessors(blocks)
    successors: list[list[int]] = [[] for _ in blocks]
    for block, earlier in enumerate(predecessors):
        for predecessor in earlier:
            successors[predecessor].append(block)
    rules = Rules(predecessors, successors, [0] * count, [count - 1] * count, _pins(blocks))
    if rules.any:
        _tighten_windows(rules, _topological_order(blocks, predecessors))
        _check_room(blocks, rules)
    return rules


def _predecessors(blocks: Sequence[Block]) -> list[list[int]]:
    number = {block.id: index for index, block in enumerate(blocks)}
    for block in blocks:
        if unknown := [other for other in block.after if other not in number]:
            raise ProblemError(f"block {block.id}: after names unknown blocks: {list_ids(unknown)}")
    return [sorted({number[other] for other in block.after}) for block in blocks]


def _pins(blocks: Sequence[Block]) -> dict[int, int]:
    pinned_at: dict[int, int] = {}
    for index, block in enumerate(blocks):
        if block.pin is None:
            continue
        if not isinstance(block.pin, int) or not 1 <= block.pin <= len(blocks):
            raise ProblemError(f"block {block.id}: pin must be from 1 to {len(blocks)}, not {block.pin}")
        holder = pinned_at.setdefault(block.pin - 1, index)
        if holder != index:
            raise ProblemError(
                f"blocks {blocks[holder].id} and {block.id} are both pinned to position {block.pin}"
            )
    return pinned_at


def _topological_order(blocks: Sequence[Block], predecessors: list[list[int]]) -> list[int]:
    try:
        return list(TopologicalSorter(dict(enumerate(predecessors))).static_order())
    except CycleError as error:
        cycle = " after ".join(blocks[block].id for block in reversed(error.args[1]))
        raise ProblemError(f"the precedences form a cycle: {cycle}") from None


def _tighten_windows(rules: Rules, topological: list[int]) -> None:
    for position, block in rules.pinned_at.items():
        rules.first[block] = rules.last[block] = position
    for block in topological:
        for later in rules.successors[block]:
            rules.first[later] = max(rules.first[later], rules.first[block] + 1)
    for block in reversed(topological):
        for earlier in rules.predecessors[block]:
            rules.last[earlier] = min(rules.last[earlier], rules.last[block] - 1)


def _check_room(blocks: Sequence[Block], rules: Rules) -> None:
    if squeezed := [block for block in range(len(blocks)) if rules.first[block] > rules.last[block]]:
        raise _conflict(blocks, squeezed)
    unopened = sorted(range(len(blocks)), key=rules.first.__getitem__, reverse=True)
    open_by_deadline: list[tuple[int, int]] = []
    placed: list[int] = []
    for position in range(len(blocks)):
        while unopened and rules.first[unopened[-1]] <= position:
            block = unopened.pop()
            heapq.heappush(open_by_deadline, (rules.last[block], block))
        if not open_by_deadline:
            raise _conflict(blocks, unopened)
        deadline, block = heapq.heappop(open_by_deadline)
        if deadline < position:
            raise _conflict(blocks, [block, *_rivals(rules, placed, deadline)])
        placed.append(block)


def _rivals(rules: Rules, placed: list[int], deadline: int) -> Iterable[int]:
    """The blocks that took the positions up to a missed deadline, and could not have gone later."""
    for block in reversed(placed):
        if rules.last[block] > deadline:
            return
        yield block


def _conflict(blocks: Sequence[Block], involved: list[int]) -> ProblemError:
    def describe(block: Block) -> str:
        return block.id if block.pin is None else f"{block.id} (pinned to {block.pin})"

    names = list_ids([describe(blocks[block]) for block in sorted(involved)])
    return ProblemError(f"no order keeps the pins and precedences of blocks {names}")


def list_ids(ids: Sequence[str], at_most: int = 20) -> str:
    """Ids for a message, cut short if there are many."""
    more = f" and {len(ids) - at_most} more" if len(ids) > at_most else ""
    return ", ".join(map(str, ids[:at_most])) + more
