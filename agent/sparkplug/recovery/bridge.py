"""The moves that lead from the line as it was before a gap to the line that a birth shows.

A birth changes each station's tags at one stroke. The tracker would take a block that turns up five stations
on for a misread, and would never hear of one that has left the line. So the steps between are filled in.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from agent.gateway.changes import memory_of
from agent.gateway.translation import TagEvent
from agent.gateway.wiring import Wiring
from agent.messages.inbound import EventName

Events = list[tuple[int, TagEvent]]


class Line(NamedTuple):
    """`blocks` has the station of each block on the line, the furthest first.

    `as_ordered` gives the id under which the agent knows a block that a PLC spells in its own way.
    `is_unknown` says whether an id is a real one that the agent has never met.
    """

    blocks: Mapping[str, int]
    waiting: Sequence[str]
    as_ordered: Callable[[str], str]
    is_unknown: Callable[[str], bool]


class Sight(NamedTuple):
    """The block on a `watched` station is known for sure.

    An `unheard` station was silent together with the last one, so its block can have left the line unseen.
    """

    watched: Collection[int]
    unheard: Collection[int]


class Crossing(NamedTuple):
    """`skipped` were planned before the block `last_loaded`, but are nowhere to be seen."""

    events: Events
    last_loaded: str | None
    skipped: tuple[str, ...]


class Bridge:
    """It remembers the blocks that it took to have left the line, in case they turn up after all."""

    def __init__(self, wiring: Wiring, stations: int, buffers: Sequence[int]) -> None:
        self._signals, self._last = wiring.signals, stations
        self._behind_a_buffer = {after + 1 for after, places in enumerate(buffers, 1) if places}
        self._exits: dict[str, TagEvent] = {}

    def cross(self, line: Line, coming: Events, sight: Sight, memory: Mapping[str, Any]) -> Crossing:
        """`line` is as it was before the `coming` events, and `memory` as it is after them."""
        found = [(station, event) for station, event in coming if event.after_gap]
        times = [event.time for _, event in found]
        time = None if None in times else min(each or 0.0 for each in times)
        arrivals = {
            line.as_ordered(str(event.block)): station
            for station, event in sorted(found, key=lambda each: each[0])  # an id may stay behind its block
            if event.event == "entered" and not event.resumes
        }
        gone = self._gone(line, coming, sight, memory)
        self._exits = {block: _event("left", block, time) for block in gone} or self._exits
        loaded = _loaded(line, arrivals, gone)
        events: Events = []
        for block in (*line.blocks, *loaded):
            own = [each for each in found if line.as_ordered(each[1].block or "") == block]
            way = self._way(block, line.blocks.get(block, 0), arrivals.get(block, 0), time)
            way += [(self._last, self._exits[block])] if block in gone else []
            events += _merged(own, way)
        events += [each for each in found if each not in events]
        events += [each for each in coming if not each[1].after_gap]
        planned = [block for block in loaded if block in line.waiting]
        return Crossing(events, planned[-1] if planned else None, _skipped(line.waiting, planned))

    def withdrawals(self, station: int, event: TagEvent) -> Events:
        """The block was only between two stations, or a PLC that was starting up showed no blocks."""
        if (exit_event := self._exits.get(event.block or "")) is None:
            return []
        is_later = exit_event.time is None or event.time is None or event.time >= exit_event.time
        if not (event.undone or (event.event == "entered" and station > 1 and is_later)):
            return []
        del self._exits[event.block or ""]
        return [(self._last, exit_event.model_copy(update={"undone": True}))]

    def _gone(self, line: Line, coming: Events, sight: Sight, memory: Mapping[str, Any]) -> list[str]:
        """Blocks cannot overtake. So one has left if its station and all after it hold only later blocks."""
        moving = {line.as_ordered(str(event.block)) for _, event in coming if event.event == "entered"}
        stays = {number: memory_of(number, memory).stay for number in sight.watched}
        later, gone = {*line.blocks, *line.waiting}, []
        for block, station in line.blocks.items():
            later.discard(block)
            ahead = range(station, self._last + 1)
            if block in moving or not all(number in stays for number in ahead):
                break
            if any((stay := stays[number]) and line.as_ordered(stay.block) not in later for number in ahead):
                break
            if station not in sight.unheard or self._may_wait_in_a_buffer(ahead, memory):
                break
            gone.append(block)
        return gone

    def _may_wait_in_a_buffer(self, ahead: range, memory: Mapping[str, Any]) -> bool:
        """No tag shows a buffer. A block stays in one before an empty station only if that is down."""
        empty = takewhile(lambda number: not memory_of(number, memory).stay, reversed(ahead))
        return any(number in self._behind_a_buffer and memory_of(number, memory).down for number in empty)

    def _way(self, block: str, start: int, end: int, time: float | None) -> Events:
        """From a station, or from waiting, to just before `end`. At one instant, so no work is timed."""
        return [
            (station, _event(name, block, time))
            for station in range(max(start, 1), end)
            for name in self._steps_at(station)
            if name == "left" or station > start
        ]

    def _steps_at(self, station: int) -> Iterator[EventName]:
        signals = self._signals.get(station, set())
        if "block" in signals:
            yield "entered"
            if "finished" in signals:
                yield "finished"
            yield "left"


def _loaded(line: Line, arrivals: Mapping[str, int], gone: Collection[str]) -> list[str]:
    """The blocks that have come onto the line unseen, the furthest first.

    An id that no order names is one of them only behind the known blocks. Elsewhere it may be a misread.
    """
    known = (max(at, arrivals.get(block, 0)) for block, at in line.blocks.items() if block not in gone)
    hindmost = min(known, default=math.inf)
    loaded = (
        block
        for block, station in arrivals.items()
        if block in line.waiting or (station < hindmost and line.is_unknown(block))
    )
    return sorted(loaded, key=lambda block: -arrivals[block])


def _merged(own: Events, way: Events) -> Events:
    """A block's own events and its way in line order, less the steps that its own events already tell."""
    told = {(station, event.event) for station, event in own if not event.implied}
    added = [each for each in way if (each[0], each[1].event) not in told]
    return sorted([*own, *added], key=lambda each: each[0])


def _skipped(waiting: Sequence[str], loaded: Collection[str]) -> tuple[str, ...]:
    furthest = max((index for index, block in enumerate(waiting) if block in loaded), default=0)
    return tuple(block for block in waiting[:furthest] if block not in loaded)


def _event(name: EventName, block: str, time: float | None) -> TagEvent:
    return TagEvent.model_construct(event=name, block=block, time=time)
