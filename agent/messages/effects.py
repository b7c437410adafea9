"""What a change would do, for the planner's desk. Instants are epoch seconds. No topic carries this."""

from dataclasses import dataclass

from pydantic import BaseModel, ConfigDict

from agent.messages.outbound import Reply


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


@dataclass(frozen=True, slots=True)
class Standing:
    """Where a block stands in a plan. One on the line has a `station`, and no `position` or `load`."""

    position: int | None
    station: int | None
    in_buffer: bool
    load: float | None
    done: float
    due: float | None
    late_by: float
    chance: float | None
    at_risk: bool
    urgent: bool
    pinned: bool


class Shift(_Part):
    """`before` is None for a block that is added, and `after` for one that goes."""

    id: str
    before: Standing | None
    after: Standing | None


class Shifts(_Part):
    """The first few of `count`."""

    count: int
    first: tuple[Shift, ...]


class Totals(_Part):
    done: float | None
    late: int
    at_risk: int


class Effect(_Part):
    before: Totals
    after: Totals
    subjects: Shifts
    """The blocks that the change names. Each of the other groups leaves out those of the groups above it."""
    newly_late: Shifts
    no_longer_late: Shifts
    newly_at_risk: Shifts
    moved: Shifts
    searched: bool
    """The sequence comes from a search, so the plan that is made later can differ."""
    others_pending: int
    waits_for: str | None
    """The block that must leave station 1 before the new plan is made."""


class Preview(Reply):
    """`edition` and `positions` say what the effect rests on, for the request that confirms it."""

    edition: str
    positions: str
    effect: Effect | None = None
