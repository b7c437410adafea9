"""Pins and precedences, reduced to a window of positions for each block.

Blocks are numbered by their place in the present order, and positions count from 0. Sequencing
under these rules is unit-time scheduling on one machine, for which earliest-deadline-first on
windows tightened along the precedences is an exact test of feasibility.
"""

import heapq
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from line_model.block import Block
from line_model.errors import ProblemError
from line_model.rules.pairs import chains_of, leaders_of
from line_model.spacing import Loaded, Spacing


class Quota(NamedTuple):
    """A spacing rule by block number: each of `blocks` is `in_any` or more behind the `at_most`-th ahead."""

    kind: str
    at_most: int
    in_any: int
    blocks: frozenset[int]
    loaded: tuple[int, ...]
    """The positions of the loaded blocks that still count, rising. The last block to enter was at -1."""


@dataclass(frozen=True)
class Rules:
    """For each block: who must go before and after it, and its first and last possible position."""

    predecessors: list[list[int]]
    successors: list[list[int]]
    first: list[int]
    last: list[int]
    pinned_at: dict[int, int]
    """The block that each pinned position must hold, by its own pin or through a pair."""
    leaders: dict[int, int]
    """The waiting block that each follower follows, which is also one of its predecessors."""
    chains: list[tuple[int, ...]]
    """Every block, in runs that enter without a break."""
    spacing: list[Quota]
    """The spacing rules that some order would break."""

    @property
    def has_sequence_rules(self) -> bool:
        """Whether pairs or spacing forbid any order."""
        return bool(self.leaders or self.spacing)

    @property
    def any(self) -> bool:
        """Whether any order is forbidden."""
        return bool(self.pinned_at) or any(self.predecessors) or bool(self.spacing)


def rules_of(
    blocks: Sequence[Block], spacing: Sequence[Spacing] = (), loaded: Sequence[Loaded] = ()
) -> Rules:
    """Raises ProblemError, naming the blocks, if no order can keep every pin and precedence."""
    count = len(blocks)
    entered = {block.id for block in loaded}
    leaders = leaders_of(blocks, entered)
    chains = chains_of(blocks, leaders)
    predecessors = _predecessors(blocks, entered)
    for block, leader in leaders.items():
        predecessors[block] = sorted({*predecessors[block], leader})
    successors: list[list[int]] = [[] for _ in blocks]
    for block, earlier in enumerate(predecessors):
        for predecessor in earlier:
            successors[predecessor].append(block)
    pinned_at = _pins(blocks)
    _pin_chains(blocks, chains, pinned_at, loaded)
    quotas = [quota for rule in spacing if (quota := _quota(rule, blocks, loaded))]
    rules = Rules(
        predecessors, successors, [0] * count, [count - 1] * count, pinned_at, leaders, chains, quotas
    )
    if rules.any:
        _tighten_windows(rules, _topological_order(blocks, predecessors))
        _check_room(blocks, rules)
    return rules


def _quota(rule: Spacing, blocks: Sequence[Block], loaded: Sequence[Loaded]) -> Quota | None:
    members = frozenset(number for number, block in enumerate(blocks) if block.kind == rule.kind)
    in_any = min(rule.in_any, len(blocks) + len(loaded))
    recent = [place for place in range(-min(in_any - 1, len(loaded)), 0) if loaded[place].kind == rule.kind]
    if not members or min(in_any, len(members) + len(recent)) <= rule.at_most:
        return None
    return Quota(rule.kind, rule.at_most, in_any, members, tuple(recent[-rule.at_most :]))


def _pin_chains(
    blocks: Sequence[Block],
    chains: list[tuple[int, ...]],
    pinned_at: dict[int, int],
    loaded: Sequence[Loaded],
) -> None:
    """A pin holds its block's whole chain, and the follower of the last loaded block goes first."""
    position_of = {block: position for position, block in pinned_at.items()}
    for chain in chains:
        starts = {position_of[block] - offset for offset, block in enumerate(chain) if block in position_of}
        if loaded and blocks[chain[0]].follows == loaded[-1].id:
            starts.add(0)
        if len(starts) > 1 or any(not 0 <= start <= len(blocks) - len(chain) for start in starts):
            raise _conflict(blocks, list(chain))
        for start in starts:
            for position, block in enumerate(chain, start):
                if (holder := pinned_at.setdefault(position, block)) != block:
                    raise _conflict(blocks, [holder, *chain])


def _predecessors(blocks: Sequence[Block], entered: Collection[str]) -> list[list[int]]:
    number = {block.id: index for index, block in enumerate(blocks)}
    for block in blocks:
        if unknown := [other for other in block.after if other not in number and other not in entered]:
            raise ProblemError(f"block {block.id}: after names unknown blocks: {list_ids(unknown)}")
    return [sorted({number[other] for other in block.after if other in number}) for block in blocks]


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
