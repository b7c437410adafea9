"""When to ask a node for a rebirth."""

import math

_SECONDS_AFTER_AN_ANSWER = 1.0
_SECONDS_FOR_AN_ANSWER = 5.0
_BURST = 6
_SECONDS_A_REQUEST = 30.0  # once the burst is spent


class RebirthRequests:
    """A birth is a node's largest message, and goes to every host. So requests are spaced and rationed.

    Only an answered request counts against the ration, or a node that was away would come back to none.
    """

    def __init__(self) -> None:
        self.reason: str | None = None
        self._wanted_at = math.inf
        self._asked_at = self._allowed_at = self._rationed_until = -math.inf
        self._unanswered = 0

    def want(self, reason: str, at: float) -> None:
        if at < self._wanted_at:
            self.reason, self._wanted_at = reason, at

    def answered(self) -> None:
        if self._unanswered:
            self._rationed_until = max(self._rationed_until, self._asked_at) + _SECONDS_A_REQUEST
        self.reason, self._wanted_at, self._unanswered = None, math.inf, 0
        burst_ends = self._rationed_until - (_BURST - 1) * _SECONDS_A_REQUEST
        self._allowed_at = max(self._asked_at + _SECONDS_AFTER_AN_ANSWER, burst_ends)

    def take(self, now: float) -> bool:
        """Whether to ask now. The wish stands until it is `answered`."""
        if now < max(self._wanted_at, self._allowed_at):
            return False
        self._asked_at, self._unanswered = now, self._unanswered + 1
        self._allowed_at = now + (_SECONDS_FOR_AN_ANSWER if self._unanswered < _BURST else _SECONDS_A_REQUEST)
        return True
