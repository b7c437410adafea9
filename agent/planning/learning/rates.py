"""How often something happens on a working line, and how large it is when it does."""

import math
from collections.abc import Sequence
from typing import NamedTuple

MEMORY = 1000 * 60.0
"""Working minutes. What is older than this is forgotten."""
_LEAST_HISTORY = 300 * 60.0  # the prior rate stands in for as much of this as is missing
_SETTLING_MINUTES = 16 * 60.0  # the shortest change, and the least that the prior or the rate before is worth
# The log of the likelihood ratio from which two rates explain the events better than one. A fall needs more,
# because a lull that is taken for one makes every forecast too hopeful.
_RISEN, _FALLEN = 5.5, 8.0
_LEAST_EVENTS_IN_A_RISE = 4
_PRIOR_SIZES = 3
_LARGEST = 3.0  # times the prior mean, or half of that times the next largest


class Rate(NamedTuple):
    per_minute: float
    minutes: float
    """How far back the events that it rests on reach."""
    error: float
    """Its standard error, as a share of it."""


def fit_rate(ages: Sequence[float], minutes: float, prior: float, prior_weight: float = 1.0) -> Rate:
    """From the ages of the events in so many minutes. If the rate has changed, only the time since counts.

    Each minute that the prior stands in for counts as `prior_weight` real ones.
    """
    ages = sorted(ages)
    assumed = max(prior_weight * (_LEAST_HISTORY - minutes), _SETTLING_MINUTES)
    events, exposure = len(ages) + prior * assumed, minutes + assumed
    while change := _clearest_change(ages, minutes, events, exposure):
        before = events / exposure
        ages, minutes = ages[: change[0]], change[1]
        events, exposure = len(ages) + before * _SETTLING_MINUTES, minutes + _SETTLING_MINUTES
    return Rate(events / exposure, minutes, max(events, 1.0) ** -0.5)


def _clearest_change(
    ages: list[float], minutes: float, events: float, exposure: float
) -> tuple[int, float] | None:
    """The events and minutes since the clearest change. `events` and `exposure` include the prior's."""
    # A rise began with an event, and a fall just after one. Either may date from the start of the history.
    rises = [(count, age) for count, age in enumerate(ages, 1) if count >= _LEAST_EVENTS_IN_A_RISE]
    falls = {(count, age) for count, age in enumerate([*ages, minutes]) if count < age * events / exposure}
    gains = {
        (count, age): _fit(count, age) + _fit(events - count, exposure - age) - _fit(events, exposure)
        for count, age in (*rises, *falls)
        if age >= _SETTLING_MINUTES
    }
    clear = [split for split, gain in gains.items() if gain >= (_FALLEN if split in falls else _RISEN)]
    best = max(clear, key=gains.__getitem__, default=None)
    # Once the prior has been cut down to size, a split that drops nothing more is no news.
    return None if best == (len(ages), minutes) and exposure <= minutes + _SETTLING_MINUTES else best


def _fit(events: float, minutes: float) -> float:
    """The log-likelihood of a Poisson process at its best rate, less what is the same for every split."""
    return events * math.log(events / minutes) if events > 0 else 0.0


def fit_size(sizes: Sequence[float], prior_mean: float, prior_spread: float = 0.0) -> tuple[float, float]:
    """The mean, and the standard deviation as a share of it. A single freak is cut down to size."""
    runner_up = sorted(sizes)[-2] if len(sizes) > 1 else 0.0
    sizes = [min(size, _LARGEST * max(prior_mean, runner_up / 2)) for size in sizes]
    count = len(sizes) + _PRIOR_SIZES
    mean = (sum(sizes) + _PRIOR_SIZES * prior_mean) / count
    squares = sum(size**2 for size in sizes) + _PRIOR_SIZES * prior_mean**2 * (1 + prior_spread**2)
    return mean, math.sqrt(max(0.0, squares / count / mean**2 - 1))
