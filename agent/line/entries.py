"""What the journal holds. Each entry is a fact that was accepted; instants are epoch seconds.

These names and fields are the stored format. Changing one needs a new format version and a migration.
"""

from dataclasses import dataclass
from typing import Any, Literal

from agent.messages.outbound import Reason
from line_model import DueDate, Spacing, Triangle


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
    rework: bool = False
    notes: str = ""
    planned: bool = False
    """It came on `orders/plan`."""
    ordered_pin: int | None = None
    """The pin that its order gave, before any command or the line's progress changed it."""
    follows: str | None = None
    kind: str | None = None

    @property
    def is_rush_order(self) -> bool:
        """It is urgent and did not come as planned work, so no list of planned work drops it."""
        return self.urgent and not self.planned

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
class PlanReplaced:
    """What an order with `replace` changes. Even if that is nothing, it is recorded, to use up its id."""

    id: str
    keep_order: bool
    blocks: tuple[BlockSpec, ...]
    """Those that are new or differ in any way."""
    dropped: tuple[str, ...]
    affected: tuple[str, ...]
    """The blocks whose change calls for a new plan."""
    sequence: tuple[str, ...] | None
    """All that wait, if they are to take another order."""
    rework_marks: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class BlockObserved:
    """`block` is the id as read, and `claimed` the sender's time. `clock_suspect` is None with no time."""

    station: int
    event: Literal["entered", "finished", "left"]
    block: str
    at: float
    clock_suspect: bool | None = None
    claimed: float | None = None
    means: tuple[str, ...] | None = None
    """The blocks that the id can stand for, unless that is just itself. A no-read has none."""
    built_before: bool = False
    """The block was built so long ago that the state no longer holds it."""
    replaces: str | None = None
    """The id that the station's tag showed before, if the station stayed occupied."""
    fresh: bool = False
    """It has no time, but is known to be no copy of an earlier report."""

    @property
    def meanings(self) -> tuple[str, ...]:
        return (self.block,) if self.means is None else self.means


@dataclass(frozen=True, slots=True)
class ExitWithdrawn:
    """The station's last `left` of this block came from a blink of a gateway's tags."""

    station: int
    block: str


@dataclass(frozen=True, slots=True)
class BlockOverdue:
    """No report of this block has come for far longer than its station could need."""

    block: str
    presumed_gone: bool = False


@dataclass(frozen=True, slots=True)
class BlockRemoved:
    id: str
    block: str
    to: Literal["waiting", "scrap", "built"]


@dataclass(frozen=True, slots=True)
class ReportsSet:
    """The `reports` setting has this value from here on."""

    reports: Literal["auto", "moves", "finished"]


@dataclass(frozen=True, slots=True)
class BuffersSet:
    """The `buffers` setting has this value from here on. It is empty for a line with no places."""

    buffers: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class SpacingSet:
    """The `spacing` setting has this value from here on."""

    spacing: tuple[Spacing, ...]


@dataclass(frozen=True, slots=True)
class StationsAdded:
    """The line's stations before and after. `numbers` has the new number of each that it had before."""

    before: tuple[str, ...]
    after: tuple[str, ...]
    numbers: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class OutageReported:
    station: int
    down: bool
    at: float
    repair: Triangle | None = None
    clock_suspect: bool | None = None
    restarts_repair: bool = False
    """Even if it only repeats the estimate, as every `down` did in format 1."""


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
class BlockMoved:
    """`sequence` is all that wait, and `blocks` are those whose pin changes."""

    id: str
    block: str
    sequence: tuple[str, ...]
    blocks: tuple[BlockSpec, ...]
    together: tuple[str, ...]
    """The block, with the rest of its pair."""


@dataclass(frozen=True, slots=True)
class ChangeUndone:
    """The order or command `request` is taken back. `sequence` is all that wait then."""

    id: str
    request: str
    sequence: tuple[str, ...]
    blocks: tuple[BlockSpec, ...]
    """Those that come back, or are again as they were."""
    affected: tuple[str, ...]
    """Those that the request named."""
    withdrawn: Reason | None
    """The request's reason, if it was still pending. No new plan is needed then."""
    search: bool
    unplanned: tuple[str, ...]
    chosen: tuple[str, ...] | None
    rework_marks: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class LineSynced:
    id: str
    stations: tuple[str | None, ...]
    finished: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()
    built: tuple[str, ...] = ()
    buffers: tuple[tuple[str, ...], ...] = ()
    """The blocks after each station but the last, the next to leave first."""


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
class GapFound:
    """After a time unheard, a block is on the line although these were planned before it."""

    revealed_by: str
    blocks: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MessagesDropped:
    """More QoS 0 messages came than the inbox holds."""

    count: int


@dataclass(frozen=True, slots=True)
class StoreRestored:
    """The store is a copy. Its original may have gone on to publish plans up to `last_version`."""

    last_version: int


@dataclass(frozen=True, slots=True)
class TagsRead:
    """Changes to what is remembered of the gateways' tags. None forgets a key."""

    values: dict[str, Any]


Entry = (
    OrderAccepted
    | PlanReplaced
    | BlockObserved
    | ExitWithdrawn
    | BlockOverdue
    | BlockRemoved
    | ReportsSet
    | BuffersSet
    | SpacingSet
    | StationsAdded
    | OutageReported
    | BlockCancelled
    | BlockRevised
    | RescheduleRequested
    | AlternativeChosen
    | BlockMoved
    | ChangeUndone
    | LineSynced
    | DriftFound
    | DriftDismissed
    | PlanPublished
    | SessionStarted
    | GapFound
    | MessagesDropped
    | StoreRestored
    | TagsRead
)


@dataclass(frozen=True, slots=True)
class Sender:
    """The way by which an order or a command came, and the name that its sender gave, if any."""

    via: Literal["mqtt", "command_line", "page", "http"]
    by: str = ""


@dataclass(frozen=True, slots=True)
class Record:
    """An entry with the agent's now. `timed` says that a message's own time stood behind that now."""

    entry: Entry
    now: float
    timed: bool = False
    sender: Sender | None = None
    """Only orders and commands have one, and not those that release 0.1.0 took."""
