"""Blocks that follow one another directly, gathered into chains. Blocks are numbered in the present order."""

from collections.abc import Collection, Sequence

from line_model.block import Block
from line_model.errors import ProblemError


def leaders_of(blocks: Sequence[Block], loaded: Collection[str]) -> dict[int, int]:
    """The waiting block that each follower follows. Raises ProblemError if that cannot be."""
    number = {block.id: index for index, block in enumerate(blocks)}
    follower: dict[str, str] = {}
    for block in blocks:
        if block.follows is None:
            continue
        if block.follows not in number and block.follows not in loaded:
            raise ProblemError(f"block {block.id}: follows names an unknown block: {block.follows}")
        if (rival := follower.setdefault(block.follows, block.id)) != block.id:
            raise ProblemError(f"blocks {rival} and {block.id} both follow block {block.follows}")
    return {number[behind]: number[ahead] for ahead, behind in follower.items() if ahead in number}


def chains_of(blocks: Sequence[Block], leaders: dict[int, int]) -> list[tuple[int, ...]]:
    """Every block, in runs that enter without a break. A block with no partner is a chain of one."""
    follower = {leader: block for block, leader in leaders.items()}
    chains = [_chain_from(head, follower) for head in range(len(blocks)) if head not in leaders]
    if circling := leaders.keys() - {block for chain in chains for block in chain}:
        ring = _chain_from(min(circling), leaders)
        cycle = " follows ".join(blocks[block].id for block in (*ring, ring[0]))
        raise ProblemError(f"the pairs form a cycle: {cycle}")
    return chains


def _chain_from(head: int, links: dict[int, int]) -> tuple[int, ...]:
    chain = [head]
    while (linked := links.get(chain[-1], head)) != head:
        chain.append(linked)
    return tuple(chain)
