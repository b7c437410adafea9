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
    size_bias: float = 0.0
    """How strongly large blocks are picked for the sacrifice, and small ones for the rescue."""


HABITS: dict[Goal, Habits] = {
    "balanced": Habits(0.1, 0.29, 0.24, 0.08, 1.0, 6.5, 0.06, 7.0, 2.5, 6.0),
    "fewest_late": Habits(0.1, 0.19, 0.3, 0.21, -1.8, 180.0, 3.8, 21.0, 0.6, 2.5),
    "insert_only": Habits(),
    "paper": Habits(0.3, 0.5, 0.1),
}
