"""Problems small enough to check by hand, and random awkward ones."""

import random
from dataclasses import replace
from itertools import permutations

from line_model import Block, DueDate, Problem, Triangle, evaluate, simple_plan, timetable, violations


def block(name, *times, **fields):
    """Bare numbers are crisp times."""
    triangles = tuple(Triangle(*time) if isinstance(time, tuple) else Triangle.crisp(time) for time in times)
    return Block(name, triangles, **fields)


def by(wanted_by, latest=None):
    return DueDate(None, None, wanted_by, wanted_by if latest is None else latest)


def line(*blocks, free_at=()):
    return Problem(blocks, tuple(map(Triangle.crisp, free_at)))


def awkward_problem(seed, blocks, *, constrained=False):
    """Any length of line, with times that may be 0, crisp or fractional, far origins and missing dates."""
    rng = random.Random(seed)
    stations = rng.choice([1, 2, 3, 7, 8, 15, 17])
    origin = rng.choice([0, 0, -5000, 500_000.25])
    grain, fuzziness = rng.choice([1, 1, 0.1, 1 / 7]), rng.choice([0, 0.5, 1])

    def triangle(least, most):
        low = least + grain * rng.choice([0, *[rng.randint(0, most)] * 5])
        likely = low + grain * rng.randint(0, 6) * (is_fuzzy := rng.random() < fuzziness)
        return Triangle(low, likely, likely + grain * rng.randint(0, 9) * is_fuzzy)

    free_at = tuple(triangle(origin, 60) for _ in range(stations))
    bare = [Block(f"b{number}", tuple(triangle(0, 40) for _ in range(stations))) for number in range(blocks)]
    rows = timetable(Problem(tuple(bare), free_at))
    dated = [
        _with_dates(rng, each, row, rng.choice(rows), 40 * grain)
        for each, row in zip(bare, rows, strict=True)
    ]
    return Problem(tuple(_with_constraints(rng, dated) if constrained else dated), free_at)


def _with_dates(rng, bare, row, other_row, scale):
    corners = sorted(other_row.completion.likely + scale * rng.randint(-3, 3) for _ in range(4))
    far = rng.choice([-1e7, 1e9])
    urgent = rng.random() < 0.25
    return replace(
        bare,
        due=rng.choice([None, by(far), *[DueDate(*corners), by(*corners[2:])] * 3]),
        urgent=urgent,
        reference_starts=None if urgent or rng.random() < 0.1 else row.starts,
        release=other_row.starts[0].likely if rng.random() < 0.15 else None,
    )


def _with_constraints(rng, blocks):
    """Pins and precedences that one hidden order keeps."""
    hidden = rng.sample([each.id for each in blocks], len(blocks))
    pinned, chained = rng.choice([0, 0.15, 0.5]), rng.choice([0, 0.3, 0.8])
    return [
        replace(
            each,
            pin=place + 1 if rng.random() < pinned else None,
            after=tuple(rng.sample(hidden[:place], min(place, 2))) if rng.random() < chained else (),
        )
        for each in blocks
        for place in [hidden.index(each.id)]
    ]


def passes_guard(score, simple):
    return (
        score.urgent_lateness <= simple.urgent_lateness + 1e-7
        and score.worst_lateness <= simple.worst_lateness + 1e-7
    )


def every_allowed_score(problem, date_guard=True):
    simple = evaluate(problem, simple_plan(problem))
    orders = (order for order in permutations(problem.numbers) if not violations(problem, order))
    scores = (evaluate(problem, order) for order in orders)
    return [score for score in scores if not date_guard or passes_guard(score, simple)]


def figures(score):
    return [*score.makespan, score.aicd, score.aiss, score.urgent_lateness, score.worst_lateness]
