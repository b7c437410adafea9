"""Where a forecast starts from: the stations and the blocks on them, at minute 0."""

from typing import NamedTuple

from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.layout import LineLayout
from line_model.problem import Problem


class Underway(NamedTuple):
    """A block on a station, which is counted from 0. `worked` is None once its work there is finished."""

    block: Block
    station: int
    worked: float | None


class Outset(NamedTuple):
    """`usable_at` is when each station can next work, and `underway` has the block furthest ahead first."""

    layout: LineLayout
    usable_at: tuple[Triangle, ...]
    underway: tuple[Underway, ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> "Outset":
        """For a problem that says only when its stations come free."""
        return cls(problem.layout, problem.free_at)
