"""What the agent publishes. Instants are ISO 8601 text in UTC, and durations are minutes."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema

from agent.errors import Fault, Refusal
from agent.messages.inbound import AlternativeName
from agent.messages.learned import Learned
from agent.messages.lists import Changes, Listing
from agent.messages.risk import AtRisk, ChanceLost, Chances, Choice, IsoInstant
from agent.messages.sharing import Location
from line_model import Score

Reason = Literal[
    "urgent_order",
    "plan",
    "out_of_sequence",
    "cancel",
    "update",
    "pin",
    "unpin",
    "choose",
    "move",
    "undo",
    "sync",
    "remove",
    "reschedule",
    "drift",
]
DoubtKind = Literal[
    "unexplained_report",
    "misread",
    "unconfirmed",
    "missing",
    "presumed_built",
    "overdue",
    "not_loaded",
    "gap",
    "stale",
    "not_written",
]
StationState = Literal["idle", "working", "blocked", "down"]
Status = Literal["accepted", "duplicate", "rejected"]
Minutes3 = Annotated[tuple[float, float, float], Field(description="[low, likely, high] minutes from origin")]
LateMinutes = Annotated[float, Field(description="clock minutes past the wanted-by date, pauses included")]


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True)


def _describe_cut(schema: dict[str, Any]) -> None:
    schema["properties"]["cut"] = {
        "description": "only in a message that was cut to fit the broker: each shortened field's full length",
        "type": "object",
        "additionalProperties": {"type": "integer"},
    }


class _Cuttable(_Message):
    """`cut` is added on the way to the broker, by `agent.messages.cutting`. Here it can only be read."""

    model_config = ConfigDict(json_schema_extra=_describe_cut)

    cut: dict[str, int] = Field(default_factory=dict, exclude=True)

    def as_received(self) -> dict[str, Any]:
        return self.model_dump(mode="json") | ({"cut": self.cut} if self.cut else {})


class ScoreMessage(_Message):
    sequence: tuple[str, ...]
    makespan: Minutes3
    aicd: float
    aiss: float
    urgent_lateness: float = Field(description="working minutes, summed over the urgent blocks")
    worst_lateness: float = Field(
        description="working minutes past its latest date, of the worst other block"
    )


def score_json(score: Score) -> dict[str, Any]:
    """A score in the shape of `ScoreMessage`."""
    return {name: getattr(score, name) for name in ScoreMessage.model_fields}


class Alternative(ScoreMessage):
    name: AlternativeName


class PlannedBlock(Chances):
    id: str
    urgent: bool
    starts: tuple[Minutes3, ...]
    completion: Minutes3
    aicd: float | None = Field(description="agreement with the due date; null with no due date")
    late: bool = Field(description="the expected completion is past the wanted-by date")
    late_by: LateMinutes
    moved_by: float = Field(description="minutes from the expected entry in the plan before; 0 if new")
    moved_places: int = Field(description="places later (or earlier, below 0) than in the plan before")
    entry_time: IsoInstant
    completion_time: IsoInstant


class MovedBlock(_Message):
    id: str
    places: int
    minutes: float


class Lateness(_Message):
    id: str
    urgent: bool
    minutes: LateMinutes


class Gain(_Message):
    """Above 0 where the plan is better than the simple plan."""

    makespan: float = Field(description="expected working minutes saved")
    aicd: float
    aiss: float


class Explanation(_Message):
    summary: str
    added: tuple[str, ...]
    moved: tuple[MovedBlock, ...]
    late: tuple[Lateness, ...]
    late_even_if_first: tuple[Lateness, ...]
    gain_over_simple_plan: Gain
    at_risk: tuple[AtRisk, ...] = Field((), description="up to 50: urgent blocks first, then the soonest")
    choice: Choice | None = Field(None, description="null if the goal made no choice")
    notes: tuple[str, ...]


class SolveReport(_Message):
    seconds: float
    evaluations: int
    seed: int
    front_size: int


class PlanMessage(ScoreMessage, _Cuttable):
    """The sequence of the waiting blocks. A version's content never changes."""

    version: int
    reason: Reason
    reasons: tuple[Reason, ...]
    requests: tuple[str, ...] = Field(description="ids of the orders and commands that this plan answers")
    reference_version: int | None
    fallback: bool = Field(description="the search failed, and this is the simple plan")
    origin: IsoInstant
    station_free_at: tuple[Minutes3, ...]
    blocks: tuple[PlannedBlock, ...]
    alternatives: tuple[Alternative, ...]
    front_sample: tuple[tuple[float, float, float], ...] = Field(
        description="up to 200 points of the front, as [expected makespan, aicd, aiss]"
    )
    explanation: Explanation
    solve: SolveReport


class NextMessage(_Message):
    """The block to load next. Load nothing while hold is true or ready is false."""

    version: int
    block: str | None
    hold: bool
    ready: bool = Field(True, description="false until the block's release, and with no block")


class QuotedBlock(Chances):
    id: str
    position: int
    completion_time: IsoInstant
    completion_range: tuple[IsoInstant, IsoInstant]
    late: bool
    late_by: LateMinutes


class QuoteAnswer(_Message):
    completion_time: IsoInstant = Field(description="when the order's last block is likely to be done")
    promise_time: IsoInstant | None = Field(None, description="by when it is done with 90% confidence")
    blocks: tuple[QuotedBlock, ...]
    newly_late: tuple[Lateness, ...] = Field(description="other blocks that would become late")
    newly_at_risk: tuple[ChanceLost, ...] = Field((), description="others that would come to be at risk")
    sequence: tuple[str, ...]


class Reply(_Cuttable):
    """The answer to an order, a command or a rejected event."""

    id: str | int | None
    status: Status
    error: str | None = None
    topic: str = Field("", description="where the message came in, below the line's root")
    quote: QuoteAnswer | None = None
    changes: Changes | None = Field(None, description="only for compare, and for a replace that is accepted")
    listing: Listing | None = Field(None, description="only for list")
    locations: tuple[Location, ...] | None = Field(None, description="only for locate and reserve")
    faults: SkipJsonSchema[tuple[Fault, ...]] = Field((), exclude=True)
    """`error` field by field, for a transport that can show more than one line of text."""

    @property
    def absent(self) -> set[str]:
        """The fields of other requests' answers, which are left out of the message."""
        return {name for name in ("quote", "changes", "listing", "locations") if getattr(self, name) is None}

    def as_received(self) -> dict[str, Any]:
        return {name: value for name, value in super().as_received().items() if name not in self.absent}

    @classmethod
    def refusing(cls, reply_id: str | int | None, topic: str, refusal: Refusal) -> Self:
        return cls(id=reply_id, status="rejected", error=str(refusal), topic=topic, faults=refusal.faults)


class StationStatus(_Message):
    number: int
    name: str
    state: StationState
    block: str | None
    free_at: IsoInstant
    block_leaves_at: IsoInstant | None = Field(None, description="when its block is likely to leave it")
    clock_suspect: bool = Field(description="the station's last event had a time that cannot be right")
    stale: bool = Field(
        False, description="its Sparkplug node is dead or unheard, so this may be out of date"
    )


class BufferStatus(_Message):
    after: int = Field(description="the number of the station that it follows")
    places: int
    blocks: tuple[str, ...] = Field(description="the next to leave first")


class SpacingRule(_Message):
    """Of any `in_any` blocks in a row, `at_most` may be of this kind."""

    kind: str
    at_most: int
    in_any: int


class BlockForecast(Chances):
    id: str
    station: int | None = Field(description="null while the block waits to be loaded")
    in_buffer: bool = Field(False, description="it is in the buffer before that station, and not on it")
    urgent: bool
    unknown: bool = Field(description="no order names this block, so it has typical times")
    completion_time: IsoInstant
    completion_range: tuple[IsoInstant, IsoInstant]
    late: bool
    late_by: LateMinutes
    release: IsoInstant | None
    pin: int | None
    follows: str | None = None
    kind: str | None = None


class PendingChange(_Message):
    reason: Reason
    id: str | None
    since: IsoInstant
    blocks: tuple[str, ...]


class Remedy(_Message):
    """One way to settle a doubt, as a command line and as the request that this sends."""

    label: str
    command: str
    topic: str = Field(description="below the line's root")
    fields: dict[str, Any] = Field(description="the payload, to which the sender adds an id")


class DoubtMessage(_Message):
    """Something about the line that the reports leave open."""

    kind: DoubtKind
    text: str
    block: str | None
    station: int | None
    since: IsoInstant
    command: str = Field(description="that of the first remedy; look at the line before you send it")
    remedies: tuple[Remedy, ...]


class StateMessage(_Cuttable):
    """The line now, and the forecast from here."""

    line: str
    zone: str | None = Field(None, description="the line's time zone, such as Asia/Seoul")
    calendar: dict[str, Any] | None = Field(
        None, description="as in the settings; null if the line never stops"
    )
    time: IsoInstant
    version: int
    next: str | None
    hold: bool
    searching: bool = Field(False, description="a search runs, or a plan that is due is being made")
    stations: tuple[StationStatus, ...]
    buffers: tuple[BufferStatus, ...] = Field((), description="only those with at least one place")
    spacing: tuple[SpacingRule, ...] = ()
    waiting: tuple[str, ...] = Field(description="in plan order, then those that no plan holds yet")
    pending_urgent: tuple[str, ...]
    pending: tuple[PendingChange, ...]
    forecast: tuple[BlockForecast, ...]
    built: int
    doubts: tuple[DoubtMessage, ...] = Field((), description="the oldest first")
    learned: Learned | None = None
    possible_gap: IsoInstant | None = Field(description="when messages may have been lost; sync clears it")
