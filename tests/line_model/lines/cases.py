"""Small seeded problems on parallel lines, and every plan for them, judged by rule checks of their own."""

import random
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import combinations_with_replacement, pairwise, permutations

from line_model import Block, DueDate, Line, Loaded, Spacing, Triangle

STATIONS = 3


def crisp(*values):
    return tuple(map(Triangle.crisp, values))


def random_arguments(seed, blocks=5, lines=2, *, rules=0.25, dates=True):
    """The arguments of a Problem, which may well be impossible. `rules` is how often each rule is drawn."""
    rng = random.Random(seed)
    buffers = rng.choice([(), (), (1, 0), (0, 2), (9, 9)])
    names = "ABCD"[:lines]
    made = [_block(rng, f"b{number}", dates) for number in range(blocks)]
    return {
        "lines": (states := tuple(_line(rng, name, buffers) for name in names)),
        "blocks": tuple(_ruled(rng, block, made, states, rules) for block in made),
        "buffers": buffers,
        "spacing": (Spacing("curved", rng.choice([1, 1, 2]), 3),) if rng.random() < 2 * rules else (),
    }


def _time(rng, likely):
    return Triangle(likely - rng.randint(0, 3), likely, likely + rng.randint(0, 6))


def _block(rng, name, dates):
    block = Block(name, tuple(_time(rng, rng.randint(4, 30)) for _ in range(STATIONS)))
    if not dates:
        return block
    start, due = rng.randint(0, 50), rng.randint(50, 120)
    reference = tuple(Triangle(at - 15, at, at + 15) for at in (start, start + 15, start + 35))
    return replace(
        block,
        due=DueDate(due - 40, due - 15, due, due + 30) if rng.random() < 0.8 else None,
        urgent=rng.random() < 0.25,
        reference_starts=reference if rng.random() < 0.8 else None,
        release=rng.randint(0, 40) if rng.random() < 0.2 else None,
    )


def _line(rng, name, buffers):
    if rng.random() < 0.3:
        return Line(name)
    free_at = tuple(_time(rng, time) for time in sorted(rng.randint(3, 45) for _ in range(STATIONS)))
    in_buffers = tuple(
        crisp(*sorted(rng.randint(5, 60) for _ in range(rng.randint(0, min(places, 2)))))
        for places in buffers
    )
    loaded = tuple(
        Loaded(f"{name}{place}", rng.choice(["curved", None])) for place in range(rng.randint(0, 2))
    )
    return Line(name, free_at, in_buffers, loaded)


def _ruled(rng, block, blocks, lines, rate):
    others = [other.id for other in blocks if other is not block]
    leaders = others + [each.id for line in lines for each in line.loaded]
    return replace(
        block,
        kind="curved" if rng.random() < 0.45 else None,
        lines=tuple(line.name for line in rng.sample(lines, len(lines) - 1)) if rng.random() < rate else (),
        follows=rng.choice(leaders) if rng.random() < 0.6 * rate else None,
        after=(rng.choice(others),) if rng.random() < 0.6 * rate else (),
        pin=rng.randint(1, 3) if rng.random() < 0.4 * rate else None,
    )


def every_plan(blocks, lines):
    for order in permutations(block.id for block in blocks):
        for cuts in combinations_with_replacement(range(len(order) + 1), len(lines) - 1):
            parts = (order[start:stop] for start, stop in pairwise((0, *cuts, len(order))))
            yield dict(zip((line.name for line in lines), parts, strict=True))


def keeps_rules(plan, *, blocks, lines, spacing=(), **_):
    by_id = {block.id: block for block in blocks}
    followable = by_id.keys() | {line.loaded[-1].id for line in lines if line.loaded}
    earlier = {block.id: set(block.after) for block in blocks}
    for line in lines:
        run = [*line.loaded, *(by_id[block] for block in plan[line.name])]
        for place, block in list(enumerate(run))[len(line.loaded) :]:
            ahead = run[place - 1].id if place else None
            earlier[block.id].add(ahead)
            if (
                line.name not in (block.lines or [line.name])
                or block.pin not in (None, place + 1 - len(line.loaded))
                or (block.follows in followable and block.follows != ahead)
                or any(_is_crowded(rule, run[: place + 1]) for rule in spacing)
            ):
                return False
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError:
        return False
    return True


def _is_crowded(rule, run):
    kinds = [block.kind for block in run[-rule.in_any :]]
    return kinds[-1] == rule.kind and kinds.count(rule.kind) > rule.at_most


def feasible_plans(arguments):
    plans = every_plan(arguments["blocks"], arguments["lines"])
    return [plan for plan in plans if keeps_rules(plan, **arguments)]
