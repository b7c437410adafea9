"""The parts of a reply that are about a planner's whole list: what waits, and how a new list differs."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

_Instant = Annotated[str, Field(json_schema_extra={"format": "date-time"})]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class UpdatedBlock(_Part):
    id: str
    fields: tuple[str, ...] = Field(description="those of the block's fields that differ")


class SkippedBlock(_Part):
    id: str
    where: Literal["on_line", "built"]


class Changes(_Part):
    """How a list differs from what was waiting."""

    added: tuple[str, ...]
    updated: tuple[UpdatedBlock, ...]
    dropped: tuple[str, ...] = Field(description="planned blocks that the list does not have")
    skipped: tuple[SkippedBlock, ...] = Field(description="blocks of the list that are past waiting")
    kept_urgent: tuple[str, ...] = Field(description="blocks of urgent orders that the list does not have")
    unchanged: int = Field(description="how many of the list's blocks were waiting just so")
    reordered: bool = Field(description="keep_order changes the order of blocks that were waiting")
    in_list_order: bool = Field(description="the list's blocks wait in the list's order, before any search")


class WaitingBlock(_Part):
    """A block as an order would have it, and when it is likely to pass the line."""

    id: str
    times: tuple[tuple[float, float, float], ...]
    due: tuple[_Instant | None, ...] | None
    urgent: bool
    release: _Instant | None
    after: tuple[str, ...] = Field(description="only those that still wait")
    pin: int | None
    follows: str | None = Field(None, description="only one that still waits, or that entered last")
    kind: str | None = None
    rework: bool
    notes: str
    start_times: tuple[_Instant, ...] = Field(description="one for each station")
    completion_time: _Instant
    completion_range: tuple[_Instant, _Instant]
    working_minutes_late: float
    aicd: float | None = Field(description="agreement with the due date; null with no due date")


class Listing(_Part):
    """A page of the waiting blocks, in the order of loading."""

    revision: int = Field(description="pages fit together if this is the same in all of them")
    total: int
    blocks: tuple[WaitingBlock, ...]
