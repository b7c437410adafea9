"""The `[priors]` table: what to assume of the line until its own history says otherwise."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from line_model.risk.conditions import Conditions, Pace

_TYPICAL = Conditions()
PER_100_HOURS = 6000.0
"""Turns a rate for each minute into one for each 100 hours."""

Ratio = Annotated[float, Field(ge=0.1, le=10)]


class PriorSettings(BaseModel):
    """Hours and minutes are working time."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    time_ratio: Ratio | dict[str, Ratio] = 1.0
    """Real times over estimates: for every station, or by the names of those where it is not 1."""
    breakdowns_per_100_hours: float = Field(
        round(_TYPICAL.breakdown_rate * PER_100_HOURS, 2), ge=0, le=10_000
    )
    repair_minutes: float = Field(_TYPICAL.repair_minutes, gt=0, le=100_000)
    urgent_orders_per_100_hours: float = Field(
        round(_TYPICAL.urgent_rate * PER_100_HOURS, 2), ge=0, le=10_000
    )
    urgent_order_size: float = Field(_TYPICAL.urgent_order_size, ge=1, le=1000)

    def unknown_stations(self, stations: tuple[str, ...]) -> list[str]:
        return (
            [name for name in self.time_ratio if name not in stations]
            if isinstance(self.time_ratio, dict)
            else []
        )

    def conditions(self, stations: tuple[str, ...]) -> Conditions:
        ratios = (
            self.time_ratio if isinstance(self.time_ratio, dict) else dict.fromkeys(stations, self.time_ratio)
        )
        return Conditions(
            paces=tuple(Pace(ratios.get(name, 1.0)) for name in stations),
            breakdown_rate=self.breakdowns_per_100_hours / PER_100_HOURS,
            repair_minutes=self.repair_minutes,
            urgent_rate=self.urgent_orders_per_100_hours / PER_100_HOURS,
            urgent_order_size=self.urgent_order_size,
        )
