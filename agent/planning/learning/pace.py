"""A station's pace from its recent samples, without the outliers or what came before a change."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from agent.planning.learning.work_times import Sample
from line_model.risk.conditions import LEAST_SPREAD, Pace
from line_model.risk.steady import Array

LEAST_SAMPLES = 3
_NEIGHBOURS = 2  # on each side, for the running median
_OUTLYING = 4.5  # standard deviations from that median
_CHANGED = 3.8  # standard errors between the means before and after
_FINEST_SPREAD = 0.01
_PRIOR_SAMPLES = 4  # what the estimates' own spread is worth
_DEVIATIONS_PER_MEDIAN_STEP = 1.048  # for the steps between independent normal values


class Fit(NamedTuple):
    pace: Pace
    samples: int
    """How many it rests on."""
    overruns: tuple[Sample, ...]
    """The outliers that took too long."""


@lru_cache(maxsize=256)
def fit_pace(samples: tuple[Sample, ...], prior: Pace) -> Fit:
    """The samples have the oldest first."""
    if len(samples) < LEAST_SAMPLES:
        return Fit(prior, 0, ())
    minutes, estimates, claimed = np.array([sample[:3] for sample in samples]).T
    logs = np.log(minutes / estimates)
    spread = _DEVIATIONS_PER_MEDIAN_STEP * float(np.median(np.abs(np.diff(logs))))
    oddness = (logs - _running_median(logs)) / _plausible(spread, len(logs))
    kept = np.flatnonzero(np.abs(oddness) <= _OUTLYING)
    if len(kept) < LEAST_SAMPLES:
        return Fit(prior, 0, ())
    kept = kept[_since_last_change(logs[kept], max(spread, _FINEST_SPREAD)) :]
    pace = _posterior(minutes[kept], estimates[kept], float(claimed[kept].mean()), prior)
    return Fit(pace, len(kept), tuple(samples[index] for index in np.flatnonzero(oddness > _OUTLYING)))


def _plausible(spread: float, count: int) -> float:
    """A few samples can look closer together than the station is."""
    return max(spread, LEAST_SPREAD) * (1 + 2 / count)


def _running_median(values: Array) -> Array:
    """At either end it is the median of the nearest full window, so three values in a row are no outliers."""
    width = min(len(values), 2 * _NEIGHBOURS + 1)
    medians = np.sort(sliding_window_view(values, width), axis=1)[:, (width - 1) // 2]
    return medians[np.clip(np.arange(len(values)) - _NEIGHBOURS, 0, len(medians) - 1)]


def _since_last_change(values: Array, spread: float) -> int:
    """The index from which the values have one mean, found by splitting them where they differ most."""
    count = len(values)
    before = np.arange(LEAST_SAMPLES, count - LEAST_SAMPLES + 1)
    if not len(before):
        return 0
    sums = np.cumsum(values - values.mean())[before - 1]
    errors = np.abs(sums) * np.sqrt(count / (before * (count - before))) / spread
    if errors.max() < _CHANGED:
        return 0
    split = int(before[errors.argmax()])
    return split + _since_last_change(values[split:], spread)


def _posterior(minutes: Array, estimates: Array, claimed: float, prior: Pace) -> Pace:
    """The prior counts for less the more the samples contradict it."""
    count, ratio = len(minutes), float(minutes.sum() / estimates.sum())
    squares = float(((minutes / estimates / ratio - 1) ** 2).sum())
    variance = (squares + _PRIOR_SAMPLES * claimed) / (count - 1 + _PRIOR_SAMPLES)
    sampling = variance / count
    doubt = max(prior.error**2, (ratio / prior.ratio - 1) ** 2 - sampling)
    trust = doubt / (doubt + sampling)
    return Pace(prior.ratio + trust * (ratio - prior.ratio), (trust * sampling) ** 0.5, variance - claimed)
