"""What it means for a block to be late, and by how much.

A block is late if it completes after its wanted-by date. A forecast is judged by its expected value.
The date guard is more lenient with a block that is not urgent, and counts from its latest date.
"""

from typing import Any, NamedTuple

from line_model.block import Block
from line_model.fuzzy import DueDate, Triangle
from line_model.overlap import CRISP_WIDTH

_ROUNDING = 1e-3  # minutes; a time that has been through a calendar and a message can be out by this much


def minutes_late(completion: float, wanted_by: float) -> float:
    """The lateness to tell a user, from two times in minutes. It is 0 for a block that is on time."""
    return _beyond_rounding(completion - wanted_by)


def clock_minutes_late(completion: float, wanted_by: float) -> float:
    """The same from two instants, which are in seconds."""
    return _beyond_rounding((completion - wanted_by) / 60)


def expected_minutes_late(completion: Triangle, due: DueDate | None) -> float:
    """The same for a fuzzy completion. A block with no due date is never late."""
    return minutes_late(completion.expected, due.wanted_by) if due else 0.0


def meets(completions: Any, date: Any) -> Any:
    """Whether a sampled completion is no later than the date. An array gives an answer for each run."""
    return completions <= date + CRISP_WIDTH


class GuardLateness(NamedTuple):
    """The two figures that the date guard bounds, in minutes."""

    urgent: float
    """The sum over the urgent blocks."""
    worst: float
    """The largest among the other blocks."""


def guard_date(block: Block) -> float | None:
    """The date from which the date guard counts this block's lateness."""
    if block.due is None:
        return None
    return block.due.wanted_by if block.urgent else block.due.latest


def guard_lateness(blocks: list[Block], completions: list[Triangle]) -> GuardLateness:
    """How late these blocks are if they complete at these times."""
    overruns = [
        (block.urgent, max(0.0, completion.expected - date))
        for block, completion in zip(blocks, completions, strict=True)
        if (date := guard_date(block)) is not None
    ]
    return GuardLateness(
        urgent=sum((minutes for urgent, minutes in overruns if urgent), 0.0),
        worst=max((minutes for urgent, minutes in overruns if not urgent), default=0.0),
    )


def _beyond_rounding(minutes: float) -> float:
    return minutes if minutes > _ROUNDING else 0.0
