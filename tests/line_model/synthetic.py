"""Seeded synthetic rescheduling problems, shaped like the paper's case."""

import random
from dataclasses import replace

from line_model import Block, DueDate, Problem, Triangle, timetable

TYPICAL_MINUTES = (200, 240, 200, 215, 260, 245, 130)
ON_THE_LINE = 5


def rescheduling_problem(blocks, seed, *, stations=7, urgent=None, plan=None):
    """A line part-way through a plan, with urgent blocks just arrived: `blocks` to sequence in all.

    `plan` turns a problem into its original sequence. The default rises to the largest block and falls.
    """
    rng = random.Random(seed)
    urgent = min(blocks, round(2.5 + blocks / 18)) if urgent is None else urgent
    planned = Problem(
        tuple(_block(rng, f"p{number}", stations) for number in range(blocks - urgent + ON_THE_LINE))
    )
    sequence = (plan or _rise_and_fall)(planned)
    ordered = [planned.blocks[number] for number in planned.order_of(sequence)]
    rows = timetable(planned, sequence)
    waiting = [
        replace(block, due=_due(rng, row.completion.likely), reference_starts=row.starts)
        for block, row in zip(ordered[ON_THE_LINE:], rows[ON_THE_LINE:], strict=True)
    ]
    newest = rows[ON_THE_LINE - 1]
    free_at = _forecast([*newest.starts[1:], newest.completion])
    soonest = free_at[0].likely + 350 * stations
    latest = max(soonest, rows[-1].completion.likely)
    arrivals = [
        replace(_block(rng, f"u{number}", stations), due=_due(rng, rng.uniform(soonest, latest)), urgent=True)
        for number in range(urgent)
    ]
    return Problem((*waiting, *arrivals), free_at)


def _block(rng, name, stations):
    size = rng.lognormvariate(0, 0.3)
    typical = (TYPICAL_MINUTES[station % len(TYPICAL_MINUTES)] for station in range(stations))
    likely = [minutes * size * rng.uniform(0.78, 1.22) for minutes in typical]
    return Block(
        name,
        tuple(
            Triangle(
                round(time * rng.uniform(0.88, 0.96)), round(time), round(time * rng.uniform(1.05, 1.18))
            )
            for time in likely
        ),
    )


def _due(rng, around):
    middle, half = around + rng.gauss(100, 270), rng.uniform(270, 600)
    start, end = round(middle - half), round(middle + half)
    return DueDate(start - rng.randint(300, 700), start, end, end + rng.randint(300, 700))


def _rise_and_fall(problem):
    by_size = [
        block.id for block in sorted(problem.blocks, key=lambda block: sum(t.likely for t in block.times))
    ]
    return by_size[::2] + by_size[1::2][::-1]


def _forecast(leaves):
    """The first station was just seen to come free, so the plan's doubt up to then is gone."""
    seen = leaves[0]
    return tuple(
        Triangle(
            min(time.likely, time.low + seen.likely - seen.low),
            time.likely,
            max(time.likely, time.high + seen.likely - seen.high),
        )
        for time in leaves
    )
