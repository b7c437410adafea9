"""One block's way down the line, as far as it has been reported.

The way is a row of steps: 0 is entering station 1, 1 is finishing there, 2 is leaving it, which is
also entering station 2, and so on. A report marks one step, and the earliest time for a step wins.
So the marks do not depend on the order or the number of times that reports arrive.
"""

import math
from dataclasses import dataclass, field

from agent.line.entries import BlockSpec

_STEP_OFFSETS = {"entered": -2, "finished": -1, "left": 0}


def step_of(station: int, event: str) -> int:
    return 2 * station + _STEP_OFFSETS[event]


@dataclass(slots=True)
class Passage:
    """`skipped` holds the first few blocks that were planned before this one but had not been seen."""

    block: BlockSpec
    skipped: tuple[str, ...] = ()
    marks: list[float | None] = field(default_factory=list)
    first_mark: float = 0.0
    last_mark: float = 0.0

    @property
    def reported_station(self) -> int:
        """The furthest station that the block's own reports put it on."""
        return (len(self.marks) + 1) // 2

    def time_of(self, step: int) -> float | None:
        return self.marks[step] if step < len(self.marks) else None

    def reached_by(self, step: int) -> float | None:
        """The earliest report of this step or a later one."""
        return min((mark for mark in self.marks[step:] if mark is not None), default=None)

    def is_news(self, step: int, at: float) -> bool:
        known = self.time_of(step)
        return known is None or at < known

    def mark(self, step: int, at: float) -> None:
        if self.is_news(step, at):
            self.marks += [None] * (step + 1 - len(self.marks))
            self.marks[step] = at
            times = [mark for mark in self.marks if mark is not None]
            self.first_mark, self.last_mark = min(times), max(times)

    def leads(self, other: "Passage") -> bool:
        """Whether this block is known to be ahead. Steps vote, so that one bad clock is outvoted.

        If the times do not tell, a block that was planned first and is reported further on is ahead.
        """
        planned_first = self.block.id in other.skipped
        if self.first_mark > other.last_mark and not planned_first:
            return False
        margin = self._votes_over(other) - other._votes_over(self)
        return margin > 0 or (
            margin == 0 and planned_first and self.reported_station > other.reported_station
        )

    def _votes_over(self, other: "Passage") -> int:
        """Weigh the steps that this block passed before the other. A later step weighs more."""
        votes, mine, theirs = 0, math.inf, math.inf
        for step in reversed(range(max(len(self.marks), len(other.marks)))):
            my_mark, their_mark = self.time_of(step), other.time_of(step)
            if my_mark is not None:
                mine = min(mine, my_mark)
            if their_mark is not None and their_mark <= theirs:
                theirs = their_mark
                # A mark that the block's own later steps belie came from a fast clock, so a tie is a lead.
                if mine < theirs or (mine == theirs and my_mark is not None and my_mark > mine):
                    votes += step + 1
        return votes
