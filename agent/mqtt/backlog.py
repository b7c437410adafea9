"""Working off the queue of a resumed session without losing a message or its place.

When Mosquitto 2.0 resumes a session with QoS 0 messages in its queue, it can pass over QoS 1 messages, or
stop delivering them, for as long as that connection lasts. The next connection gets them. So a connection
that begins with a backlog is used only to work it off, and is then renewed.
"""

import time

_NUMBERS = 65_535  # message numbers run from 1 to this, and then begin again
_LULL_SECONDS = 0.1


class Backlog:
    """Watches one connection's deliveries, and says when the connection should be renewed."""

    def __init__(self) -> None:
        self.exists = False
        self.had_qos_1 = False
        self._arriving = True
        self._skipped = False
        self._last = self._highest = 0
        self._taken = self._acknowledged = 0
        self._active_at = time.monotonic()

    def subscribed(self) -> None:
        """The broker sends what it has queued ahead of its answer to the subscription."""
        self._arriving = False

    def admits(self, qos: int, number: int) -> bool:
        """Whether to take a delivery. One that is left comes again on the next connection, in its turn."""
        if self._arriving:
            self.exists = True
            self.had_qos_1 |= qos > 0
        if qos == 0 or not self.exists:
            return True
        self._skipped = self._skipped or self._skips_ahead(number)
        if self._skipped:
            return False
        self._last = number
        if not self._highest or _is_ahead(number, self._highest):
            self._highest = number
        self._active_at = time.monotonic()
        self._taken += 1
        return True

    def acknowledged(self) -> None:
        self._active_at = time.monotonic()
        self._acknowledged += 1

    @property
    def worked_off(self) -> bool:
        """All that this connection will give has been taken and acknowledged."""
        lull = time.monotonic() - self._active_at >= _LULL_SECONDS
        return self.exists and self._acknowledged >= self._taken and (self._skipped or lull)

    def _skips_ahead(self, number: int) -> bool:
        """Mosquitto numbers messages as it queues them, so a missing number is one that it passed over."""
        expected = (self._last % _NUMBERS + 1, self._highest % _NUMBERS + 1)
        return bool(self._last) and number not in expected and _is_ahead(number, self._last)


def _is_ahead(number: int, other: int) -> bool:
    return 0 < (number - other) % _NUMBERS < _NUMBERS // 2
