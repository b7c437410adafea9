"""The ways to share chains of blocks among the lines. Those that the rules cannot tell apart count once."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple, TypeAlias

from line_model.assignment.eligibility import pinned_starts
from line_model.assignment.sequences import Orders
from line_model.problem import Problem
from line_model.spacing import Loaded, Spacing

Tally: TypeAlias = tuple[tuple[int, ...], ...]
"""[line][group]: how many of the group's chains that line takes."""


class _Traits(NamedTuple):
    """All that the rules see of a chain. Chains with the same traits are a group."""

    lines: tuple[int, ...]
    kinds: tuple[str | None, ...]
    """Of its blocks, where a spacing rule counts them."""
    pins: tuple[int, ...]
    """The positions that it must hold, if any."""
    linked: int | None
    """Its first block, if `after` ties it to others, which makes it unlike any other chain."""


class Sharing:
    """The chains in groups. `start` is how the given assignment shares them, as far as it is eligible."""

    def __init__(self, problem: Problem, line_of: Mapping[int, int], wanted: Sequence[int]) -> None:
        self._problem = problem
        self._rank = {block: place for place, block in enumerate(wanted)}
        self._groups: dict[_Traits, list[list[tuple[int, ...]]]] = defaultdict(
            lambda: [[] for _ in problem.lines]
        )
        awaited = {other for block in problem.blocks for other in block.after}
        for chain in sorted(problem.rules.chains, key=lambda chain: self._rank[chain[0]]):
            traits, line = _traits(problem, chain, awaited), line_of[chain[0]]
            self._groups[traits][line if line in traits.lines else traits.lines[0]].append(chain)
        self.start: Tally = tuple(
            tuple(len(chains[line]) for chains in self._groups.values()) for line in range(len(problem.lines))
        )
        self._shortfalls: dict[tuple[int, tuple[int, ...]], int] = {}

    def orders(self, tally: Tally) -> Orders:
        """Each line's blocks, in the wanted order. Of a group, the last chains are those that change line."""
        orders: Orders = [[] for _ in tally]
        for group, by_line in enumerate(self._groups.values()):
            spare = [
                chain
                for counts, chains in zip(tally, by_line, strict=True)
                for chain in chains[counts[group] :]
            ]
            for order, counts, chains in zip(orders, tally, by_line, strict=True):
                taken = chains[: counts[group]] + [spare.pop() for _ in range(counts[group] - len(chains))]
                order += [block for chain in taken for block in chain]
        return [sorted(order, key=self._rank.__getitem__) for order in orders]

    def neighbours(self, tally: Tally, lines: Collection[int]) -> Iterator[Tally]:
        """The tallies in which one chain has moved to or from one of these lines."""
        for group, traits in enumerate(self._groups):
            for source, target in permutations(traits.lines, 2):
                if tally[source][group] and (source in lines or target in lines):
                    moved = list(map(list, tally))
                    moved[source][group] -= 1
                    moved[target][group] += 1
                    yield tuple(map(tuple, moved))

    def shortfall(self, tally: Tally) -> int:
        """The least number of blocks that the lines lack, to reach their pins and to keep kinds apart."""
        return sum(self._shortfall(line, counts) for line, counts in enumerate(tally))

    def short_lines(self, tally: Tally) -> list[int]:
        """The lines that add to the shortfall."""
        return [line for line, counts in enumerate(tally) if self._shortfall(line, counts)]

    def _shortfall(self, line: int, counts: tuple[int, ...]) -> int:
        if (line, counts) not in self._shortfalls:
            held = [(traits, count) for traits, count in zip(self._groups, counts, strict=True) if count]
            pins = [pin for traits, count in held for pin in traits.pins * count]
            needs, loaded = [max(pins, default=0)], self._problem.single_lines[line].loaded
            for rule in self._problem.spacing:
                spaced = sum(traits.kinds.count(rule.kind) * count for traits, count in held)
                needs.append(_positions_needed(rule, spaced, loaded))
            size = sum(len(traits.kinds) * count for traits, count in held)
            self._shortfalls[line, counts] = (
                sum(max(0, need - size) for need in needs) + len(pins) - len(set(pins))
            )
        return self._shortfalls[line, counts]


def _traits(problem: Problem, chain: tuple[int, ...], awaited: Collection[str]) -> _Traits:
    blocks = [problem.blocks[number] for number in chain]
    spaced = {rule.kind for rule in problem.spacing}
    return _Traits(
        lines=problem.eligible[chain[0]],
        kinds=tuple(block.kind if block.kind in spaced else None for block in blocks),
        pins=tuple(
            first + offset for first in sorted(pinned_starts(problem, chain)) for offset in range(len(chain))
        ),
        linked=chain[0] if any(block.after or block.id in awaited for block in blocks) else None,
    )


def _positions_needed(rule: Spacing, count: int, loaded: Sequence[Loaded]) -> int:
    """The shortest sequence that holds that many blocks of the rule's kind, behind those loaded."""
    places = [place for place in range(-len(loaded), 0) if loaded[place].kind == rule.kind]
    needed = 0
    for _ in range(count):
        places.append(max(needed, places[-rule.at_most] + rule.in_any if len(places) >= rule.at_most else 0))
        needed = places[-1] + 1
    return needed
