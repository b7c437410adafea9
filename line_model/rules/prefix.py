"""The beginning of an order, which grows and shrinks by whole chains and never breaks a rule."""

import random
from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Hashable, Sequence

from line_model.precedence import Rules, deadline_slack
from line_model.rules.room import Room


class Prefix:
    """Chains are named by their first blocks. Those with the same kinds in the same order share a *pattern*.

    `ranked` lists every block, and sets the order in which each pattern's chains are offered.
    """

    def __init__(self, rules: Rules, ranked: Sequence[int]) -> None:
        self.rules, self.order, self.heads = rules, list[int](), list[int]()
        self.chains = {chain[0]: chain for chain in rules.chains}
        self.ranked, self.rank = ranked, {block: place for place, block in enumerate(ranked)}
        self._pinned = set(rules.pinned_at.values())
        self._quotas_of: list[tuple[int, ...]] = [()] * len(ranked)
        for number, quota in enumerate(rules.spacing):
            for block in quota.blocks:
                self._quotas_of[block] += (number,)
        self._places = [list(quota.loaded) for quota in rules.spacing]
        self._rooms = [Room(quota, rules.pinned_at, len(ranked)) for quota in rules.spacing]
        self._link_chains()
        self._sort_chains()
        slack = deadline_slack(rules)
        self._deadlines, self._slack, self._unpinned = list(slack), list(slack.values()), 0

    def _link_chains(self) -> None:
        head_of = {block: head for head, chain in self.chains.items() for block in chain}
        self._successors = {
            head: frozenset(head_of[later] for block in chain for later in self.rules.successors[block])
            - {head}
            for head, chain in self.chains.items()
        }
        self._waits_for: dict[int, set[int]] = {head: set() for head in self.chains}
        for head, laters in self._successors.items():
            for later in laters:
                self._waits_for[later].add(head)

    def _sort_chains(self) -> None:
        patterns: dict[Hashable, int] = {}
        sorts: dict[tuple[int, frozenset[int], frozenset[int]], int] = {}
        self.pattern, self.sort, bits = dict[int, int](), dict[int, int](), random.Random(0).getrandbits
        """Chains of one sort can stand in for each other. A sort is random, so sums tell sets apart."""
        for head, chain in self.chains.items():
            if head not in self._pinned:
                kinds = tuple(self._quotas_of[block] for block in chain)
                self.pattern[head] = pattern = patterns.setdefault(kinds, len(patterns))
                alike = pattern, self._successors[head], frozenset(self._waits_for[head])
                self.sort[head] = sorts.setdefault(alike, bits(96))
        self.sorts_in = Counter(pattern for pattern, _, _ in sorts)
        self.ready: list[list[int]] = [[] for _ in patterns]
        """For each pattern, the ranks of the unpinned chains that wait for no other, rising."""
        self.unplaced, self._placed = [0] * len(patterns), 0
        for head in sorted(self.pattern, key=self.rank.__getitem__):
            self.unplaced[self.pattern[head]] += 1
            if not self._waits_for[head]:
                self.ready[self.pattern[head]].append(self.rank[head])

    @property
    def left(self) -> int:
        """How many blocks have no position yet."""
        return len(self.ranked) - len(self.order)

    @property
    def state(self) -> Hashable:
        """Equal for two prefixes if the same endings fit both."""
        now, recent = len(self.order), []
        for quota, places in zip(self.rules.spacing, self._places, strict=True):
            recent.append(
                tuple(places[max(len(places) - quota.at_most, bisect_left(places, now + 1 - quota.in_any)) :])
            )
        return now, self._placed, *recent

    def spare_after(self, head: int) -> list[int] | None:
        """For each spacing rule, the positions to spare if this chain came next. None if it does not fit."""
        chain, start, pinned_at = self.chains[head], len(self.order), self.rules.pinned_at
        stop = start + len(chain)
        if head not in self._pinned and any(position in pinned_at for position in range(start + 1, stop)):
            return None
        spare = []
        for number, (quota, places) in enumerate(zip(self.rules.spacing, self._places, strict=True)):
            known = len(places)
            for position, block in enumerate(chain, start):
                if number in self._quotas_of[block]:
                    if len(places) >= quota.at_most and position - places[-quota.at_most] < quota.in_any:
                        del places[known:]
                        return None
                    places.append(position)
            spare.append(self._rooms[number].spare(places, stop))
            del places[known:]
            if spare[-1] < 0:
                return None
        return spare

    def push(self, head: int) -> bool:
        """Add a chain that fits, unless that breaks a precedence or leaves none room before a pin."""
        if self._waits_for[head] or not self._meet_deadlines(head):
            return False
        self.heads.append(head)
        for block in self.chains[head]:
            for number in self._quotas_of[block]:
                self._places[number].append(len(self.order))
            self.order.append(block)
        if head in self.pattern:
            self._withdraw(head)
            self.unplaced[self.pattern[head]] -= 1
            self._placed += self.sort[head]
        for later in self._successors[head]:
            self._waits_for[later].remove(head)
            self._offer(later)
        return True

    def pop(self) -> None:
        """Take the last chain off again."""
        head = self.heads.pop()
        for later in self._successors[head]:
            self._withdraw(later)
            self._waits_for[later].add(head)
        for block in self.chains[head]:
            for number in self._quotas_of[block]:
                self._places[number].pop()
            self.order.pop()
        if head in self.pattern:
            self._offer(head)
            self.unplaced[self.pattern[head]] += 1
            self._placed -= self.sort[head]
            self._count_towards_deadlines(head, -1)

    def _offer(self, head: int) -> None:
        if head in self.pattern and not self._waits_for[head]:
            insort(self.ready[self.pattern[head]], self.rank[head])

    def _withdraw(self, head: int) -> None:
        if head in self.pattern and not self._waits_for[head]:
            ranks = self.ready[self.pattern[head]]
            del ranks[bisect_left(ranks, self.rank[head])]

    def _meet_deadlines(self, head: int) -> bool:
        if head in self._pinned or not self._deadlines:
            return True
        self._count_towards_deadlines(head, 1)
        ahead = bisect_left(self._deadlines, len(self.order) + len(self.chains[head]) - 1)
        if min(self._slack[ahead:], default=self._unpinned) < self._unpinned:
            self._count_towards_deadlines(head, -1)
            return False
        return True

    def _count_towards_deadlines(self, head: int, step: int) -> None:
        """An unpinned block uses one of every deadline's slack, but for its own deadline and later ones."""
        for block in self.chains[head] if self._deadlines else ():
            self._unpinned += step
            if (own := bisect_left(self._deadlines, self.rules.last[block])) < len(self._slack):
                self._slack[own:] = [slack + step for slack in self._slack[own:]]
