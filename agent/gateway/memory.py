"""What is remembered of a station's tags. The journal stores these fields, so they are part of its format."""

from typing import NamedTuple

from pydantic import BaseModel

from agent.gateway.mapping import Role, Signal


class Time(NamedTuple):
    """A reading's own time in epoch seconds, and whether the clock behind it can be right."""

    claimed: float | None = None
    believed: bool = False
    heard: float = 0.0
    """The agent's now when the reading arrived."""

    @property
    def sound(self) -> float | None:
        return self.claimed if self.believed else None


class Change(NamedTuple):
    """A signal's value and when it took it. `step` is the order of arrival.

    The `first` value ever read is no change that was seen: the signal may have had it all along.
    """

    value: str | bool
    time: Time
    step: int
    first: bool

    def seconds_after(self, other: "Change") -> float | None:
        mine, theirs = self.time.sound, other.time.sound
        return None if mine is None or theirs is None else mine - theirs

    def soon_after(self, other: "Change", seconds: float) -> bool:
        """By the tags' own times if they tell, and otherwise by when the two arrived."""
        gap = self.seconds_after(other)
        return 0 <= (self.time.heard - other.time.heard if gap is None else gap) < seconds

    def precedes(self, other: "Change") -> bool:
        """By the tags' own times if they tell, and otherwise by arrival."""
        gap = self.seconds_after(other)
        return gap < 0 if gap else self.step < other.step


class Latest(NamedTuple):
    """The sound time of a tag's last change, and the values that it took at just that time."""

    time: float
    values: tuple[str, ...]


class Stay(BaseModel):
    """The block on the station.

    It `inherited` the occupied bit if that never fell after the block before, and it is
    `under_old_finish` for as long as that block's finished bit may still stand too.
    """

    block: str
    inherited: bool = False
    under_old_finish: bool = False
    finished: bool = False
    began: Change | None = None
    ended: Change | None = None


class StationMemory(BaseModel):
    """`spent` holds the signals whose present value has already been taken to describe some block."""

    step: int = 0
    latest: dict[Role, Latest] = {}
    signals: dict[Signal, Change] = {}
    spent: list[Signal] = []
    stay: Stay | None = None
    last_stay: Stay | None = None
    """The one that ended last, while the station has had no other block."""
    down: bool = False
