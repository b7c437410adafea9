"""Random problems with pairs and spacing, and a check of the rules that shares no code with the model."""

import random
from dataclasses import replace

from line_model import Loaded, Spacing


def with_sequence_rules(problem, seed, *, paired=None, constrained=False):
    """The problem with pairs and spacing that one hidden order keeps, with as little room as it allows."""
    rng = random.Random(seed)
    hidden = rng.sample(problem.blocks, len(problem.blocks))
    spacing = rng.choice(
        [
            (),
            (Spacing("curved", 1, 2),),
            (Spacing("curved", 1, 3),),
            (Spacing("curved", 2, 5), Spacing("thick", 1, 3)),
            (Spacing("curved", 2, 3), Spacing("curved", 3, 7), Spacing("thick", 1, 4)),
        ]
    )
    loaded = tuple(Loaded(f"in{n}", rng.choice([None, "curved", "thick"])) for n in range(rng.randint(0, 3)))
    paired = rng.choice([0, 0.2, 0.5]) if paired is None else paired
    eager, made = rng.choice([0.5, 0.9, 1]), list(loaded)
    for place, each in enumerate(hidden):
        allowed = [
            kind for kind in ("curved", "thick") if may_come(kind, [b.kind for b in made[-7:]], spacing)
        ]
        made.append(
            replace(
                each,
                kind=rng.choice(allowed) if allowed and rng.random() < eager else None,
                follows=made[-1].id if made and rng.random() < paired else None,
                pin=place + 1 if constrained and rng.random() < 0.1 else None,
                after=(rng.choice(made).id,) if constrained and made and rng.random() < 0.2 else (),
            )
        )
    ruled = {each.id: each for each in made}
    blocks = tuple(ruled[each.id] for each in problem.blocks)
    return replace(problem, blocks=blocks, spacing=spacing, loaded=loaded)


def may_come(kind, kinds_before, spacing):
    return all(
        [*kinds_before, kind][-rule.in_any :].count(kind) <= rule.at_most
        for rule in spacing
        if rule.kind == kind
    )


def allowed_orders(blocks, spacing=(), loaded=(), entered=()):
    """Every order of ids that keeps the rules, in dictionary order of the blocks as they are given."""
    if not blocks:
        yield tuple(each.id for each in entered)
    before, waiting = [*loaded, *entered], {each.id for each in blocks}
    last = before[-1].id if before else None
    for each in [each for each in blocks if last and each.follows == last] or blocks:
        if (
            each.pin in (None, len(entered) + 1)
            and waiting.isdisjoint([*each.after, each.follows])
            and may_come(each.kind, [other.kind for other in before], spacing)
        ):
            rest = [other for other in blocks if other is not each]
            yield from allowed_orders(rest, spacing, loaded, (*entered, each))
