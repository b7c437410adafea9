"""Finding an order that keeps pairs and spacing, as well as pins and precedences."""

from collections.abc import Iterator, Sequence

from line_model.precedence import Rules

_MOST_STEPS = 200_000


def first_order(rules: Rules, wanted: Sequence[int]) -> list[int] | None:
    """The order that takes the earliest wanted chain at each turn, of those that leave a way to go on."""
    rank = {block: place for place, block in enumerate(wanted)}
    chains = sorted(rules.chains, key=lambda chain: rank[chain[0]])
    order: list[int] = []
    stack = [(0, _choices(rules, chains, order))]
    for _ in range(_MOST_STEPS):
        if len(order) == len(wanted) or not stack:
            break
        length, choices = stack[-1]
        del order[length:]
        if (chain := next(choices, None)) is None:
            stack.pop()
        else:
            order += chain
            stack.append((len(order), _choices(rules, chains, order)))
    return order if len(order) == len(wanted) else None


def _choices(rules: Rules, chains: list[tuple[int, ...]], order: list[int]) -> Iterator[tuple[int, ...]]:
    placed = set(order)
    if any(last < len(order) and block not in placed for block, last in enumerate(rules.last)):
        return
    for chain in chains:
        if chain[0] not in placed and _fits(rules, [*order, *chain], len(order)):
            yield chain


def _fits(rules: Rules, order: list[int], start: int) -> bool:
    for position, block in enumerate(order[start:], start):
        if not rules.first[block] <= position <= rules.last[block]:
            return False
        if not set(order[:position]).issuperset(rules.predecessors[block]):
            return False
    for limit in rules.spacing:
        places = [*limit.loaded, *(place for place, block in enumerate(order) if block in limit.blocks)]
        total = len(limit.loaded) + len(limit.blocks)
        for nth in range(len(limit.loaded), total):
            soonest = places[nth - limit.at_most] + limit.in_any if nth >= limit.at_most else 0
            if nth == len(places):
                places.append(max(soonest, len(order), places[-1] + 1 if places else 0))
            if not soonest <= places[nth] < len(rules.last):
                return False
    return True
