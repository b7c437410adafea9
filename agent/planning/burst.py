"""Orders that come on each other's heels, and are better answered by one plan than by a plan each."""

import math

_ANSWERED_AT_ONCE = 3
_PAUSE_SECONDS = 0.25


class Burst:
    """Counts the orders since the last pause. Times are on the monotonic clock."""

    def __init__(self) -> None:
        self._orders = 0
        self._newest = -math.inf

    def add(self, arrived: float, now: float) -> None:
        self._orders = self._orders + 1 if arrived < self._newest + _PAUSE_SECONDS else 1
        self._newest = now

    def answered(self, now: float) -> None:
        """The time that a plan takes to make is no pause of the sender's."""
        if self._orders:
            self._newest = now

    def end(self) -> None:
        self._orders = 0

    @property
    def gathers_until(self) -> float:
        """The plan may wait for more orders until then."""
        return self._newest + _PAUSE_SECONDS if self._orders > _ANSWERED_AT_ONCE else -math.inf
