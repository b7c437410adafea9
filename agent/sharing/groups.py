"""The blocks that must go to one line together, and the lines that can take them.

An agent knows only its own line, so it can keep `follows` and `after` only among its own blocks.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from agent.errors import InputError
from agent.files.account import some_of
from agent.sharing.order import Payload
from agent.sharing.survey import Survey


class Group(NamedTuple):
    blocks: tuple[str, ...]
    lines: tuple[str, ...]


def groups_to_place(survey: Survey) -> list[Group]:
    """In the planner's order. Raises InputError if no line can take one of them."""
    return [Group(blocks, _lines_for(blocks, survey)) for blocks in _tied_together(survey)]


def blocks_for(line: str, share: Sequence[str], survey: Survey) -> list[Payload]:
    """The share as the line's agent takes it. A rule is dropped once its block is past waiting elsewhere."""
    own = set(share)

    def is_here(other: str) -> bool:
        return other in own or any(name == line and each.where for name, each in survey.locations(other)[:1])

    def sendable(block: Payload) -> Payload:
        rules = {
            "after": list(filter(is_here, block.get("after", ()))),
            "follows": next(filter(is_here, filter(None, [block.get("follows")])), None),
        }
        return {name: value for name, value in (block | rules).items() if value or name not in rules}

    return [sendable(survey.order.lines[line].blocks[name]) for name in share]


def _tied_together(survey: Survey) -> list[tuple[str, ...]]:
    unplaced = survey.unplaced
    group_of = {name: [name] for name in unplaced}
    for name in unplaced:
        for other in filter(group_of.__contains__, survey.order.predecessors(name)):
            small, large = sorted((group_of[name], group_of[other]), key=len)
            if small is not large:
                large += small
                group_of.update(dict.fromkeys(small, large))
    groups: dict[str, list[str]] = {}
    for name in unplaced:
        groups.setdefault(group_of[name][0], []).append(name)
    return list(map(tuple, groups.values()))


def _lines_for(blocks: Sequence[str], survey: Survey) -> tuple[str, ...]:
    group = set(blocks)
    limits = [limit for name in blocks for limit in _limits(name, group, survey)]
    lines = tuple(line for line in survey.order.lines if all(line in allowed for allowed, _ in limits))
    if not lines:
        tied = ", which follows or after keep on one line" * (len(blocks) > 1)
        reasons = some_of([why for _, why in limits])
        raise InputError(f"no line can take {some_of(list(map(repr, blocks)))}{tied}: {reasons}")
    return lines


def _limits(name: str, group: set[str], survey: Survey) -> Iterator[tuple[Sequence[str], str]]:
    """Each set of lines to which the block is held, and why."""
    order = survey.order
    if allowed := order.allowed[name]:
        yield allowed, f"{name!r} is only for line {' or '.join(map(repr, allowed))}"
    for line, location in survey.locations(name):
        if location.where == "unordered":
            yield [line], f"{name!r} has been seen on line {line!r}"
    for other in order.predecessors(name):
        if other in group:
            continue
        if not survey.locations(other):
            raise InputError(
                f"block {name!r} is to come after {other!r}, which is in no order of these lines"
            )
        line, location = survey.locations(other)[0]
        if location.where == "waiting" or (location.where and other == order.block(name).get("follows")):
            yield [line], f"{name!r} is to come after {other!r}, which is on line {line!r}"
