"""Blocks that left the line while nobody heard. No tag changes for them, so no event would say so."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from agent.gateway.changes import memory_of
from agent.gateway.translation import TagEvent

Events = Sequence[tuple[int, TagEvent]]


class Line(NamedTuple):
    """The blocks on the line with their stations, the furthest first, and those that wait."""

    blocks: Sequence[tuple[str, int]]
    waiting: Collection[str]


class UnseenExits:
    """Gives the last station's `left` for such a block, and takes it back if the block turns up after all."""

    def __init__(self, stations: int) -> None:
        self._last = stations
        self._presumed: dict[str, TagEvent] = {}

    def find(self, line: Line, coming: Events, watched: Collection[int], memory: Mapping[str, Any]) -> Events:
        """`line` is as it was before the `coming` events, and `memory` as it is after them.

        `watched` are the stations whose block is known for sure.
        """
        self._presumed = dict(list(self._presumed.items())[-2 * self._last :])
        moving = {event.block for _, event in coming if event.event == "entered"}
        exits = []
        for block in self._gone(line, watched, memory):
            if block in moving:
                break
            self._presumed[block] = TagEvent.model_construct(
                event="left", block=block, time=coming[0][1].time
            )
            exits.append((self._last, self._presumed[block]))
        return exits

    def withdrawals(self, station: int, event: TagEvent) -> Events:
        """The block was only between two stations, or a PLC that was starting up showed no blocks."""
        if (exit_event := self._presumed.get(event.block or "")) is None:
            return []
        is_later = exit_event.time is None or event.time is None or event.time >= exit_event.time
        if not (event.undone or (event.event == "entered" and station > 1 and is_later)):
            return []
        del self._presumed[event.block or ""]
        return [(self._last, exit_event.model_copy(update={"undone": True}))]

    def _gone(self, line: Line, watched: Collection[int], memory: Mapping[str, Any]) -> Iterator[str]:
        """Blocks cannot overtake. So one has left if its station and all after it hold only later blocks."""
        for index, (block, station) in enumerate(line.blocks):
            behind = {other for other, _ in line.blocks[index + 1 :]}
            for number in range(station, self._last + 1):
                stay = memory_of(number, memory).stay
                is_later = stay is None or stay.block in behind or stay.block in line.waiting
                if number not in watched or not is_later:
                    return
            yield block
