"""The metrics of what has been learned, of the chances, and of how well past forecasts held."""

import math
from collections.abc import Callable, Sequence

from prometheus_client import Gauge

from agent.messages.learned import Learned
from agent.messages.outbound import StateMessage
from agent.messages.risk import is_at_risk

Gauges = dict[Sequence[str], Gauge]

_FIGURES: dict[str, tuple[str, Callable[[Learned], float | None]]] = {
    "learned_breakdowns_per_hour": (
        "Breakdowns to expect in a working hour.",
        lambda learned: learned.breakdowns_per_100_hours / 100,
    ),
    "learned_repair_seconds": (
        "Mean working time of a breakdown.",
        lambda learned: learned.repair_minutes * 60,
    ),
    "learned_urgent_blocks_per_hour": (
        "Urgent blocks to expect in a working hour.",
        lambda learned: learned.urgent_orders_per_100_hours * learned.urgent_order_size / 100,
    ),
    "forecast_checked_blocks": (
        "Built blocks by which the forecasts are judged.",
        lambda learned: learned.track_record.blocks,
    ),
    "forecast_coverage_ratio": (
        "Share of them that completed between p10 and p90.",
        lambda learned: learned.track_record.within_p10_p90,
    ),
    "forecast_on_time_ratio": (
        "Share of them that was forecast to be on time.",
        lambda learned: learned.track_record.forecast_on_time,
    ),
    "actual_on_time_ratio": (
        "Share of them that was on time.",
        lambda learned: learned.track_record.actual_on_time,
    ),
    "forecast_brier_score": (
        "Mean squared error of their chances.",
        lambda learned: learned.track_record.brier_score,
    ),
}


class ForecastMetrics:
    """`gauges` makes a family from a name, a meaning and each label's values. A share of nothing is NaN."""

    def __init__(self, gauges: Callable[..., Gauges], numbers: Sequence[str]) -> None:
        urgency = ("true", "false")
        self._at_risk = gauges(
            "at_risk_blocks", "Blocks with too low a chance of being on time.", urgent=urgency
        )
        self._expected = gauges(
            "expected_late_blocks", "The blocks' chances of being late, summed.", urgent=urgency
        )
        self._ratios = gauges(
            "learned_time_ratio", "A station's real times over its estimates.", station=numbers
        )
        self._figures = [(gauges(name, meaning)[()], figure) for name, (meaning, figure) in _FIGURES.items()]

    def show(self, state: StateMessage) -> None:
        for urgent in (True, False):
            chances = [block.on_time_chance for block in state.forecast if block.urgent == urgent]
            label = (str(urgent).lower(),)
            self._at_risk[label].set(sum(is_at_risk(chance, urgent) for chance in chances))
            self._expected[label].set(sum(1 - chance for chance in chances if chance is not None))
        if learned := state.learned:
            for station in learned.stations:
                self._ratios[(str(station.number),)].set(station.time_ratio)
            for gauge, figure in self._figures:
                gauge.set(math.nan if (value := figure(learned)) is None else value)
