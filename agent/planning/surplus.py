"""The blocks that spacing leaves no room for, once others have been cancelled or loaded out of turn."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from line_model import Block, Problem, ProblemError, Spacing


def surplus_of(blocks: Sequence[Block], line: Problem) -> list[str]:
    """The fewest blocks without which the rest can be spaced, in their present order.

    They are taken from the end of that order, urgent ones last of all, and a pair goes whole.
    """
    plain = [replace(block, pin=None, after=()) for block in blocks]
    if _fits(plain, line, line.spacing) or not _fits(plain, line, ()):
        return []
    crowded = {rule.kind for rule in line.spacing if not _fits(plain, line, (rule,))}
    rules = replace(line, blocks=tuple(plain), spacing=()).rules
    free = (
        [plain[number] for number in each] for each in rules.chains if each[0] not in rules.pinned_at.values()
    )
    runs = sorted(
        (run for run in reversed(list(free)) if any(block.kind for block in run)),
        key=lambda run: (crowded.isdisjoint(block.kind for block in run), any(block.urgent for block in run)),
    )

    def fits_without(count: int) -> bool:
        gone = {block.id for block in chain(*runs[:count])}
        return _fits((block for block in plain if block.id not in gone), line, line.spacing)

    count = bisect_left(range(len(runs) + 1), True, key=fits_without)
    return [block.id for block in chain(*reversed(runs[:count]))] if count <= len(runs) else []


def _fits(blocks: Iterable[Block], line: Problem, spacing: tuple[Spacing, ...]) -> bool:
    try:
        replace(line, blocks=tuple(blocks), spacing=spacing)
    except ProblemError:
        return False
    return True
