"""What the journal holds. Each entry is a fact that was accepted; instants are epoch seconds.

These names and fields are the stored format. Changing one needs a new format version and a migration.
"""

from dataclasses import dataclass
from typing import Any, Literal

from line_model import DueDate, Triangle


@dataclass(frozen=True, slots=True)
class BlockSpec:
    """A block as ordered. `due` and `release` are instants, and `pin` counts the waiting blocks from 1."""

    id: str
    times: tuple[Triangle, ...] = ()
    due: DueDate | None = None
    urgent: bool = False
    release: float | None = None
    after: tuple[str, ...] = ()
    pin: int | None = None

    @property
    def unknown(self) -> bool:
        """Seen on the line, but in no order."""
        return not self.times


@dataclass(frozen=True, slots=True)
class OrderAccepted:
    id: str
    reason: Literal["plan", "urgent_order"]
    keep_order: bool
    blocks: tuple[BlockSpec, ...]


@dataclass(frozen=True, slots=True)
class BlockObserved:
    """`clock_suspect` is None when the event carried no time."""

    station: int
    event: Literal["entered", "finished", "left"]
    block: str
    at: float
    clock_suspect: bool | None = None


@dataclass(frozen=True, slots=True)
class OutageReported:
    station: int
    down: bool
    at: float
    repair: Triangle | None = None
    clock_suspect: bool | None = None


@dataclass(frozen=True, slots=True)
class BlockCancelled:
    id: str
    block: str


@dataclass(frozen=True, slots=True)
class BlockRevised:
    id: str
    reason: Literal["update", "pin", "unpin"]
    block: BlockSpec


@dataclass(frozen=True, slots=True)
class RescheduleRequested:
    id: str


@dataclass(frozen=True, slots=True)
class AlternativeChosen:
    id: str
    sequence: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class LineSynced:
    id: str
    stations: tuple[str | None, ...]
    finished: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class DriftFound:
    late: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class DriftDismissed:
    """By the trigger, the better plan was no longer clearly better."""


@dataclass(frozen=True, slots=True)
class PlanPublished:
    """The payload is kept as sent, so that a version's bytes never change."""

    payload: str


@dataclass(frozen=True, slots=True)
class SessionStarted:
    """The broker had no session for the agent. After the first time, messages may have been lost."""


@dataclass(frozen=True, slots=True)
class MessagesDropped:
    """More QoS 0 messages came than the inbox holds."""

    count: int


@dataclass(frozen=True, slots=True)
class TagsRead:
    """Changes to what is remembered of the gateways' tags. None forgets a key."""

    values: dict[str, Any]


Entry = (
    OrderAccepted
    | BlockObserved
    | OutageReported
    | BlockCancelled
    | BlockRevised
    | RescheduleRequested
    | AlternativeChosen
    | LineSynced
    | DriftFound
    | DriftDismissed
    | PlanPublished
    | SessionStarted
    | MessagesDropped
    | TagsRead
)


@dataclass(frozen=True, slots=True)
class Record:
    """An entry with the agent's now. `timed` says that a message's own time stood behind that now."""

    entry: Entry
    now: float
    timed: bool = False
