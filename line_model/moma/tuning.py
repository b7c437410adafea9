"""Every constant of the search that was set by experiment, on generated problems.

A *share* is a part of the whole search, in time or in evaluations. A *typical time* is the mean time of a
block at a station. A *step* is the change in cost that a typical move makes, and a *heat* is a temperature
in steps. A *sweep* tries some shapes of move at every position. The values are compiled into the kernels.
"""

# The phases of a search
MEMETIC_ENDS = 0.92  # the share after which Pareto local search begins
LAST_STEPS = (
    0.96,
    0.985,
    1.0,
)  # if that runs out of moves, the memetic loop goes on to each of these in turn
MOST_EPOCHS = 16  # islands pool their archives after each epoch
EPOCH_SECONDS = 0.04  # the shortest epoch, under a time limit
EPOCH_EVALUATIONS = 50_000  # and under an evaluation limit

# Construction
NEH_BLOCKS = 25  # the value of Pan and Wang's PF-NEH
PROFILE_CANDIDATES = 200  # keeps profile fitting linear for long plans
INSERTION_SHARE = 0.1  # for giving new blocks their best places
MOST_INSERTION_PLACES = 64
INSERTION_AGREEMENT_WEIGHT = 10.0  # a tenth of AICD or AISS′ is worth one typical time of makespan
INSERTION_EXCESS_WEIGHT = 10.0

# Breeding
POPULATION = 12
CROSSOVER_RATE = 0.8
MUTATION_RATE = 0.2
MOTHERS_FROM_ARCHIVE = 0.9  # the others win a tournament, as every father does
RANDOM_MOTHERS = 0.3  # of those from the archive; the rest are the best for their weights
WEIGHT_POWER = 1.8  # above 1, weights are drawn more often towards the ends of the front
LEAST_SPREAD = 0.02  # weights are drawn as if the front stretched at least this far in AICD and AISS′

# The paper's algorithm. The paper gives the number of runs, and no rates.
PAPER_RUNS = 10
PAPER_POPULATION = 30
PAPER_CROSSOVER_RATE = 0.9
PAPER_MUTATION_RATE = 0.5
PAPER_LOCAL_SEARCH_RATE = 0.5

# Moves. The odds of a (head, tail) are divided by its span to the power of SPAN_DECAY.
MOVE_ODDS = {(1, 0): 1.0, (1, 1): 2.25, (2, 0): 0.28, (3, 0): 0.14, (4, 0): 0.07, (2, 1): 0.06, (2, 2): 0.06}
SPAN_DECAY = 0.8
MOST_CHAIN_ENDS = 24  # with pairs, the odds are for whole chains, and the likeliest (head, tail) are kept
LONGEST_SPAN = 200  # long moves matter: they let a block find neighbours of its own size

# Anneals of a whole order
WHOLE_ORDER_RATE = 0.4  # the part of the children that get one, after the opening
OPENING_ENDS = 0.2  # up to this share, all anneals are whole, long and hot
OPENING_SHARE = 0.015
OPENING_HEAT = 1.2
ANNEAL_SHARE = 0.0025
LOWEST_HEAT, HIGHEST_HEAT = 0.07, 0.28
FEWEST_SWEEPS = 40.0
FULL_SWEEPS = 300.0  # a shorter anneal starts cooler
MOST_TRIALS = 100.0  # times the square of the blocks

# Anneals of a window
SHORTEST_WINDOW, LONGEST_WINDOW = 16.0, 40.0
LOWEST_WINDOW_HEAT, HIGHEST_WINDOW_HEAT = 0.15, 0.6
WINDOW_TRIALS = 3.5  # times the square of its length
STALE_ROWS = 4.0  # rows that are swept for each row after the window, before those are timed again

# Within an anneal
STEP_SAMPLES = 32  # moves that are tried to measure a step
FINAL_HEAT = 0.03
MOST_HEAT_LEFT = 0.3  # at the end, as a part of the first
LEAST_PENALTY, MOST_PENALTY = 0.2, 100.0  # steps for one typical time of lateness that the date guard forbids
PENALTY_RISE, PENALTY_FALL = 1.15, 1.07  # factors for each sweep
FIRST_SHAPES, MOST_SHAPES = 8.0, 32  # of move, in one sweep
SHAPES_STEP = 1.2  # the factor by which their number follows CHANGED_PER_SWEEP
CHANGED_PER_SWEEP = 0.4  # the part of the positions that a sweep's accepted moves should span

# Mending a warm start that the date guard forbids
MENDING_PENALTIES = (3.0, 10.0, 30.0, 100.0)  # one anneal at each, until it passes
MENDING_TRIALS = 4.0  # times the blocks

# The screen
REACH = 0.3  # a triangle is taken for an interval that reaches this part of its width to either side
LEAST_REACH = 0.1  # and this many typical times more
LONGEST_TIMED_MIDDLE = 3  # more blocks than these between a move's ends are taken only to shift
SCREENED_PLACES = 2  # a larger buffer is taken never to fill
SCREEN_MARGIN = 0.15  # steps by which the screen may be out

# Move estimates
ESTIMATED_PLACES = 8  # of a larger buffer, only the last blocks to enter it count towards an estimate
SLOPE_SHIFT = 0.25  # the shift over which slopes are measured, in typical times
ESTIMATE_MARGIN = 0.1  # steps by which an estimate may be out, straight after the move
SETTLING_ROWS = 4  # after these, a trial's times differ from the current ones by little but a shift
EXACT_ROWS = 8  # with no more than these to go, a trial is timed to its end
OFFER_ROWS = 200  # and with no more than these, it is if it may add to the archive

# Partition crossover
RECOMBINATION = 0.2  # its evaluations, as a part of the anneal's
RANDOM_RECEIVERS = 0.5  # the others are the best for some weights
NEW_DONOR_RATE = 0.1

# Pareto local search
PARETO_MOVES = 200  # shapes of move that each member of the archive may get
PARETO_FIRST_MOVES = 8
FEW_ROWS = 6  # with no more than these to go, scoring is as quick as estimating
PARETO_MARGIN = 0.02  # how far an estimate may be out, as a part of one block's agreement
PARETO_LATENESS_MARGIN = 0.1  # and in typical times

# Makespan alone. Twenty blocks do best with many short, hot anneals, and a hundred with one mild one.
CRISP_MAKESPAN_ENDS = 0.99  # the share that goes to the makespan evaluator
FUZZY_MAKESPAN_ENDS = 0.7  # less, because it sees only expected times
MAKESPAN_PHASES = (0.85, 0.94, 0.98, 1.0)  # in place of MEMETIC_ENDS and LAST_STEPS
MAKESPAN_CROSSOVER_RATE = 0.5
MAKESPAN_HEAT = 0.9  # in typical times, over the root of the blocks
MAKESPAN_HEAT_LEFT = 0.22  # at the end, as a part of the first
MAKESPAN_TEMPERATURES = 24
MAKESPAN_TRIALS = 0.01  # times the sixth power of the blocks
MEAN_RUN = 2.5  # blocks that are moved together

# Makespan alone, with buffers
MAKESPAN_PLACES = 3  # a larger buffer is taken never to fill
AMPLE_PLACES = 10  # and unless it has this many, the general search gets the same share as for fuzzy times
LANE_HEAT = 0.62  # in typical times, over the root of the blocks
LANE_HEAT_LEFT = 0.3
LANE_TEMPERATURES = 48
LANE_TRIALS = 200.0  # times the fourth power of the blocks
NARROWEST_LANE_WINDOW, WIDEST_LANE_WINDOW = 12.0, 40.0
WHOLE_LANE_RATE = 0.1  # of the windows, those that may be as wide as the whole order
RUNS_IN_A_WINDOW = 16
MEAN_LANE_RUN = 1.1

# The archive. Scoring and reporting the front come after the search, so its size in all is bounded.
FEWEST_PLANS, MOST_PLANS = 32, 2500
MOST_POSITIONS = 300_000  # plans times blocks
KEPT_BY_THINNING = 0.85
FINEST_GRAIN = 2e-4  # as a part of the front's extent

# Enumeration
MOST_ENUMERATED = 10  # unpinned blocks: 3,628,800 orders
INSTANT_ROWS = 100_000  # so few rows of timetables are enumerated under any time limit
PRELUDE_SECONDS, PRELUDE_EVALUATIONS = 0.05, 150_000  # of memetic search before a longer enumeration

# What the work takes, by generous guesses
NANOSECONDS_PER_EVALUATION = 400
TIMING_EVALUATIONS = 0.05  # to time one row, in evaluations
ROW_EVALUATIONS = 0.3  # to time it, summarise it and fill the screen with it
SCREEN_EVALUATIONS = 0.6  # to screen one shape at 32 positions
CHOICE_EVALUATIONS = 5.0  # to choose a member of the archive
EVALUATIONS_PER_CLOCK_READING = 16
SECONDS_PER_ROW = 1e-7  # in an enumeration
BUFFERED_SLOWDOWN = 2.0  # of that, with buffers
SECONDS_PER_EVENT = 4e-8  # to score and report one event of one plan of the front
MOST_RESERVE = 0.25  # the largest share that is set aside for that
