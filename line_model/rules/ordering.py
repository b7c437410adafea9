"""Finding an order that keeps pairs and spacing, as well as pins and precedences.

That is as hard as car sequencing, which is NP-hard. So every search here is bounded, by steps and not by
time, which makes its answer the same on every machine.
"""

from collections.abc import Sequence

from line_model.block import Block
from line_model.precedence import Rules
from line_model.rules.backtracking import Backtracker, MostPressing, earliest_first
from line_model.rules.prefix import Prefix
from line_model.rules.refusals import check_plain_conflicts, no_order

_STEPS_TO_PROVE, _STEPS_TO_FIND, _STEPS_TO_MEND = 60_000, 150_000, 10_000
_STEPS_A_BLOCK = 4
_PATTERNS_A_STEP = 4
_RETREATS, _SHORT_RETREATS = 2_000, 40
_MOST_RESCUES = 8
_MOST_CHAINS_TO_PROVE = 200


def some_order(blocks: Sequence[Block], rules: Rules) -> list[int]:
    """Any order that keeps the rules. Raises ProblemError, naming the blocks, if it finds none."""
    check_plain_conflicts(blocks, rules)
    present = range(len(blocks))
    search, thorough = Backtracker(_STEPS_TO_PROVE + _STEPS_A_BLOCK * len(blocks)), Prefix(rules, present)
    found = search.complete(thorough, earliest_first, _SHORT_RETREATS)
    if found is None:
        if _complete_somehow(quick := _by_deadline(rules, present), _RETREATS):
            return quick.order
        if len(rules.chains) <= _MOST_CHAINS_TO_PROVE:
            _rewind(thorough, [])
            found = search.complete(thorough, earliest_first, _STEPS_TO_PROVE)
    if found is None:
        _rewind(quick, [])
        if _complete_somehow(quick, _STEPS_TO_FIND):
            return quick.order
    if not found:
        raise no_order(blocks, rules, is_proved=found is not None)
    return thorough.order


def nearest_order(rules: Rules, wanted: Sequence[int], allowed: list[int]) -> list[int]:
    """The order in which each position takes the earliest wanted chain that leaves the rest a way to fit.

    Where that way is too hard to see, a stretch is filled in whatever order fits. `allowed` is one that does.
    """
    search, prefix = Backtracker(_STEPS_TO_MEND + _STEPS_A_BLOCK * len(wanted)), Prefix(rules, wanted)
    rescue, rescues = None, 0
    while not search.complete(prefix, earliest_first, _RETREATS):
        rescue, rescues = rescue or _by_deadline(rules, wanted), rescues + 1
        if rescues > _MOST_RESCUES or not _rescue(rescue, search.furthest):
            return allowed
        allowed = list(rescue.order)
        if search.steps <= 0:
            return allowed
        _rewind(prefix, rescue.heads[: len(search.furthest) + 1])
    return prefix.order


def _rescue(prefix: Prefix, furthest: list[int]) -> bool:
    """Make a whole order that keeps as many of these chains as it can."""
    dropped = 4
    while True:
        _rewind(prefix, furthest[: max(len(furthest) - dropped, 0)])
        if (is_whole := _complete_somehow(prefix, _RETREATS // 4)) or dropped >= len(furthest):
            return is_whole
        dropped *= 3


def _complete_somehow(prefix: Prefix, steps: int) -> bool:
    """Try to make the prefix whole by many short searches, each from some way behind the last one's dead end.

    A step counts for more if it has many patterns to choose from.
    """
    choices, given = MostPressing(prefix), len(prefix.heads)
    cost = 1 + len(prefix.ready) // _PATTERNS_A_STEP
    search = Backtracker(steps // cost + _STEPS_A_BLOCK * prefix.left)
    reached, retreats = 0, _SHORT_RETREATS
    while not search.complete(prefix, choices, retreats) and search.steps > 0:
        _rewind(prefix, search.furthest)
        retreats = _SHORT_RETREATS if len(prefix.order) > reached else retreats + _SHORT_RETREATS // 4
        reached = max(reached, len(prefix.order))
        _rewind(prefix, search.furthest[: max(len(search.furthest) - choices.learn(prefix), given)])
        search.dead_ends.clear()
    return not prefix.left


def _by_deadline(rules: Rules, wanted: Sequence[int]) -> Prefix:
    """An empty prefix that offers first the chains that a pin or a long line of successors needs early."""
    length = {chain[0]: len(chain) for chain in rules.chains}
    return Prefix(rules, sorted(wanted, key=lambda block: rules.last[block] + length.get(block, 1)))


def _rewind(prefix: Prefix, heads: list[int]) -> None:
    """Make the prefix hold just these chains."""
    shared = 0
    while shared < min(len(heads), len(prefix.heads)) and heads[shared] == prefix.heads[shared]:
        shared += 1
    while len(prefix.heads) > shared:
        prefix.pop()
    for head in heads[shared:]:
        prefix.push(head)
