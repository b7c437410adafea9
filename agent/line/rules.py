"""The waiting blocks' rules as blocks leave and rejoin them. Neither may set the rules at odds."""

from bisect import bisect_left
from collections.abc import Container, Iterator, Mapping, Sequence, Set
from dataclasses import replace

from agent.line.entries import BlockSpec
from line_model import Block, Loaded, Problem, ProblemError, Spacing, Triangle, nearest_feasible, violations

_NO_WORK = (Triangle.crisp(0.0),)


def pins_without(waiting: Mapping[str, BlockSpec], ids: Set[str]) -> dict[str, BlockSpec]:
    """The blocks whose pins move up when these go.

    A new pin names a place in the plan to come, so places are counted in an order that obeys the pins.
    """
    pinned = [block for block in waiting.values() if block.pin]
    if not (pinned and ids):
        return {}
    order = obeying_order(list(waiting.values())) or list(waiting)
    places = [place for place, block_id in enumerate(order, 1) if block_id in ids]
    return {
        block.id: replace(block, pin=block.pin - bisect_left(places, block.pin))
        for block in pinned
        if block.pin and block.pin > places[0]
    }


def no_longer_after(waiting: Mapping[str, BlockSpec], ids: Set[str]) -> dict[str, BlockSpec]:
    """The blocks that wait for these ids, freed of them. An id that is ordered anew is another block."""
    return {
        block.id: replace(
            block,
            after=tuple(other for other in block.after if other not in ids),
            follows=None if block.follows in ids else block.follows,
        )
        for block in waiting.values()
        if block.follows in ids or (block.after and not ids.isdisjoint(block.after))
    }


def kind_of(block: BlockSpec, spacing: Sequence[Spacing]) -> str | None:
    """As the spacing rules spell it, in whatever case it was ordered. None if no rule counts it."""
    kind = block.kind and block.kind.casefold()
    return next((rule.kind for rule in spacing if rule.kind.casefold() == kind), None)


def leader_of(block: BlockSpec, waiting: Container[str], loaded: Sequence[Loaded]) -> str | None:
    """The block that it follows. Once another has entered behind that one, the pair cannot be kept."""
    leader = block.follows
    return leader if leader and (leader in waiting or (loaded and loaded[-1].id == leader)) else None


def breaks_sequence_rules(
    waiting: Mapping[str, BlockSpec], spacing: Sequence[Spacing], loaded: Sequence[Loaded]
) -> bool:
    """Whether the present order splits a pair or crowds a kind."""
    blocks = (
        Block(block.id, _NO_WORK, follows=leader_of(block, waiting, loaded), kind=kind_of(block, spacing))
        for block in waiting.values()
    )
    try:
        problem = Problem(tuple(blocks), spacing=tuple(spacing), loaded=tuple(loaded))
    except ProblemError:
        return True
    return bool(violations(problem, list(waiting)))


def with_block_back(waiting: Sequence[BlockSpec], block: BlockSpec, index: int) -> list[BlockSpec]:
    """The block behind `index` others. If the rules have moved on without it, its own give way."""
    ways = list(_ways_back(waiting, block, index))
    return next((blocks for blocks in ways if obeying_order(blocks)), ways[0])


def _ways_back(waiting: Sequence[BlockSpec], block: BlockSpec, index: int) -> Iterator[list[BlockSpec]]:
    """Pins behind the block move down. The last ways leave the first place free for it."""
    pinned_there, free = replace(block, pin=block.pin and index + 1), replace(block, pin=None, after=())
    alone = replace(free, follows=None)
    for back, pins_that_stay in (pinned_there, index), (free, index), (free, 0), (alone, 0):
        blocks = [
            replace(other, pin=other.pin + 1) if other.pin and other.pin > pins_that_stay else other
            for other in waiting
        ]
        yield [*blocks[:index], back, *blocks[index:]]


def obeying_order(specs: Sequence[BlockSpec]) -> Sequence[str] | None:
    """The order nearest this one that keeps their pins, `after` and pairs, if there is any."""
    places = {spec.id: place for place, spec in enumerate(specs, 1)}
    if all(
        spec.pin in (None, place)
        and places.get(spec.follows or "", place - 1) == place - 1
        and all(places.get(other, 0) < place for other in spec.after)
        for place, spec in enumerate(specs, 1)
    ):
        return list(places)
    blocks = (
        Block(
            spec.id,
            _NO_WORK,
            after=tuple(filter(places.__contains__, spec.after)),
            pin=spec.pin,
            follows=leader_of(spec, places, ()),
        )
        for spec in specs
    )
    try:
        return nearest_feasible(Problem(tuple(blocks)))
    except ProblemError:
        return None
