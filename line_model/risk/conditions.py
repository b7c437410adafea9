"""How a line behaves beyond what its estimates say. Times are working minutes."""

from dataclasses import dataclass

from line_model.fuzzy import Triangle

LEAST_SPREAD = 0.05
"""Until a station's own scatter is known, no estimate is trusted more closely than this share of it."""


@dataclass(frozen=True)
class Pace:
    """A station's real working times against its estimates."""

    ratio: float = 1.0
    """The mean real time over the expected value of the estimate: 1.22 is 22% longer."""
    error: float = 0.03
    """The standard error of the ratio, as a share of it."""
    extra_variance: float = 0.0
    """The relative variance of single times, beyond what their estimates allow for. It may be negative."""


@dataclass(frozen=True)
class Conditions:
    """The pace of each station, and the disruption to expect. The defaults describe a typical panel line.

    An empty `paces` means that every station keeps to its estimates, and an empty `breakdown_shares` that
    all are equally likely to break down.
    """

    paces: tuple[Pace, ...] = ()
    breakdown_rate: float = 1 / (90 * 60)
    """Breakdowns a minute, on the whole line."""
    breakdown_shares: tuple[float, ...] = ()
    repair_minutes: float = 300.0
    """The mean length of a breakdown."""
    repair_spread: float = 0.6
    """The standard deviation of that length, as a share of the mean."""
    urgent_rate: float = 1.5 / (100 * 60)
    """Urgent orders a minute."""
    urgent_order_size: float = 2.0
    """The mean number of blocks in one."""
    breakdown_rate_error: float = 0.0
    """The standard error of `breakdown_rate`, as a share of it."""
    urgent_rate_error: float = 0.0
    """The same for `urgent_rate`."""
    urgent_notice: float | None = None
    """From an urgent order to its date. None stands for twice the time that a block spends on the line."""
    urgent_by_backlog: tuple[tuple[int, float], ...] = ()
    """Rising numbers of waiting blocks, each with a factor for `urgent_rate`. Empty if it makes no odds."""

    def pace(self, station: int) -> Pace:
        """Stations are counted from 0."""
        return self.paces[station] if self.paces else Pace()


def claimed_variance(estimate: Triangle) -> float:
    """The relative variance that an estimate allows for: its triangular distribution's, or else the least."""
    low, likely, high = estimate
    variance = ((likely - low) ** 2 + (high - likely) ** 2 + (high - low) ** 2) / 36
    return max(variance / estimate.expected**2, LEAST_SPREAD**2) if high > 0 else 0.0
