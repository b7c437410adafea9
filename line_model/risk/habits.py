"""How each goal's later plans treat the ordinary blocks that are waiting already.

The figures come from `python -m tests.benchmarks.closed_loop.habits`, which fits them to what the agent does
in varied synthetic months. Fit them again after a change to the goal's prices.
"""

from typing import NamedTuple

from line_model.risk.goals import Goal
from line_model.risk.standing import Signs


class Moves(NamedTuple):
    """How far blocks go. A *place* is one in the queue, and distances are means."""

    reshuffle: float
    """The places by which a block is moved for no reason to do with its date."""
    scramble: float
    """The same for each place by which it is late, since late blocks are reordered freely."""
    spare: float
    """The places that a block has to spare once it has been brought forward in time."""
    put_back: float
    """The share of the blocks that stay late which is put back, so that those behind them move up."""
    put_back_places: float


class Habits(NamedTuple):
    """Each `Signs` has what one of each sign adds to the log of the odds that a block ends up on time."""

    drift_plans: float
    """The plans that are made for each takt by which the line falls behind."""
    kept: Signs
    """For a block that would be on time in its place."""
    saved: Signs
    """For one that would be late there."""
    moves: Moves


HABITS: dict[Goal, Habits] = {
    "balanced": Habits(
        drift_plans=0.17,
        kept=Signs(
            usual=3.93,
            distance=-0.71,
            room=0.17,
            plans=-0.61,
            size=-2.82,
            oddness=-0.32,
            crowding=-1.02,
            planned_lateness=0.5,
            worst_case=-0.58,
        ),
        saved=Signs(
            usual=-1.47,
            distance=-0.24,
            room=0.14,
            plans=-0.13,
            size=-4.32,
            oddness=-4.76,
            crowding=-0.39,
            planned_lateness=-0.41,
            worst_case=0.19,
        ),
        moves=Moves(reshuffle=0.67, scramble=0.42, spare=1.2, put_back=0.036, put_back_places=3.3),
    ),
    "fewest_late": Habits(
        drift_plans=0.17,
        kept=Signs(
            usual=2.5,
            distance=0.99,
            room=1.2,
            plans=-1.59,
            size=-6.77,
            oddness=1.65,
            crowding=-0.19,
            planned_lateness=-0.28,
            worst_case=-0.89,
        ),
        saved=Signs(
            usual=1.1,
            distance=-1.12,
            room=1.38,
            plans=-0.45,
            size=-3.78,
            oddness=-0.19,
            crowding=0.23,
            planned_lateness=-0.67,
            worst_case=-0.74,
        ),
        moves=Moves(reshuffle=0.98, scramble=0.069, spare=2.6, put_back=0.67, put_back_places=130.0),
    ),
    "paper": Habits(
        drift_plans=0.15,
        kept=Signs(
            usual=3.1,
            distance=-0.5,
            room=-0.12,
            plans=-0.67,
            size=-0.37,
            oddness=-0.02,
            crowding=-0.62,
            planned_lateness=0.58,
            worst_case=-0.41,
        ),
        saved=Signs(
            usual=-1.36,
            distance=-0.11,
            room=0.23,
            plans=0.13,
            size=-0.72,
            oddness=-6.76,
            crowding=-0.61,
            planned_lateness=-0.25,
            worst_case=-0.02,
        ),
        moves=Moves(reshuffle=1.7, scramble=0.31, spare=2.1, put_back=0.099, put_back_places=2.1),
    ),
}
"""`insert_only` has none, since it moves no old block."""
