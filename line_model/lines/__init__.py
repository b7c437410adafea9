"""The compiled search for parallel lines, which chooses each block's line and its place there together.

`search.py` is the way in. The archive, the threads, the stopping rule, the recurrence and the checks of
pairs and spacing are those of `line_model.moma`. Each part imports only those below it:

    kernels.py     compiling or loading the rest
    search.py      one search, from a problem to its front
    algorithm/     the instance, warm starts, enumeration, and the loops that choose what to anneal
    operators/     the moves, and annealing for three objectives or for makespan alone
    evaluation/    plans as arrays, their rules, and the ways of scoring them
    tuning.py      every constant that was set by experiment

Blocks and lines are numbers here, and all three objectives are minimised.
"""
