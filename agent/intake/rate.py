"""The limit on how fast orders and commands are accepted."""

from agent.errors import Refusal
from agent.messages import limits


class RateLimit:
    """A token bucket. The burst is wide enough for a backlog that the broker kept through an outage."""

    def __init__(self) -> None:
        self._tokens = float(limits.REQUEST_BURST)
        self._last = 0.0

    def spend(self, arrived: float) -> None:
        earned = max(0.0, arrived - self._last) * limits.REQUESTS_A_SECOND
        self._tokens, self._last = min(limits.REQUEST_BURST, self._tokens + earned), arrived
        if self._tokens < 1:
            raise Refusal(
                "rate", f"over the limit of {limits.REQUESTS_A_SECOND} requests a second; send it again"
            )
        self._tokens -= 1
