"""Lines with buffers, and their twins in which each place is a station that takes no time."""

import random
from dataclasses import replace
from itertools import accumulate

from line_model import Problem, Triangle

LONG_AGO = Triangle.crisp(-1e9)


def with_buffers(problem, seed, sizes=(0, 0, 1, 1, 2, 3, 12)):
    """The problem with buffers of random sizes, some of which are in use."""
    rng = random.Random(seed)
    buffers = tuple(rng.choice(sizes) for _ in range(problem.station_count - 1))
    held = []
    for places, free_at in zip(buffers, problem.free_at[1:], strict=True):
        ahead = sorted(rng.uniform(-60, 10) for _ in range(rng.randint(0, min(places, 4))))
        held.append(tuple(free_at.plus(Triangle.crisp(minutes)) for minutes in ahead))
    return replace(problem, buffers=buffers, buffer_free_at=tuple(held))


def with_zero_time_stations(problem):
    """The twin, which has no reference starts, and the numbers that the real stations have in it."""
    places = problem.layout.places
    real = list(accumulate((count + 1 for count in places), initial=0))
    free_at = [LONG_AGO] * (real[-1] + 1)
    for station, time in zip(real, problem.station_free_at or (Triangle.crisp(0),) * len(real), strict=True):
        free_at[station] = time
    for station, times in zip(real[1:], problem.buffer_free_at, strict=False):
        free_at[station - len(times) : station] = times

    def padded(block):
        own = dict(zip(real, block.times, strict=True))
        times = tuple(own.get(station, Triangle.crisp(0)) for station in range(len(free_at)))
        return replace(block, times=times, reference_starts=None)

    return Problem(tuple(map(padded, problem.blocks)), tuple(free_at)), real
