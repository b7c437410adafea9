"""The `learned` part of the state. Hours and minutes in it are working time."""

from pydantic import BaseModel, ConfigDict, Field


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class LearnedStation(_Part):
    number: int
    name: str
    time_ratio: float = Field(description="real working time over estimated: 1.22 is 22% longer")
    samples: int = Field(description="the blocks that the ratio rests on; with 0 it is the prior")


class TrackRecord(_Part):
    """How the first forecast for each of the last blocks built held. A share of none is null."""

    blocks: int
    within_p10_p90: float | None = Field(description="the share that completed in that span; 0.8 is right")
    forecast_on_time: float | None = Field(description="their mean on_time_chance")
    actual_on_time: float | None = Field(description="the share that was on time")
    brier_score: float | None = Field(description="the mean squared error of the chances; 0 is perfect")


class Learned(_Part):
    """What forecasts assume of the line: the priors, corrected by its history."""

    enabled: bool = Field(description="false if learning is turned off, so that these are the priors")
    summary: tuple[str, ...] = Field(description="the main points, as sentences")
    stations: tuple[LearnedStation, ...]
    working_hours: float = Field(description="the history that the rates can draw on")
    breakdowns: int = Field(description="how many the rate rests on")
    breakdowns_per_100_hours: float
    repair_minutes: float = Field(description="the mean length of a breakdown")
    urgent_orders: int = Field(description="how many the rate rests on")
    urgent_orders_per_100_hours: float
    urgent_order_size: float = Field(description="the mean number of blocks in an urgent order")
    track_record: TrackRecord
