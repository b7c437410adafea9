"""How long to wait before connecting again."""

import random

_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_STEADY_SECONDS = 10.0
_SUSPICIOUS_DROPS = 3


class Backoff:
    """The pause doubles until a connection holds. Its jitter keeps several agents from returning at once."""

    def __init__(self) -> None:
        self._pause = _FIRST_PAUSE
        self._quick_drops = 0

    def connection_ended(self, seconds: float) -> None:
        if seconds >= _STEADY_SECONDS:
            self._pause, self._quick_drops = _FIRST_PAUSE, 0
        else:
            self._quick_drops += 1

    def attempt_failed(self) -> None:
        self._quick_drops = 0

    @property
    def keeps_being_dropped(self) -> bool:
        """The broker always lets us in and soon drops us, as it does when two clients share an id."""
        return self._quick_drops >= _SUSPICIOUS_DROPS

    def next_pause(self) -> float:
        pause, self._pause = self._pause, min(2 * self._pause, _LONGEST_PAUSE)
        return pause * random.uniform(0.5, 1.0)
