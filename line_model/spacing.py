"""The spacing rule, and the blocks already loaded that it counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from line_model.block import check_name
from line_model.errors import ProblemError


@dataclass(frozen=True)
class Spacing:
    """No run of `in_any` blocks may hold more than `at_most` of this `kind`."""

    kind: str
    at_most: int
    in_any: int

    def __str__(self) -> str:
        return f"at most {self.at_most} {self.kind} in any {self.in_any}"


@dataclass(frozen=True)
class Loaded:
    """A block that has entered the line, as far as the sequence rules need to know it."""

    id: str
    kind: str | None = None


def crowded_runs(rule: Spacing, kinds: Sequence[str | None], loaded: int = 0) -> Iterator[list[int]]:
    """For each block that comes too soon, its index, after those of the blocks that it is too close to.

    The first `loaded` of the `kinds` have entered already. They count, but are never at fault.
    """
    places = [place for place, kind in enumerate(kinds) if kind == rule.kind]
    for nth in range(rule.at_most, len(places)):
        if places[nth] >= loaded and places[nth] - places[nth - rule.at_most] < rule.in_any:
            yield places[nth - rule.at_most : nth + 1]


def check_spacing(rules: Sequence[Spacing]) -> None:
    """Raise ProblemError unless each rule makes sense on its own."""
    for number, rule in enumerate(rules, start=1):
        name = f"spacing rule {number}"
        if not isinstance(rule, Spacing):
            raise ProblemError(f"{name} must be a Spacing, not {rule!r}")
        check_name(rule.kind, f"{name}: kind")
        for field, count in ("at_most", rule.at_most), ("in_any", rule.in_any):
            if type(count) is not int or count < 1:
                raise ProblemError(f"{name}: {field} must be a whole number from 1 up, not {count!r}")


def check_loaded(loaded: Sequence[Loaded], name: str) -> None:
    """Raise ProblemError unless each has an id, and a kind or None."""
    for block in loaded:
        if not isinstance(block, Loaded):
            raise ProblemError(f"{name} must hold Loaded blocks, not {block!r}")
        check_name(block.id, f"{name}: a block id")
        if block.kind is not None:
            check_name(block.kind, f"{name}: the kind of block {block.id}")
