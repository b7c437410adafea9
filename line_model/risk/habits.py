"""How each goal's later plans treat the ordinary blocks that are waiting already.

The figures were fitted to what the search did in synthetic months other than those that are reported.
"""

from typing import NamedTuple

from line_model.risk.goals import Goal


class Habits(NamedTuple):
    """A *place* is one in the queue. The two rates are for one plan, and a block of the usual size."""

    drift_plans: float = 0.0
    """The plans that are made for each takt by which the line falls behind."""
    reshuffle: float = 0.0
    """The mean number of places by which a block is moved for no reason to do with its date."""
    scramble: float = 0.0
    """The same for each place by which it is late, since late blocks are reordered freely."""
    sacrifice: float = 0.0
    """The rate at which late blocks are put back, so that those behind them move up."""
    sacrificed_from: float = 0.0
    """The places of lateness from which that happens. Below 0, one with little to spare may go too."""
    sacrificed_places: float = 0.0
    """By how many places, on average."""
    rescue: float = 0.0
    """The rate at which late blocks are brought forward in time."""
    rescue_reach: float = 1.0
    """The places of lateness at which the chance of that has halved."""
    second_rescue: float = 1.0
    """The factor on that rate for a block that the plan in force has late already."""
    rescued_slack: float = 0.0
    rescued_spread: float = 0.0
    """The places that a rescued block has to spare at least, and how many more on average."""
    size_bias: float = 0.0
    """How strongly large blocks are picked for the sacrifice, and small ones for the rescue."""


HABITS: dict[Goal, Habits] = {
    "balanced": Habits(
        drift_plans=0.1,
        reshuffle=0.29,
        scramble=0.24,
        sacrifice=0.08,
        sacrificed_from=1.0,
        sacrificed_places=6.5,
        rescue=0.06,
        rescue_reach=7.0,
        second_rescue=2.5,
        rescued_slack=0.5,
        rescued_spread=0.5,
        size_bias=6.0,
    ),
    "fewest_late": Habits(
        drift_plans=0.2,
        reshuffle=0.05,
        scramble=0.05,
        sacrifice=0.08,
        sacrificed_from=-1.2,
        sacrificed_places=180.0,
        rescue=6.0,
        rescue_reach=60.0,
        second_rescue=0.008,
        rescued_slack=1.0,
        rescued_spread=0.15,
        size_bias=5.0,
    ),
    "insert_only": Habits(),
    "paper": Habits(drift_plans=0.3, reshuffle=0.5, scramble=0.1),
}
