"""One station's working time, shared out among what it did. Each second goes to exactly one of five sums."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from agent.calendar import Calendar
from agent.history.facts import Activity

Array = NDArray[np.float64]

_TRACE = 0.01  # of a block's work; less unknown time than this comes of clocks that differ by seconds


class StationTime(NamedTuple):
    """Working minutes. The first five add up to all the working time between the two instants."""

    working: float = 0.0
    blocked: float = 0.0
    idle: float = 0.0
    down: float = 0.0
    unknown: float = 0.0
    timed_blocks: int = 0
    """Those whose whole work lies in this time, and is known."""
    estimated: float = 0.0
    actual: float = 0.0
    """The sums of their estimates, and of the time really worked on them."""


def station_time(
    spans: Iterable[Sequence[tuple[float, ...]]],
    start: float,
    end: float,
    calendar: Calendar | None,
    pause: Callable[[], None],
) -> StationTime:
    """`spans` are as the archive gives them. The spans' ends cut the time into pieces of one state each."""
    if end <= start:
        return StationTime()
    parts = [np.empty((0, 4))]
    for rows in spans:
        parts.append(_in_working_minutes(np.array(rows), start, end, calendar))
        pause()
    first, last, activity, estimate = np.concatenate(parts).T
    total = (calendar.seconds_between(start, end) if calendar else end - start) / 60
    cuts = np.unique(np.concatenate([first, last, [0.0, total]]))
    opens, closes, lengths = np.searchsorted(cuts, first), np.searchsorted(cuts, last), np.diff(cuts)

    def covering(kind: Activity) -> NDArray[np.int64]:
        steps = [np.bincount(edge[activity == kind], minlength=len(cuts)) for edge in (opens, closes)]
        return np.cumsum(steps[0] - steps[1])[:-1]

    def within_each(pieces: NDArray[np.bool_]) -> Array:
        sums = np.concatenate([[0.0], np.cumsum(lengths * pieces)])
        return np.asarray(sums[closes] - sums[opens])

    working, blocked, down = (
        covering(Activity.WORKING),
        covering(Activity.BLOCKED),
        covering(Activity.DOWN) > 0,
    )
    blocks = working + blocked  # more than one is a contradiction
    is_open = (blocks > 1) | ((blocks == 0) & (covering(Activity.PERHAPS_TAKEN) > 0))
    unknown = ~down & (is_open | (covering(Activity.PERHAPS_DOWN) > 0))
    known = ~(down | unknown)
    states = known & (working > 0), known & (blocked > 0), known & (blocks == 0), down, unknown
    worked = within_each(states[0])
    timed = (estimate > 0) & (worked > 0) & (within_each(unknown) <= _TRACE * worked)
    sums = [float(lengths[state].sum()) for state in states]
    return StationTime._make(
        (*sums, int(timed.sum()), float(estimate[timed].sum()), float(worked[timed].sum()))
    )


def _in_working_minutes(rows: Array, start: float, end: float, calendar: Calendar | None) -> Array:
    rows[(rows[:, 0] < start) | (rows[:, 1] > end), 3] = 0.0
    instants = np.clip(rows[:, :2], start, end)
    seconds = calendar.seconds_to_each(start, instants.ravel().tolist()) if calendar else instants - start
    rows[:, :2] = np.reshape(seconds, (-1, 2)) / 60
    return rows
