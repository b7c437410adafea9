"""The constants of the refinement. They were tuned on synthetic months other than those that are reported."""

# What the scatter of working times adds to each takt, since a blocking line cannot make up for a slow block.
SCATTER_DRIFT = 0.008
SCATTER_VARIANCE = 0.006

STEPS_PER_BLOCK = 600
FULLY_ANNEALED_BLOCKS = 60
"""A longer sequence gets too few steps to recover from heat, so it starts cooler and favours its front."""
HOTTEST, COLDEST = 0.15, 0.006
"""Temperatures, as shares of what one takt costs in makespan, lateness and movement together."""
GLANCE_STEPS, GLANCE_HEAT = 0.12, 0.25
"""The shares of the steps and of the heat that go into a glance at the plan in force."""

MOVER_SHARE = 0.15
"""Of the moves, those that take a new or urgent block elsewhere."""
TO_THE_END_SHARE = 0.06
EXCHANGE_SHARE = 0.35
CRAMPED_PLACES, DOUBLE_MOVE_SHARE = 12, 0.4
"""In a sequence this short, spacing may allow no single move, so this share of the steps makes two."""
ROWS_TO_SETTLE = 3
"""So many blocks after a move, what is left of its effect is about the same shift at every station."""
SLACK_USED = 0.8
"""In a first guess at a new block's place, the share of the time until its date that it may spend waiting."""
