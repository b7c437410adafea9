"""The compiled multi-objective memetic algorithm (MOMA). `search.py` is the way in.

Each part imports only those below it:

    kernels.py    compiling or loading the rest, part by part
    algorithm/    the strategies, the memetic loop, islands and their populations
    operators/    construction, crossover, mutation, repair and the local searches
    archive.py    the non-dominated orders found so far
    evaluation/   the problem as arrays, the blocking recurrence, and the ways of scoring an order
    runtime/      the stopping rule and the threads
    tuning.py     every constant that was set by experiment

Blocks are numbers here, an order is an array of them, and all three objectives are minimised.
"""
