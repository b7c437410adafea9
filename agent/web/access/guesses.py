"""The limit on how fast the password can be guessed."""

import hmac
import ipaddress
import math
import secrets
import threading
import time
from collections import OrderedDict, deque
from collections.abc import Callable
from dataclasses import dataclass, field

from werkzeug.exceptions import TooManyRequests

FREE_GUESSES = 5
SECONDS_A_GUESS = 5.0
_MOST_GUESSERS = 10_000


@dataclass
class _Guesser:
    """Each wrong guess puts `clear_at` off, and it may be only so far ahead."""

    clear_at: float
    tried: deque[bytes] = field(default_factory=lambda: deque(maxlen=FREE_GUESSES))


class Guesses:
    """Each guesser has an allowance of its own, so that one cannot use up another's.

    One that must wait is told so at once. Sleeping would tie up the server's threads.
    """

    def __init__(self, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._now = monotonic
        self._key = secrets.token_bytes(32)
        self._guessers: OrderedDict[str, _Guesser] = OrderedDict()
        self._lock = threading.Lock()

    def is_right(self, who: str, guess: str, password: str) -> bool:
        """Raises TooManyRequests, whether or not the guess is right, while this guesser must wait."""
        attempt = self._digest(password, guess)
        with self._lock:
            now = self._now()
            guesser = self._guessers.get(who, _Guesser(now))
            if attempt in guesser.tried:
                return False  # a script with an old password learns nothing, so it costs nothing
            if (wait := math.ceil(guesser.clear_at - now - (FREE_GUESSES - 1) * SECONDS_A_GUESS)) > 0:
                raise TooManyRequests(f"too many wrong passwords; try again in {wait} s", retry_after=wait)
            if hmac.compare_digest(attempt, self._digest(password, password)):
                return True
            guesser.clear_at = max(guesser.clear_at, now) + SECONDS_A_GUESS
            guesser.tried.append(attempt)
            self._remember(who, guesser)
            return False

    def _digest(self, password: str, guess: str) -> bytes:
        """It covers the password too, so that a guess is new again once the password has changed."""
        return hmac.digest(self._key, ascii((password, guess)).encode(), "sha256")

    def _remember(self, who: str, guesser: _Guesser) -> None:
        self._guessers[who] = guesser
        self._guessers.move_to_end(who)
        if len(self._guessers) > _MOST_GUESSERS:
            self._guessers.popitem(last=False)


def guesser_at(address: str) -> str:
    """One IPv6 host can take any address of its network, so they all count as one."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
