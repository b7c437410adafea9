"""Saying why no order keeps the pairs and spacing, with the blocks that are to blame."""

from collections.abc import Collection, Iterable, Sequence

from line_model.block import Block
from line_model.errors import ProblemError
from line_model.precedence import Quota, Rules, chains_in_turn, describe_blocks, list_ids
from line_model.rules.room import positions_needed


def check_plain_conflicts(blocks: Sequence[Block], rules: Rules) -> None:
    """Raise ProblemError for a conflict that takes no search to find."""
    if rules.leaders and any(block.after for block in blocks):
        chains_in_turn(blocks, rules)
    for quota in rules.spacing:
        for chain in rules.chains:
            if len(chain) > quota.at_most and (run := _crowded(quota, enumerate(chain))):
                names = list_ids([blocks[block].id for block in run])
                raise ProblemError(
                    f"blocks {names} are in one pair or chain, which breaks the rule of {quota.rule}"
                )
        if run := _crowded(quota, sorted(rules.pinned_at.items()), quota.loaded):
            counting = ", counting the loaded blocks" if len(run) <= quota.at_most else ""
            names = describe_blocks(blocks, run)
            raise ProblemError(
                f"the rule of {quota.rule} is broken by the fixed positions of blocks {names}{counting}"
            )
        if (needed := positions_needed(quota)) > len(blocks):
            behind = " behind the loaded blocks" if quota.loaded else ""
            raise ProblemError(
                f"there are too few other blocks to keep the rule of {quota.rule}{behind}: blocks "
                f"{describe_blocks(blocks, quota.blocks)} need {needed - len(blocks)} more"
            )


def no_order(blocks: Sequence[Block], rules: Rules, is_proved: bool) -> ProblemError:
    """The error for a search that found no order. It names every block that some rule is about."""
    involved = {
        "pins": set(rules.pinned_at.values()),
        "precedences": {block for block, each in enumerate(blocks) if each.after},
        "pairs": {*rules.leaders, *rules.leaders.values()},
        "spacing": {block for quota in rules.spacing for block in quota.blocks},
    }
    *others, last = (name for name, members in involved.items() if members)
    which = f"{', '.join(others)} and {last}" if others else last
    names = describe_blocks(blocks, set().union(*involved.values()))
    if is_proved:
        return ProblemError(f"no order keeps the {which} of blocks {names}")
    return ProblemError(
        f"a long search found no order that keeps the {which} of blocks {names}; "
        "if there is one, the rules leave almost no room, so loosen one"
    )


def _crowded(quota: Quota, placed: Iterable[tuple[int, int]], loaded: Collection[int] = ()) -> list[int]:
    """The first of these (position, block) that break the quota."""
    members = [(position, block) for position, block in placed if block in quota.blocks]
    positions = [*loaded, *(position for position, _ in members)]
    for nth in range(max(quota.at_most, len(loaded)), len(positions)):
        if positions[nth] - positions[nth - quota.at_most] < quota.in_any:
            return [block for _, block in members[: nth + 1 - len(loaded)][-quota.at_most - 1 :]]
    return []
