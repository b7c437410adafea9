"""The parts of published messages that tell of chances."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from line_model.risk.goals import Goal

IsoInstant = Annotated[str, Field(json_schema_extra={"format": "date-time"})]
RiskCause = Literal["too_soon", "release", "rules", "queue", "slow_station", "little_slack"]

_LEAST_CHANCE, _LEAST_URGENT_CHANCE = 0.5, 0.8


def is_at_risk(chance: float | None, urgent: bool) -> bool:
    """A block is at risk if it is more likely late than not, and an urgent one from one chance in five."""
    return chance is not None and chance < (_LEAST_URGENT_CHANCE if urgent else _LEAST_CHANCE)


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Chances(_Part):
    """A block's forecast, allowing for the disruption to come. A plan of release 0.1.0 has none."""

    on_time_chance: float | None = Field(
        None, ge=0, le=1, description="of completing by the wanted-by date; null with no due date"
    )
    completion_p10_p90: tuple[IsoInstant, IsoInstant] | None = Field(
        None, description="one time in ten it completes before the first, and one in ten after the second"
    )


class AtRisk(_Part):
    id: str
    urgent: bool
    on_time_chance: float
    cause: RiskCause
    why: str


class ChanceLost(_Part):
    id: str
    urgent: bool
    before: float = Field(description="its chance of being on time without the order")
    on_time_chance: float


class Prospects(_Part):
    """What to expect of the waiting blocks under one plan."""

    late_blocks: float = Field(description="the expected number")
    late_urgent_blocks: float
    makespan: float = Field(description="expected working minutes, by the estimates")
    aicd: float
    aiss: float


class Choice(_Part):
    """What the goal's choice gains and costs, against the plan on the front that the paper's method picks."""

    goal: Goal
    summary: str
    chosen: Prospects
    paper: Prospects
