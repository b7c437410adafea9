"""How much room a spacing rule has left, between the pins."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence

from line_model.precedence import Quota

_PLENTY = 10**9


class Room:
    """For one quota, the last position that each of its blocks can have if the later ones are to fit.

    It sees the pins, but no other rule. The pinned blocks must keep the quota among themselves.
    """

    def __init__(self, quota: Quota, pinned_at: Mapping[int, int], positions: int) -> None:
        self._quota, self._blocks = quota, len(quota.loaded) + len(quota.blocks)
        fixed = sorted(position for position, block in pinned_at.items() if block in quota.blocks)
        self.latest: list[int] = []
        """Falling. It is shorter than the quota's blocks if they cannot all fit."""
        for position in reversed(range(positions)):
            if fixed and fixed[-1] == position:
                self.latest.append(fixed.pop())
            elif position not in pinned_at and self._fits(position, fixed):
                self.latest.append(position)

    def _fits(self, position: int, fixed: list[int]) -> bool:
        """Between the `fixed` blocks before that position, and the latest ones after it."""
        at_most, in_any = self._quota.at_most, self._quota.in_any
        for before in range(min(len(fixed) - bisect_left(fixed, position + 1 - in_any), at_most) + 1):
            first, after = fixed[-before] if before else position, at_most - before
            if after <= len(self.latest) and (self.latest[-after] if after else position) - first < in_any:
                return False
        return True

    def spare(self, places: Sequence[int], now: int) -> int:
        """By how many positions the next blocks can be put off, if the earlier ones are at these `places`."""
        at_most, to_come = self._quota.at_most, self._blocks - len(places)
        if not 0 < to_come <= len(self.latest):
            return -1 if to_come else _PLENTY
        spare = _PLENTY
        for nth in {0, (to_come - 1) % at_most}:
            ahead = len(places) - at_most + nth
            soonest = max(now + nth, places[ahead] + self._quota.in_any if ahead >= 0 else now)
            spare = min(spare, self.latest[to_come - 1 - nth] - soonest)
        return spare


def positions_needed(quota: Quota) -> int:
    """The least length of an order that holds the quota's blocks, if there are no other rules."""
    runs, nth = divmod(len(quota.blocks) - 1, quota.at_most)
    ahead = len(quota.loaded) - quota.at_most + nth
    return max(nth, quota.loaded[ahead] + quota.in_any if ahead >= 0 else 0) + runs * quota.in_any + 1
