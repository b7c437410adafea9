"""What a plan is for. Each goal puts a price on what can go wrong, and the cheapest plan is chosen.

The unit of every price is one ordinary block that is late. Time is counted in takts, the usual interval
between blocks, so that the same prices suit a line whose blocks take minutes and one where they take days.
"""

from typing import Literal, NamedTuple, Self

from line_model.ahp import PAPER_WEIGHTS, Weights

Goal = Literal["balanced", "fewest_late", "insert_only", "paper"]


class Prices(NamedTuple):
    """Lateness and its chance are expected values. Each price for a time is for one takt of it."""

    late: float
    lateness: float
    cubed_lateness: float
    """Keeps lateness from being heaped on one block."""
    earliness: float
    """Before a block's earliest date."""
    makespan: float
    movement: float
    """Of a block's entry from the original plan's."""
    waiting: float
    """Until an ordinary block enters. What is built sooner is out of reach of the disruption to come."""
    urgent_late: float
    urgent_lateness: float
    caution: float
    """The share of the time to be lost in breakdowns that an ordinary block is given as a margin."""
    urgent_caution: float

    def weighted(self, weights: Weights) -> Self:
        """Each weight scales its objective's prices, from the paper's weights. Urgent blocks keep theirs."""
        speed, dates, starts = (
            mine / its for mine, its in zip(weights.normalised(), PAPER_WEIGHTS, strict=True)
        )
        return self._replace(
            late=dates * self.late,
            lateness=dates * self.lateness,
            cubed_lateness=dates * self.cubed_lateness,
            earliness=dates * self.earliness,
            waiting=min(dates, 1.0) * self.waiting,
            makespan=speed * self.makespan,
            movement=starts * self.movement,
        )


_BALANCED = Prices(
    late=1.0,
    lateness=1.2,
    cubed_lateness=0.0007,
    earliness=0.01,
    makespan=10.0,
    movement=0.025,
    waiting=0.1,
    urgent_late=70.0,
    urgent_lateness=5.0,
    caution=0.6,
    urgent_caution=0.5,
)
_FEWEST_LATE = _BALANCED._replace(
    lateness=0.05,
    waiting=0.0,
    cubed_lateness=0.0,
    earliness=0.002,
    makespan=0.9,
    movement=0.02,
    urgent_late=50.0,
    urgent_lateness=2.0,
    caution=1.1,
    urgent_caution=0.6,
)
PRICES: dict[Goal, Prices] = {"balanced": _BALANCED, "insert_only": _BALANCED, "fewest_late": _FEWEST_LATE}
"""The paper's method has none."""
