"""Depth-first search for an order that keeps every rule, and its two ways of picking the next chain."""

import heapq
import math
import random
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from line_model.rules.prefix import Prefix

_NEAR = 8  # positions

Choices = Callable[[Prefix], Iterable[int]]
"""The unpinned chains that fit next, the most promising first. It need give only one of each sort."""


@dataclass
class Backtracker:
    """Searches that share a number of steps, and what they have learned about one problem."""

    steps: int
    dead_ends: set[Hashable] = field(default_factory=set)
    furthest: list[int] = field(default_factory=list)
    """The chains of the longest prefix in the last search that failed."""

    def complete(self, prefix: Prefix, choices: Choices, retreats: int) -> bool | None:
        """Extend the prefix to a whole order. False if none exists, and None if the search gave up.

        It gives up when it is out of steps, or has gone back so many times without getting any further.
        """
        stack, stuck, self.furthest = [_next_chains(prefix, choices)], 0, list(prefix.heads)
        while prefix.left:
            self.steps -= 1
            if self.steps < 0 or stuck > retreats:
                return None
            if (head := next(stack[-1], None)) is not None:
                if prefix.push(head):
                    is_dead = self.dead_ends and prefix.state in self.dead_ends
                    stack.append(iter(()) if is_dead else _next_chains(prefix, choices))
                continue
            if len(prefix.heads) > len(self.furthest):
                stuck, self.furthest = 0, list(prefix.heads)
            self.dead_ends.add(prefix.state)
            stack.pop()
            if not stack:
                return False
            prefix.pop()
            stuck += 1
        return True


def _next_chains(prefix: Prefix, choices: Choices) -> Iterator[int]:
    pinned = prefix.rules.pinned_at.get(len(prefix.order))
    if pinned is None:
        return iter(choices(prefix))
    return iter(() if prefix.spare_after(pinned) is None else (pinned,))


def earliest_first(prefix: Prefix) -> Iterator[int]:
    """Choices by rank, so that the first order found is the one that keeps the longest to the ranking."""
    waiting = [(ranks[0], pattern, 0) for pattern, ranks in enumerate(prefix.ready) if ranks]
    heapq.heapify(waiting)
    tried = set()
    while waiting:
        rank, pattern, nth = heapq.heappop(waiting)
        head, ranks = prefix.ranked[rank], prefix.ready[pattern]
        if nth == 0 and prefix.spare_after(head) is None:
            continue
        if prefix.sort[head] not in tried:
            tried.add(prefix.sort[head])
            yield head
        nth = _next_untried(prefix, ranks, nth, tried)
        if nth < len(ranks):
            heapq.heappush(waiting, (ranks[nth], pattern, nth))


def _next_untried(prefix: Prefix, ranks: list[int], nth: int, tried: set[int]) -> int:
    if prefix.sorts_in[prefix.pattern[prefix.ranked[ranks[nth]]]] == 1:
        return len(ranks)
    while nth < len(ranks) and prefix.sort[prefix.ranked[ranks[nth]]] in tried:
        nth += 1
    return nth


class MostPressing:
    """Choices that waste the least room, and use up each pattern evenly so that none is left over.

    It leaves out most chains of each pattern, so a search that finds nothing by it has proved nothing.
    """

    def __init__(self, prefix: Prefix) -> None:
        self._per_position = [count / max(prefix.left, 1) for count in prefix.unplaced]
        self._lead, self._haste = [0.0] * len(prefix.unplaced), dict.fromkeys(prefix.chains, 4.0)
        self._thrift, self._noise, self._rng = 1.0, 0.0, random.Random(0)

    def __call__(self, prefix: Prefix) -> list[int]:
        """Those that fit, the best first."""
        firsts = (head for ranks in prefix.ready for head in _due_soon(prefix, ranks))
        fitting = [(head, spare) for head in firsts if (spare := prefix.spare_after(head)) is not None]
        most = [max(each) for each in zip(*(spare for _, spare in fitting), strict=True)]
        fitting.sort(key=lambda choice: self._merit(prefix, choice[0], choice[1], most), reverse=True)
        return [head for head, _ in fitting]

    def _merit(self, prefix: Prefix, head: int, spare: list[int], most: list[int]) -> float:
        pattern, length = prefix.pattern[head], len(prefix.chains[head])
        behind = self._behind(prefix, pattern) + self._lead[pattern] + self._noise * self._rng.random()
        waste = sum(min(best - own, 3) / (own + 1) for own, best in zip(spare, most, strict=True))
        haste = math.log(prefix.left / max(prefix.rules.last[head] + length - len(prefix.order), 1))
        return length + behind + self._haste[head] * haste - self._thrift * waste * math.sqrt(prefix.left)

    def _behind(self, prefix: Prefix, pattern: int) -> float:
        return prefix.unplaced[pattern] - self._per_position[pattern] * prefix.left

    def learn(self, stuck: Prefix) -> int:
        """Take sooner next time what this prefix has left too late. Returns how many chains to go back."""
        for pattern, ranks in enumerate(stuck.ready):
            self._lead[pattern] = 0.98 * self._lead[pattern] + self._behind(stuck, pattern) / math.sqrt(
                1 + self._per_position[pattern] * stuck.left
            )
            for head in _due_soon(stuck, ranks):
                self._haste[head] = 10 ** self._rng.uniform(-1, 2)
        self._thrift, self._noise = 4 ** self._rng.uniform(-1, 1), 4 ** self._rng.uniform(-1, 2)
        return int(_NEAR / (1 - self._rng.random()) ** 1.5)


def _due_soon(prefix: Prefix, ranks: list[int]) -> Iterator[int]:
    """The first of these chains, and those behind it that a pin needs within a few positions."""
    for nth, rank in enumerate(ranks):
        head = prefix.ranked[rank]
        if nth and prefix.rules.last[head] >= len(prefix.order) + min(2 * _NEAR, prefix.left - _NEAR):
            return
        yield head
