"""A simulated flow line. It knows nothing of the agent. Times are minutes."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Happening(NamedTuple):
    minute: float
    station: int
    event: str
    block: str


@dataclass
class Occupant:
    block: str
    durations: Sequence[float]
    done_at: float
    finished: bool = False


class Plant:
    def __init__(self, stations: int, buffers: Sequence[int] = ()) -> None:
        """`buffers` counts the places after each station but the last."""
        self._places = [0, *(buffers or [0] * (stations - 1))]
        self.queues: list[deque[Occupant]] = [deque() for _ in range(stations)]
        """The blocks in the buffer before each station, the next to leave first."""
        self.minute = 0.0
        self.occupants: list[Occupant | None] = [None] * stations
        self.entered: list[str] = []
        self.completed: dict[str, float] = {}

    @property
    def can_load(self) -> bool:
        return self.occupants[0] is None

    def load(self, block: str, durations: Sequence[float]) -> Happening:
        assert self.can_load
        self.occupants[0] = Occupant(block, durations, self.done_at(0, durations[0]))
        self.entered.append(block)
        return Happening(self.minute, 1, "entered", block)

    def done_at(self, index: int, work: float) -> float:
        """When work that a station starts now will be done."""
        return self.minute + work

    def next_finish(self) -> float:
        return min((each.done_at for each in self.occupants if each and not each.finished), default=math.inf)

    def run_to(self, minute: float) -> list[Happening]:
        """Go on to a minute no later than `next_finish`, and move every block that can move."""
        self.minute = minute
        happenings = []
        for index in reversed(range(len(self.occupants))):
            occupant = self.occupants[index]
            if occupant is None or occupant.done_at > minute:
                continue
            if not occupant.finished:
                occupant.finished = True
                happenings.append(Happening(minute, index + 1, "finished", occupant.block))
            happenings += self._pass_on(index, occupant)
            happenings += self._take_next(index)
        return happenings

    def _pass_on(self, index: int, occupant: Occupant) -> list[Happening]:
        left = Happening(self.minute, index + 1, "left", occupant.block)
        if index + 1 == len(self.occupants):
            self.occupants[index] = None
            self.completed[occupant.block] = self.minute
            return [left]
        if self.occupants[index + 1] and len(self.queues[index + 1]) == self._places[index + 1]:
            return []
        self.occupants[index] = None
        self.queues[index + 1].append(occupant)
        return [left, *self._take_next(index + 1)]

    def _take_next(self, index: int) -> list[Happening]:
        if self.occupants[index] or not self.queues[index]:
            return []
        occupant = self.occupants[index] = self.queues[index].popleft()
        occupant.done_at, occupant.finished = self.done_at(index, occupant.durations[index]), False
        return [Happening(self.minute, index + 1, "entered", occupant.block)]
