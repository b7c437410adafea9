"""The timetable of a line with no buffers (the paper's equations 5 to 9)."""

from collections.abc import Sequence
from dataclasses import dataclass

from line_model.block import Block
from line_model.fuzzy import Triangle
from line_model.problem import Problem


@dataclass(frozen=True)
class BlockTimes:
    """When a block starts each station, and when it leaves the last, in minutes."""

    id: str
    starts: tuple[Triangle, ...]
    completion: Triangle


def timetable(problem: Problem, sequence: Sequence[str] | None = None) -> list[BlockTimes]:
    """Time each block of a sequence (default: the present order), as early as the line allows."""
    blocks = [problem.blocks[number] for number in problem.order_of(sequence)]
    # Sum and maximum act on each component alone, so this is three crisp timetables.
    lows, likelies, highs = (_crisp_timetable(problem, blocks, component) for component in range(3))
    rows = []
    for block, low, likely, high in zip(blocks, lows, likelies, highs, strict=True):
        *starts, completion = map(Triangle, low, likely, high)
        rows.append(BlockTimes(block.id, tuple(starts), completion))
    return rows


def _crisp_timetable(problem: Problem, blocks: list[Block], component: int) -> list[list[float]]:
    """For each block, when it enters the line and then when it leaves each station."""
    free_at = [float(time[component]) for time in problem.free_at]
    rows = []
    for block in blocks:
        now = free_at[0] if block.release is None else max(free_at[0], float(block.release))
        row = [now]
        for time, next_free_at in zip(block.times, free_at[1:], strict=False):
            now += time[component]
            if now < next_free_at:
                now = next_free_at
            row.append(now)
        row.append(now + block.times[-1][component])
        rows.append(row)
        free_at = row[1:]
    return rows
