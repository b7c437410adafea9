"""When to ask a node for a rebirth."""

import math

_SECONDS_AFTER_AN_ANSWER = 1.0
_SECONDS_FOR_AN_ANSWER = 5.0
_BURST = 6
_SECONDS_A_REQUEST = 30.0  # once the burst is spent


class RebirthRequests:
    """A birth is a node's largest message, and goes to every host. So requests are spaced and rationed."""

    def __init__(self) -> None:
        self.reason: str | None = None
        self._wanted_at = math.inf
        self._asked_at = self._allowed_at = self._rationed_until = -math.inf

    def want(self, reason: str, at: float) -> None:
        if at < self._wanted_at:
            self.reason, self._wanted_at = reason, at

    def answered(self) -> None:
        self.reason, self._wanted_at = None, math.inf
        self._allowed_at = self._asked_at + _SECONDS_AFTER_AN_ANSWER

    def take(self, now: float) -> bool:
        """Whether to ask now. The wish stands until it is `answered`."""
        burst_ends = self._rationed_until - (_BURST - 1) * _SECONDS_A_REQUEST
        if now < max(self._wanted_at, self._allowed_at, burst_ends):
            return False
        self._asked_at, self._allowed_at = now, now + _SECONDS_FOR_AN_ANSWER
        self._rationed_until = max(self._rationed_until, now) + _SECONDS_A_REQUEST
        return True
