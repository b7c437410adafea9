"""Where a forecast starts from: the stations and the blocks on them, at minute 0."""

from collections.abc import Callable
from typing import Any, NamedTuple

from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.layout import LineLayout
from line_model.problem import Problem
from line_model.recurrence import BlockingLine, Time


class Underway(NamedTuple):
    """A block on a station, which is counted from 0. `worked` is None once its work there is finished."""

    block: Block
    station: int
    worked: float | None
    in_buffer: bool = False
    """It is not on that station yet, but waits in the buffer before it."""


class Outset(NamedTuple):
    """`usable_at` is when each station can next work, and `underway` has the block furthest ahead first."""

    layout: LineLayout
    usable_at: tuple[Triangle, ...]
    underway: tuple[Underway, ...] = ()
    buffer_free_at: tuple[tuple[Triangle, ...], ...] = ()
    """As in a `Problem`, for blocks that `underway` does not list."""

    @classmethod
    def of(cls, problem: Problem) -> "Outset":
        """For a problem with one line, which says only when its stations and buffers come free."""
        return cls(problem.layout, problem.free_at, buffer_free_at=problem.buffer_free_at)

    def line(
        self, crisp: Callable[[Triangle], Time], later: Callable[[Any, Any], Time]
    ) -> BlockingLine[Time]:
        """The line before the blocks under way are put through it. `crisp` makes a time of each triangle."""
        buffers = [map(crisp, times) for times in self.buffer_free_at]
        return BlockingLine(self.layout, map(crisp, self.usable_at), later, buffers)

    def expected_line(self) -> BlockingLine[float]:
        """The same at expected times."""
        return self.line(_expected, max)


def _expected(time: Triangle) -> float:
    return time.expected
