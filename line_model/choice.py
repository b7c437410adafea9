"""Choosing one plan from the front."""

from collections.abc import Sequence

from line_model.ahp import Weights
from line_model.objectives import Score

_SAME = 1e-9


def choose(front: Sequence[Score], weights: Weights) -> int:
    """The index of the best weighted sum, with each objective scaled to 0..1 over the front.

    Of equals the first is taken, which on a front from `solve` is the fastest.
    """
    speed = _scaled([-score.makespan.expected for score in front])
    dates = _scaled([score.aicd for score in front])
    starts = _scaled([score.aiss for score in front])
    for_speed, for_dates, for_starts = weights
    merits = [
        for_speed * x + for_dates * y + for_starts * z for x, y, z in zip(speed, dates, starts, strict=True)
    ]
    return merits.index(max(merits))


def _scaled(values: list[float]) -> list[float]:
    least = min(values)
    spread = max(values) - least
    return [(value - least) / spread for value in values] if spread > _SAME else [0.0] * len(values)
