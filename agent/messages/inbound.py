"""What the agent reads: orders, station events and commands. Parsed instants are epoch seconds."""

from collections import Counter
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from agent.messages import limits
from agent.messages.fields import Due, Duration, Id, Ids, Instant, Kind, Name, Notes, OptionalId, Ordinal

EventName = Literal["entered", "finished", "left", "down", "up"]
AlternativeName = Literal["fastest", "most_punctual", "least_change"]
# Senders had fields such as "note" and "replaces" before these were ours, so those are no slips.
_NEAR_SENDERS_OWN = {"shared_order", "notes", "replace", "by", "via", "kind"}
# The fields of a block that null clears in an update.
CLEARABLE = frozenset({"due", "release", "follows", "kind"})


def _plain_word(value: object) -> object:
    return value.strip("\0 ").lower().replace(" ", "_") if isinstance(value, str) else value


class StationEvent(BaseModel):
    """Something that happened at a station."""

    model_config = ConfigDict(frozen=True)

    event: Annotated[EventName, BeforeValidator(_plain_word)]
    block: OptionalId = None
    time: Instant | None = None
    id: OptionalId = None
    repair: Duration | None = Field(None, description="with down: working minutes until the station is up")

    @model_validator(mode="after")
    def _names_its_block(self) -> Self:
        if self.block is None and self.event not in ("down", "up"):
            raise ValueError(f"block: needed with {self.event}")
        return self


class _Checked(BaseModel):
    """Senders may add fields of their own, but a misspelt field of ours is not dropped in silence."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _has_no_near_miss(cls, data: object) -> object:
        if isinstance(data, dict) and (unknown := data.keys() - cls.model_fields.keys()):
            absent = cls.model_fields.keys() - data.keys() - _NEAR_SENDERS_OWN
            for name in sorted(unknown)[:50]:
                word = name[:40].lower()
                meant = get_close_matches(word, absent, 1, 0.66 if len(word) <= 4 else 0.8)
                meant += [field for field in ("due", "release") if field in absent and word.startswith(field)]
                if meant:
                    raise ValueError(f"{name[:40]}: unknown field; did you mean {meant[0]}?")
        return data


class Request(_Checked):
    """An order or a command. The same id with the same content is safe to send again."""

    id: Id
    time: Instant | None = None
    by: Name = Field("", description="who sends it, for the history")
    via: Name = Field("", description="command_line, if panelline's own commands send it")


# What a request says of its sending, which is no part of its content.
ENVELOPE = frozenset({"time", "by", "via"})


class OrderBlock(_Checked):
    id: Id
    times: tuple[Duration, ...] = Field(description="one for each station, in line order")
    due: Due | None = None
    urgent: bool = False
    release: Instant | None = None
    after: Ids = ()
    pin: Ordinal | None = Field(None, description="position among the waiting blocks, from 1")
    follows: OptionalId = Field(None, description="the block that this one enters directly after")
    kind: Kind = Field(None, description="what the line's spacing rules count it as, such as curved")
    rework: bool = Field(False, description="lets the id of a built block be ordered again")
    notes: Notes = Field("", description="your own text, which is kept with the block")


class BlocksRequest(Request):
    blocks: list[OrderBlock] = Field(min_length=1, max_length=limits.WAITING_BLOCKS)

    @field_validator("blocks")
    @classmethod
    def _has_distinct_ids(cls, blocks: list[OrderBlock]) -> list[OrderBlock]:
        block_id, count = Counter(block.id for block in blocks).most_common(1)[0]
        if count > 1:
            raise ValueError(f"block id {block_id!r} is repeated")
        return blocks


class Share(_Checked):
    """The order is this line's part of one that is shared among several lines."""

    id: Id = Field(description="of the whole order")
    round: Ordinal = Field(description="in which its blocks were reserved")


class Order(BlocksRequest):
    shared_order: Share | None = None


class UrgentOrder(Order):
    """Blocks that cannot wait for the end of the plan."""


class BlockList(BlocksRequest):
    keep_order: bool = False


class PlanOrder(BlockList, Order):
    """Planned work. With keep_order it goes in as given; otherwise the agent sequences it."""

    replace: bool = Field(False, description="makes these the planned blocks that wait, in one change")

    @model_validator(mode="after")
    def _replaces_or_shares(self) -> Self:
        if self.replace and self.shared_order:
            raise ValueError("give replace or shared_order, not both")
        return self


class Compare(BlockList):
    """Ask how these blocks differ from those that wait, as replace would tell. Nothing changes."""


class ListBlocks(Request):
    """Ask for the waiting blocks in full, a page at a time. Nothing changes."""

    start: Ordinal = Field(1, description="the position of the page's first block")


class Quote(BlocksRequest):
    """Ask what an urgent order would do. Nothing changes."""


class Locate(Request):
    """Ask what this line knows of the blocks of an order that is shared among lines. Nothing changes."""

    order: Id = Field(description="the id of the whole order")
    blocks: Ids = Field(max_length=limits.LISTED_BLOCKS)


class Reserve(Locate):
    """As locate, and from now on the line refuses these blocks in a share of any other round."""

    round: Ordinal = Field(description="higher than that of each block's last reservation")
    lines: Ids = Field(description="all among which the order is shared, and all that were named before")


class BlockCommand(Request):
    block: Id


class Cancel(BlockCommand):
    """Take a waiting block out of the plan."""


class Update(BlockCommand):
    """Change a waiting block. Fields left out stay as they are; null clears due, release, follows or kind."""

    times: tuple[Duration, ...] | None = None
    due: Due | None = None
    urgent: bool | None = None
    release: Instant | None = None
    after: Ids | None = None
    follows: OptionalId = None
    kind: Kind = None

    def changes(self) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in self.model_fields_set - ENVELOPE - {"id", "block"}}
        return {name: value for name, value in given.items() if value is not None or name in CLEARABLE}

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.changes():
            raise ValueError("give at least one of times, due, urgent, release, after, follows and kind")
        return self


class Pin(BlockCommand):
    """Fix a waiting block at a position among the waiting blocks, counted from 1."""

    position: Ordinal | None = Field(None, description="default: where the block is now")
    pin: Ordinal | None = Field(None, description="the same as position, as an order spells it")


class Unpin(BlockCommand):
    """Let a pinned block move again."""


class Move(BlockCommand):
    """Give a waiting block another place, with the rest of its pair. The others keep their order."""

    before: Id | None = Field(description="the waiting block that it goes before, or null for the end")
    pinned: bool | None = Field(None, description="whether it is pinned there; default: as it was")


class Undo(Request):
    """Take back the last order or command that changed the plan."""

    request: Id = Field(description="the id of that order or command")


class Reschedule(Request):
    """Search for a new plan at the next trigger."""


class Choose(Request):
    """Switch to an alternative of the plan in force."""

    alternative: Annotated[AlternativeName, BeforeValidator(_plain_word)]
    version: Ordinal | None = Field(None, description="refuse unless this plan is still in force")


class Sync(Request):
    """State what is really on each station."""

    stations: tuple[Id | None, ...] = Field(description="a block id or null for each station, in line order")
    buffers: tuple[Ids | None, ...] | None = Field(
        None,
        description="the blocks in the buffer after each station but the last, the next to leave first. "
        "Null keeps those that can still be there",
    )
    finished: Ids = Field((), description="blocks among these whose work at their station is done")
    waiting: Ids = Field((), description="blocks taken for entered that in fact still wait")
    built: Ids = Field((), description="blocks taken for waiting or missing that in fact are built")


class Remove(BlockCommand):
    """Say what became of a block that was on the line, or is taken for built."""

    to: Annotated[Literal["waiting", "scrap", "built"], BeforeValidator(_plain_word)]


class Breakdown(Request):
    """Report that a station is down, or works again, as the station's own event would."""

    station: Ordinal
    repair: Duration | None = Field(None, description="working minutes until it works again")
    over: bool = Field(False, description="true says that it works again")


# A request's name is the same on every transport. Over MQTT it is the topic below the line's root.
REQUESTS: dict[str, type[Request]] = {
    "orders/plan": PlanOrder,
    "orders/urgent": UrgentOrder,
    "commands/quote": Quote,
    "commands/compare": Compare,
    "commands/list": ListBlocks,
    "commands/locate": Locate,
    "commands/reserve": Reserve,
    "commands/cancel": Cancel,
    "commands/update": Update,
    "commands/pin": Pin,
    "commands/unpin": Unpin,
    "commands/move": Move,
    "commands/undo": Undo,
    "commands/reschedule": Reschedule,
    "commands/choose": Choose,
    "commands/sync": Sync,
    "commands/remove": Remove,
    "commands/breakdown": Breakdown,
}
