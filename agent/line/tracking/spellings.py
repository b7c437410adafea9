"""Which blocks an id can stand for, when a PLC or a scanner does not spell it as the order did."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from agent.line.tracking.passage import Passage

_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")


@lru_cache(maxsize=16_384)
def plain_spelling(block_id: str) -> str:
    """In one case, and with no zeros at the start of any number: H01-A is h1-a."""
    return _LEADING_ZEROS.sub("", block_id.casefold())


def meanings(
    read: str,
    waiting: Collection[str],
    passages: Sequence[Passage],
    missing: Sequence[Passage],
    stations: int,
    length: int,
    no_reads: Collection[str],
) -> tuple[str, ...]:
    """The blocks that fit best. There are none for a no-read, and an id that fits nothing means itself.

    A block that waits or is on the line fits better than one that is built, and the exact id better than
    another spelling. `length` is the ledger's, and `no_reads` are in lower case.
    """
    recent = passages[-length - 1 :]
    if read in waiting or any(each.block.id == read and each.station <= stations for each in recent):
        return (read,)
    if read.casefold() in no_reads:
        return ()
    plain, on_line = plain_spelling(read), (each.block.id for each in recent if each.station <= stations)
    if alike := [block_id for block_id in (*on_line, *waiting) if plain_spelling(block_id) == plain]:
        return tuple(dict.fromkeys(alike))
    built = [passage.block.id for passage in (*missing, *passages)]
    alike = [] if read in built else [block_id for block_id in built if plain_spelling(block_id) == plain]
    return tuple(alike[-1:]) or (read,)
