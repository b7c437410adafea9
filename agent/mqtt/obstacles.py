"""What the broker will not take on a topic, and what to try next."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from agent.mqtt.limits import LARGEST_PACKET

SMALLEST_GUESS = 2_048  # a broker that refuses a packet of this size has some other reason
_NOT_FOR_SIZE = ("Not authorized", "Topic name invalid", "Quota exceeded")
_FIRST_PAUSE, _LONGEST_PAUSE = 1.0, 60.0


class Denial(NamedTuple):
    """The broker did not take a message. `maybe_size` is false if it gave a reason that rules that out."""

    cause: str
    maybe_size: bool = True

    @classmethod
    def for_reason(cls, reason: str) -> Self:
        """The reason is MQTT 5's name for it."""
        advice = "; check its ACL" if reason == "Not authorized" else ""
        return cls(f"the broker refused it ({reason}){advice}", reason not in _NOT_FOR_SIZE)


@dataclass
class Obstacle:
    """A topic that is in doubt. Its messages go one at a time, so that the next denial can be placed.

    While size may be the reason, each attempt is smaller than the one before. After that the topic is
    blocked: it has a `cause`, and is tried again after ever longer pauses.
    """

    guessed_limit: int = LARGEST_PACKET
    cause: str | None = None
    resume_at: float = 0.0
    _pause: float = _FIRST_PAUSE

    def denied(self, packet_bytes: int, denial: Denial, now: float) -> None:
        if denial.maybe_size and packet_bytes > SMALLEST_GUESS and self.cause is None:
            # Limits tend to be powers of two, and these guesses come out the same after a restart.
            self.guessed_limit = min(self.guessed_limit, 1 << ((packet_bytes - 1).bit_length() - 1))
        elif now >= self.resume_at:
            self.cause, self.resume_at = denial.cause, now + self._pause
            self._pause = min(2 * self._pause, _LONGEST_PAUSE)
