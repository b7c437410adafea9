"""A station's report of a block, and the two ways in which its place on the line is numbered.

A block's way is a row of *steps*: 0 is entering station 1, 1 is finishing there, and 2 is leaving it, which
is also entering station 2. A *slot* is one event at one station, so a move has one step but two slots.
A set of slots or of stations is held as the bits of an integer.
"""

from typing import NamedTuple

EVENTS = ("entered", "finished", "left")
ENTRIES = int("001" * 100, 2)
"""The slots of `entered`, on a line of any length that the settings allow."""


def slot_of(station: int, event: str) -> int:
    return 3 * (station - 1) + EVENTS.index(event)


def step_of(station: int, event: str) -> int:
    return 2 * (station - 1) + EVENTS.index(event)


def station_at(step: int) -> int:
    """Where a block is after this step. Past the last station it is built."""
    return step // 2 + 1


def slots_before(step: int) -> int:
    """The slots of all earlier steps."""
    return (1 << max(0, 3 * (step // 2) + (1 if step % 2 else -1))) - 1


class Report(NamedTuple):
    """Instants are epoch seconds."""

    number: int
    """The order of arrival."""
    slot: int
    read: str
    """The id as the station sent it."""
    means: tuple[str, ...]
    """The blocks that this id can stand for. A no-read has none, and so fits any block."""
    at: float
    """When it happened: the sender's time if that can be right, and otherwise `heard`."""
    claimed: float | None
    """The sender's time, right or wrong."""
    heard: float
    """The agent's now when it arrived."""
    built_before: bool = False
    """It names a block that was built so long ago that the tracker has forgotten it."""

    @property
    def station(self) -> int:
        return self.slot // 3 + 1

    @property
    def step(self) -> int:
        return self.slot - self.slot // 3

    @property
    def event(self) -> str:
        return EVENTS[self.slot % 3]

    def fits(self, block_id: str) -> bool:
        return not self.means or block_id in self.means

    def names(self, block_id: str) -> bool:
        return self.means == (block_id,)

    def precedes(self, other: "Report") -> bool:
        """For two reports of one station: by its own clock if both times are sound, and else by arrival."""
        if self.at == self.claimed and other.at == other.claimed:
            return self.at < other.at
        return self.number < other.number

    def is_copy_of(self, other: "Report") -> bool:
        return self.claimed == other.claimed and self.slot == other.slot and self.read == other.read
