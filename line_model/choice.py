"""Choosing one plan from the front."""

from collections.abc import Sequence

from line_model.ahp import Weights
from line_model.objectives import Score

_SAME = 1e-9


def choose(front: Sequence[Score], weights: Weights, scale: Sequence[Score] = ()) -> int:
    """The index of the best weighted sum, with each objective scaled to 0..1 over the front.

    Of equals the first is taken, which on a front from `solve` is the fastest.
    The plans of `scale` count towards the scaling, but cannot be chosen.
    """
    scores = [*front, *scale]
    speed = _scaled([-score.makespan.expected for score in scores])
    dates = _scaled([score.aicd for score in scores])
    starts = _scaled([score.aiss for score in scores])
    for_speed, for_dates, for_starts = weights
    merits = [
        for_speed * x + for_dates * y + for_starts * z for x, y, z in zip(speed, dates, starts, strict=True)
    ][: len(front)]
    return merits.index(max(merits))


def _scaled(values: list[float]) -> list[float]:
    least = min(values)
    spread = max(values) - least
    return [(value - least) / spread for value in values] if spread > _SAME else [0.0] * len(values)
