"""Pins and precedences, reduced to a window of positions for each block.

Blocks are numbered by their place in the present order, and positions count from 0. Sequencing
under these rules is unit-time scheduling on one machine, for which earliest-deadline-first on
windows tightened along the precedences is an exact test of feasibility. A pair counts here only as a
precedence. Whether pairs and spacing can be kept as well is decided in `rules/ordering.py`.
"""

import heapq
from bisect import bisect_right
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

    rule: Spacing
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
    if leaders and pinned_at:
        _tighten_chains(blocks, rules)
    return rules


def _quota(rule: Spacing, blocks: Sequence[Block], loaded: Sequence[Loaded]) -> Quota | None:
    members = frozenset(number for number, block in enumerate(blocks) if block.kind == rule.kind)
    in_any = min(rule.in_any, 2**31)  # any longer run holds every block too
    recent = [place for place in range(-min(in_any - 1, len(loaded)), 0) if loaded[place].kind == rule.kind]
    if not members or min(in_any, len(members) + len(recent)) <= rule.at_most:
        return None
    return Quota(rule, rule.at_most, in_any, members, tuple(recent[-rule.at_most :]))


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


def chains_in_turn(blocks: Sequence[Block], rules: Rules) -> list[tuple[int, ...]]:
    """The chains, each behind those that it must come after. On one line nothing can come inside a chain."""
    chain_of = {block: chain for chain in rules.chains for block in chain}
    earlier = {
        chain[0]: {chain_of[other][0] for block in chain for other in rules.predecessors[block]} - {chain[0]}
        for chain in rules.chains
    }
    try:
        return [chain_of[head] for head in TopologicalSorter(earlier).static_order()]
    except CycleError as error:
        names = describe_blocks(blocks, {block for head in error.args[1] for block in chain_of[head]})
        raise ProblemError(f"the precedences of blocks {names} would split a pair") from None


def _tighten_chains(blocks: Sequence[Block], rules: Rules) -> None:
    """A chain must end before the last start of each later one, and lie wholly between two pins."""
    last_start: dict[int, int] = {}
    pins = sorted(rules.pinned_at)
    for chain in reversed(chains_in_turn(blocks, rules)):
        laters = (last_start.get(later, len(blocks)) for block in chain for later in rules.successors[block])
        start = min(min(laters, default=len(blocks)) - len(chain), rules.last[chain[0]])
        is_pinned = rules.pinned_at.get(rules.first[chain[0]]) == chain[0]
        while (
            not is_pinned and (pin := bisect_right(pins, start + len(chain) - 1)) and pins[pin - 1] >= start
        ):
            start = pins[pin - 1] - len(chain)
        if start < rules.first[chain[0]]:
            in_the_way = (rules.pinned_at[pin] for pin in pins if pin <= rules.last[chain[-1]] + 1)
            raise _conflict(blocks, [*chain, *in_the_way])
        for position, block in enumerate(chain, start):
            rules.last[block], last_start[block] = position, start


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
    has_pairs = any(blocks[block].follows for block in involved)
    which = "pins, precedences and pairs" if has_pairs else "pins and precedences"
    return ProblemError(f"no order keeps the {which} of blocks {describe_blocks(blocks, involved)}")


def deadline_slack(rules: Rules) -> dict[int, int]:
    """For each deadline in turn, the unpinned positions up to it that no block has to have."""
    count, pinned, last_pin = len(rules.last), set(rules.pinned_at.values()), max(rules.pinned_at, default=0)
    free_positions = [position for position in range(count) if position not in rules.pinned_at]
    lasts = sorted(rules.last[block] for block in range(count) if block not in pinned)
    # A deadline only binds if it comes from a pin. One that comes from a chain of successors is met anyway.
    binding = sorted({last for last in lasts if last < last_pin})
    return {last: bisect_right(free_positions, last) - bisect_right(lasts, last) for last in binding}


def describe_blocks(blocks: Sequence[Block], numbers: Iterable[int]) -> str:
    """These blocks for a message, with their pins and leaders."""

    def describe(block: Block) -> str:
        notes = [f"pinned to {block.pin}"] * (block.pin is not None) + [f"follows {block.follows}"] * bool(
            block.follows
        )
        return f"{block.id} ({', '.join(notes)})" if notes else block.id

    return list_ids([describe(blocks[block]) for block in sorted(set(numbers))])


def list_ids(ids: Sequence[str], at_most: int = 20) -> str:
    """Ids for a message, cut short if there are many."""
    more = f" and {len(ids) - at_most} more" if len(ids) > at_most else ""
    return ", ".join(map(str, ids[:at_most])) + more
