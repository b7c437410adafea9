"""The simple plan, which sets the bar for the date guard."""

import math

from line_model.block import Block
from line_model.constraints import nearest_feasible
from line_model.precedence import Rules
from line_model.problem import Problem


def simple_plan(problem: Problem) -> tuple[str, ...]:
    """What a foreman would do: urgent blocks first, by wanted-by date, then the rest as they stand.

    Urgent blocks without a date lead. An urgent block's partners, and the blocks that it must come after,
    come forward with it. The other rules are kept.
    """
    return nearest_feasible(problem, urgent_first(problem))


def urgent_first(problem: Problem) -> tuple[str, ...]:
    """The order of the simple plan, before it is given to any lines or mended."""
    urgent = [number for number, block in enumerate(problem.blocks) if block.urgent]
    order: dict[int, None] = {}
    end_of_chain = {block: chain[-1] for chain in problem.rules.chains for block in chain}
    for number in sorted(urgent, key=lambda number: _wanted_by(problem.blocks[number])):
        last = end_of_chain[number]
        order.update(dict.fromkeys([*_ancestors(problem.rules, last, order), last]))
    order.update(dict.fromkeys(range(len(problem.blocks))))
    return problem.sequence_of(order)


def _wanted_by(block: Block) -> float:
    return block.due.wanted_by if block.due else -math.inf


def _ancestors(rules: Rules, block: int, placed: dict[int, None]) -> list[int]:
    """Every unplaced block that must go before this one, in the present order."""
    found: set[int] = set()
    unexplored = [block]
    while unexplored:
        for earlier in rules.predecessors[unexplored.pop()]:
            if earlier not in found and earlier not in placed:
                found.add(earlier)
                unexplored.append(earlier)
    return sorted(found)
