"""What is to be sequenced: the waiting blocks, and the line that they will enter."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from line_model.block import Block, check_block, check_triangles
from line_model.errors import ProblemError
from line_model.fuzzy import Triangle
from line_model.layout import LineLayout
from line_model.precedence import Rules, list_ids, rules_of


@dataclass(frozen=True)
class Problem:
    """Blocks in their present order. Raises ProblemError if invalid, so every Problem has a plan.

    `station_free_at` is when each station comes free, in minutes; empty means all at 0.
    `stations` are optional names.
    """

    blocks: tuple[Block, ...]
    station_free_at: tuple[Triangle, ...] = ()
    stations: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.blocks and self.station_count == 0:
            raise ProblemError(f"block {self.blocks[0].id}: times must cover at least one station")
        if self.station_free_at:
            check_triangles(self.station_free_at, self.station_count, "station_free_at")
        for block in self.blocks:
            check_block(block, self.station_count)
        if repeated := _repeated(block.id for block in self.blocks):
            raise ProblemError(f"block ids are repeated: {list_ids(repeated)}")
        _ = self.rules

    @cached_property
    def station_count(self) -> int:
        """The length of the line."""
        return len(self.stations or self.station_free_at or (self.blocks[0].times if self.blocks else ()))

    @cached_property
    def layout(self) -> LineLayout:
        """The shape of the line."""
        return LineLayout(self.station_count, self.stations)

    @cached_property
    def free_at(self) -> tuple[Triangle, ...]:
        """`station_free_at`, with the default filled in."""
        return self.station_free_at or (Triangle.crisp(0.0),) * self.station_count

    @cached_property
    def rules(self) -> Rules:
        """The pins and precedences, by block number."""
        return rules_of(self.blocks)

    @cached_property
    def is_makespan_only(self) -> bool:
        """Whether there is nothing to weigh but makespan, and nothing to keep to."""
        return not self.rules.any and all(
            block.due is None
            and block.reference_starts is None
            and (block.release is None or block.release <= self.free_at[0].low)
            for block in self.blocks
        )

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each id's place in `blocks`."""
        return {block.id: number for number, block in enumerate(self.blocks)}

    def order_of(self, sequence: Sequence[str] | None) -> list[int]:
        """The block numbers of a sequence that names every block once. None is the present order."""
        if sequence is None:
            return list(range(len(self.blocks)))
        named = set(sequence)
        if len(sequence) != len(self.blocks) or named != self.numbers.keys():
            faults = {
                "unknown": [name for name in sequence if name not in self.numbers],
                "repeated": _repeated(sequence),
                "missing": [name for name in self.numbers if name not in named],
            }
            found = "; ".join(f"{fault}: {list_ids(ids)}" for fault, ids in faults.items() if ids)
            raise ProblemError(f"a sequence must name every block once ({found})")
        return [self.numbers[name] for name in sequence]

    def sequence_of(self, order: Iterable[int]) -> tuple[str, ...]:
        """The ids of these block numbers."""
        return tuple(self.blocks[number].id for number in order)


def _repeated(ids: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(ids).items() if count > 1]
