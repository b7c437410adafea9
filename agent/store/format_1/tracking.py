"""Where the blocks are, worked out from their passages and the rule that none overtakes another."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from agent.store.format_1.passage import Passage, step_of

BUILT_BLOCKS_KEPT = 64


class Position(NamedTuple):
    """`since` is when the block entered the station, or the earliest time that it must have been there."""

    passage: Passage
    station: int
    since: float
    finished: bool


@dataclass(slots=True)
class Tracker:
    """The blocks on the line and the last few built, the furthest ahead first."""

    stations: int
    passages: list[Passage] = field(default_factory=list)
    retired: int = 0
    moves_reported: bool = False
    exits_reported: bool = False

    def find(self, block_id: str) -> Passage | None:
        for passage in reversed(self.passages):
            if passage.block.id == block_id:
                return passage
        return None

    def add(self, passage: Passage, step: int, at: float) -> None:
        """Place a block that is seen for the first time.

        Seen past the newest block, it either was ahead all along or has pushed that block on unseen.
        For planned blocks `leads` decides which. With an unknown block, the guess is that nothing moved.
        """
        passage.mark(step, at)
        index = len(self.passages)
        for position in reversed(self.positions()):
            one_is_unknown = passage.block.unknown or position.passage.block.unknown
            if position.station >= passage.reported_station or not one_is_unknown:
                break
            index -= 1
        self.passages.insert(index, passage)
        self.observe(passage, step, at)

    def observe(self, passage: Passage, step: int, at: float) -> None:
        passage.mark(step, at)
        self.moves_reported |= step > 0 and step % 2 == 0
        self.exits_reported |= step == step_of(self.stations, "left")
        self._restore_order(passage)

    def retire(self) -> list[str]:
        """Forget the oldest built blocks, and return their ids."""
        surplus = max(0, len(self.passages) - self.stations - BUILT_BLOCKS_KEPT)
        gone = [passage.block.id for passage in self.passages[:surplus]]
        del self.passages[:surplus]
        self.retired += surplus
        return gone

    def positions(self) -> list[Position]:
        found = self.reported_positions()
        return self._moved_on(found) if self.reports_only_finishing() else found

    def reported_positions(self) -> list[Position]:
        """The blocks on the line, the furthest ahead first. Entering a station pushes the block before on."""
        found: list[Position] = []
        station, since = 0, 0.0
        for passage in reversed(self.passages):
            station = max(station + 1, passage.reported_station)
            if station > self.stations:
                break
            entered = passage.reached_by(step_of(station, "entered"))
            since = since if entered is None else entered
            finished = passage.time_of(step_of(station, "finished")) is not None
            if finished and station == self.stations and not self.exits_reported:
                break  # nothing blocks the last station, and this line does not say when a block is taken off
            found.append(Position(passage, station, since, finished))
        found.reverse()
        return found

    def reports_only_finishing(self) -> bool:
        """A block has finished at two stations in a row, and no move between stations was ever reported."""
        return not self.moves_reported and any(
            None not in pair for passage in self.passages for pair in pairwise(passage.marks[1::2])
        )

    def _moved_on(self, positions: list[Position]) -> list[Position]:
        """Take each finished block to have moved as soon as the next station was empty."""
        moved: list[Position] = []
        ahead, freed_at = self.stations + 2, 0.0
        for passage, station, since, finished in positions:
            if finished and station + 1 < ahead:
                done_at = passage.time_of(step_of(station, "finished")) or since
                since = max(done_at, freed_at) if station + 2 == ahead else done_at
                station, finished = station + 1, False
            ahead, freed_at = station, since
            if station <= self.stations:
                moved.append(Position(passage, station, since, finished))
        return moved

    def _restore_order(self, changed: Passage) -> None:
        """Sort the stretch of the line in which the changed block's reports contradict the order."""
        index = next(i for i in reversed(range(len(self.passages))) if self.passages[i] is changed)
        first = next((i for i in range(index) if changed.leads(self.passages[i])), index)
        behind = reversed(range(index + 1, len(self.passages)))
        last = next((i for i in behind if self.passages[i].leads(changed)), index)
        if first < last:
            self.passages[first : last + 1] = _in_reported_order(self.passages[first : last + 1])


def _in_reported_order(passages: list[Passage]) -> list[Passage]:
    """A stable topological sort. If bad clocks make a cycle, the block with the fewest leaders goes first."""
    leaders = {
        index: {i for i, other in enumerate(passages) if i != index and other.leads(passage)}
        for index, passage in enumerate(passages)
    }
    ordered = []
    while leaders:
        index = min(leaders, key=lambda candidate: len(leaders[candidate]))
        del leaders[index]
        for others in leaders.values():
            others.discard(index)
        ordered.append(passages[index])
    return ordered
