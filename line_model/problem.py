"""What is to be sequenced: the waiting blocks, and the line that they will enter."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

from line_model.assignment.eligibility import eligible_lines, links_of
from line_model.block import Block, check_block, check_name
from line_model.errors import ProblemError
from line_model.fuzzy import Triangle
from line_model.layout import LineLayout, check_buffers
from line_model.line import Line, check_state
from line_model.precedence import Rules, list_ids, rules_of
from line_model.rules.ordering import some_order
from line_model.spacing import Loaded, Spacing, check_spacing


@dataclass(frozen=True)
class Problem:
    """Blocks in their present order. Raises ProblemError if invalid, so every Problem has a plan.

    `station_free_at` is when each station comes free, in minutes; empty means all at 0.
    `stations` are optional names. `buffers` counts the places after each station but the last.
    `buffer_free_at` has, for each of those gaps, the times at which the blocks now bound for it will have
    left it: earliest first, and at most one a place. `loaded` are the blocks that entered last, oldest first.
    `spacing` counts them, and a block that follows the last of them must enter first.
    With parallel `lines`, each has its own `station_free_at`, `buffer_free_at` and `loaded`, and one
    that has no times of its own takes the problem's.
    """

    blocks: tuple[Block, ...]
    station_free_at: tuple[Triangle, ...] = ()
    stations: tuple[str, ...] = ()
    buffers: tuple[int, ...] = ()
    buffer_free_at: tuple[tuple[Triangle, ...], ...] = ()
    spacing: tuple[Spacing, ...] = ()
    loaded: tuple[Loaded, ...] = ()
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        if self.blocks and self.station_count == 0:
            raise ProblemError(f"block {self.blocks[0].id}: times must cover at least one station")
        check_buffers(self.layout)
        check_state(Line("", self.station_free_at, self.buffer_free_at, self.loaded), self.layout)
        check_spacing(self.spacing)
        for block in self.blocks:
            check_block(block, self.station_count)
        if repeated := _repeated(block.id for block in self.blocks):
            raise ProblemError(f"block ids are repeated: {list_ids(repeated)}")
        self._check_lines()
        if self.lines:
            _ = self.feasible_orders
        elif self.rules.has_sequence_rules:
            _ = self.feasible_order

    def _check_lines(self) -> None:
        for line in self.lines:
            if not isinstance(line, Line):
                raise ProblemError(f"lines must hold a Line for each line, not {line!r}")
            check_name(line.name, "a line's name")
            check_state(line, self.layout)
        names = [line.name for line in self.lines]
        if repeated := _repeated(names):
            raise ProblemError(f"line names are repeated: {list_ids(repeated)}")
        if self.loaded and len(names) > 1:
            raise ProblemError("with parallel lines, loaded must be given for each line, not for the problem")
        for block in self.blocks:
            if isinstance(block.lines, str):
                raise ProblemError(f"block {block.id}: lines must be a tuple of names, not {block.lines!r}")
            if names and (unknown := [name for name in block.lines if name not in names]):
                raise ProblemError(f"block {block.id}: lines names unknown lines: {list_ids(unknown)}")

    @cached_property
    def station_count(self) -> int:
        """The length of the line."""
        if told := self.stations or self.station_free_at or (self.blocks[0].times if self.blocks else ()):
            return len(told)
        states = (len(line.station_free_at) for line in self.lines if isinstance(line, Line))
        return max(states, default=0) or (len(self.buffers) + 1 if self.buffers else 0)

    @cached_property
    def layout(self) -> LineLayout:
        """The shape of the line."""
        return LineLayout(self.station_count, self.stations, tuple(self.buffers))

    @cached_property
    def free_at(self) -> tuple[Triangle, ...]:
        """`station_free_at`, with the default filled in. A station is busy until its buffer is empty."""
        free_at = list(self.station_free_at or (Triangle.crisp(0.0),) * self.station_count)
        for station, times in enumerate(self.buffer_free_at, start=1):
            free_at[station] = reduce(Triangle.maximum, times, free_at[station])
        return tuple(free_at)

    @cached_property
    def rules(self) -> Rules:
        """The pins, precedences, pairs and spacing, by block number.

        With parallel lines it has no pins or spacing, which apply only once a block has its line.
        """
        return links_of(self) if self.lines else rules_of(self.blocks, self.spacing, self.loaded)

    @cached_property
    def line_numbers(self) -> dict[str, int]:
        """Each name's place in `lines`."""
        return {line.name: number for number, line in enumerate(self.lines)}

    @cached_property
    def single_lines(self) -> tuple["Problem", ...]:
        """Each of `lines` as a problem of its own, with its state and no blocks."""
        return tuple(map(self._single_line, self.lines))

    def on_line(self, name: str) -> "Problem":
        """The one of `single_lines` with that name."""
        return self.single_lines[self.line_numbers[name]]

    def _single_line(self, line: Line) -> "Problem":
        state = line if line.station_free_at or line.buffer_free_at else self
        return replace(
            self,
            blocks=(),
            station_free_at=state.station_free_at or (Triangle.crisp(0.0),) * self.station_count,
            buffer_free_at=state.buffer_free_at,
            loaded=line.loaded or self.loaded,
            lines=(),
        )

    @cached_property
    def eligible(self) -> list[tuple[int, ...]]:
        """For each block, the numbers of the lines that may take it together with the rest of its pair."""
        return eligible_lines(self)

    @cached_property
    def feasible_order(self) -> list[int]:
        """With one line, some order that keeps every rule, as block numbers."""
        return some_order(self.blocks, self.rules)

    @cached_property
    def feasible_orders(self) -> list[list[int]]:
        """With parallel lines, some plan that keeps every rule: the numbers of each line's blocks."""
        from line_model.constraints import some_feasible_orders  # it makes a Problem of each line

        return some_feasible_orders(self)

    @cached_property
    def is_makespan_only(self) -> bool:
        """Whether there is nothing to weigh but makespan, and nothing to keep to.

        The makespan search for parallel lines keeps every rule but `after`.
        """
        is_ruled = any(block.after for block in self.blocks) if self.lines else self.rules.any
        first_free = min(
            (time.low for line in self.single_lines or [self] for time in line.free_at[:1]), default=0
        )
        return not is_ruled and all(
            block.due is None
            and block.reference_starts is None
            and (block.release is None or block.release <= first_free)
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
