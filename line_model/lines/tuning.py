"""Every constant of the search for parallel lines that was set by experiment, on generated problems.

The terms *share*, *typical time*, *step* and *heat* are those of `line_model.moma.tuning`.
"""

# The phases of a search
OPENING_ENDS = 0.25  # up to this share, anneals are long and hot, and may begin from a starting plan
ANNEALING_ENDS = 0.92  # after this one, the neighbours of the front are tried

# Moves. The odds of each gap are divided by its size, plus one, to the power of GAP_DECAY.
WITHIN_ODDS, EXCHANGE_ODDS, CROSSING_ODDS, TAILS_ODDS = 0.32, 0.42, 0.18, 0.08
RUN_ODDS = {(1, 0): 0.5, (1, 1): 2.5, (2, 0): 0.15, (3, 0): 0.05, (2, 1): 0.1, (2, 2): 0.25, (3, 3): 0.1}
GAP_DECAY = 1.5
TAILS_GAP_DECAY = 3.0
FAR_RATE = 0.1  # of the exchanges, whose gap is then drawn evenly
LAST_RATE = 0.03  # of the exchanges, which instead put one chain at the end of the other line
LONGEST_GAP = 200
MOVES = 8192  # in the table that they are drawn from

# What to anneal
OPENING_SHARE = 0.03
OPENING_HEAT = 0.8
HOT_RATE = 0.02  # the part of the later anneals of a whole plan that are like the opening's
STARTS_RATE = 0.5  # the part of the opening's anneals that begin from a starting plan
RANDOM_MOTHERS = 0.1  # of the plans taken from the archive; the rest are the best for their weights
WHOLE_PLAN_RATE = 0.3
ANNEAL_SHARE = 0.004
LOWEST_HEAT, HIGHEST_HEAT = 0.04, 0.2
FEWEST_TRIALS = 100.0  # times the blocks
FULL_TRIALS = 1500.0  # times the blocks; a shorter anneal starts cooler
MOST_TRIALS = 100.0  # times the square of the blocks
SHORTEST_WINDOW, LONGEST_WINDOW = 12.0, 36.0  # blocks, on all lines together
LOWEST_WINDOW_HEAT, HIGHEST_WINDOW_HEAT = 0.05, 0.25
WINDOW_TRIALS = 3.0  # times the square of its blocks
NEIGHBOURS = 4  # times the blocks: the moves that are tried on a member of the front at each visit

# Within an anneal
STEP_SAMPLES = 32
FINAL_HEAT = 0.015
SWEEP_TRIALS = 4  # times the blocks: the moves after which the heat, the penalty and the profiles are renewed
SLACK_REWARD = 0.5  # the part of the makespan's weight that rewards the other lines for ending early
SLACK_REACH = 2.0  # typical times. A line that ends still earlier gains nothing, or it would be emptied

# Move estimates
SETTLING_BLOCKS = (1, 4)  # a trial is estimated so many blocks behind its change
ESTIMATE_MARGINS = (0.4, 0.1)  # and may then be out by so many steps
EXACT_BLOCKS = 1  # with no more than these to go, a line is timed to its end
PROFILE_STEPS, PROFILE_STEP = 4, 0.5  # the shifts to either side, and the typical times between them

# Makespan alone
EXACT_MAKESPAN_ENDS = 0.99  # the share that goes to the makespan evaluator if it sees the problem whole
ROUGH_MAKESPAN_ENDS = 0.8  # and if not
MAKESPAN_HEATS = 0.85, 0.85, 1.5, 2.5  # one anneal after another, in typical times over the blocks' root
MAKESPAN_HEAT_LEFT = 0.3
MAKESPAN_TRIALS = 0.25  # times the fifth power of the blocks
FEWEST_MAKESPAN_TRIALS = 1e6
MAKESPAN_SLACK_REWARD = 0.9
PLACE_HEAT = 0.8  # for drawing a run's place, as a part of the heat for accepting the move
SAME_LINE_RATE = 0.5
HANDOVER_RATE, UNEVEN_RATE = 0.06, 0.04  # of the moves between lines; the rest exchange equal runs
MEAN_RUN, MEAN_EXCHANGED_RUN = 1.3, 0.8  # blocks beyond the first, before rounding down
MODELLED_PLACES = 3  # a larger buffer is taken never to fill

# Enumeration
INSTANT_PLANS = 50_000  # so few are enumerated under any time limit
MOST_ENUMERATED = 4_000_000

# What the work takes, by generous guesses
SECONDS_PER_PLAN_ROW = 1.2e-7  # in an enumeration
SECONDS_PER_EVENT = 6e-8  # to score and report one event of one plan of the front
BLOCK_EVALUATIONS = 0.08  # to time one block, in evaluations
PROFILE_EVALUATIONS = 0.3  # and to draw its profile
MOST_MENDED_BLOCKS = 3000  # in all the warm starts that have to be dispatched or mended in plain Python
