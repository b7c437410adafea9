"""Carrying the state over to a line with more stations or other buffers. Every block stays where it is."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from agent.line.entries import BlockSpec, BuffersSet, StationsAdded
from agent.line.state import LineState, Pending
from agent.line.tracking import Passage, Report, Statement, Tracker, step_of
from agent.line.tracking.report import station_at
from line_model import Triangle

_NO_TIME = Triangle.crisp(0.0)
_STATION_KEY = re.compile(r"(?<=^station/)\d+$")  # of a gateway's memory

Value = TypeVar("Value")


def set_buffers(state: LineState, entry: BuffersSet, now: float) -> None:
    _fix_positions(state.tracker, now)
    state.tracker.buffers = entry.buffers
    _replan(state, now)


def add_stations(state: LineState, entry: StationsAdded, now: float) -> None:
    """Blocks that were ordered before take no time at a new station, until an update gives them one."""
    new = _Numbering(entry.numbers, len(entry.after))
    _fix_positions(state.tracker, now)
    _renumber_tracker(state.tracker, new)
    state.waiting = {name: new.block(block) for name, block in state.waiting.items()}
    state.first_references = {
        name: each._replace(starts=with_starts_at(new.added, each.starts))
        for name, each in state.first_references.items()
    }
    state.outage_reports = {
        new.station(station): [replace(report, station=new.station(station)) for report in reports]
        for station, reports in state.outage_reports.items()
    }
    state.suspect_clocks = set(map(new.station, state.suspect_clocks))
    state.tags = {
        _STATION_KEY.sub(lambda number: str(new.station(int(number[0]))), key): value
        for key, value in state.tags.items()
    }
    state.added_stations = tuple(sorted((*map(new.station, state.added_stations), *new.added)))
    state.unplanned_stations = tuple(sorted((*map(new.station, state.unplanned_stations), *new.added)))
    _replan(state, now)


def untimed_at(station: int, blocks: Iterable[BlockSpec]) -> list[str]:
    return [block.id for block in blocks if not block.times[station - 1].high]


def with_starts_at(added: Sequence[int], starts: Sequence[Value]) -> tuple[Value, ...]:
    """Earlier starts on the longer line. A station that was not there has the start of its neighbour."""
    longer = list(starts)
    for station in added:
        longer.insert(station - 1, longer[min(station, len(longer)) - 1])
    return tuple(longer)


def _replan(state: LineState, now: float) -> None:
    state.progress += 1
    if state.waiting:
        state.await_trigger(Pending("reschedule", None, now))


def _fix_positions(tracker: Tracker, now: float) -> None:
    """The reports were made on the old line, so where they put each block now stands as if stated."""
    tracker.set_aside_the_absent()
    positions = {position.passage.key: position for position in tracker.positions()}
    gone = step_of(tracker.stations, "left")
    for passage in tracker.passages:
        if position := positions.get(passage.key):
            step = step_of(position.station, "finished" if position.finished else "entered")
            statement = Statement(step, position.since, tracker.count, now, in_buffer=position.in_buffer)
            tracker.put(replace(passage, statement=statement, skipped=()))
        elif passage.trace.stated_step < gone:
            is_doubtful = passage.station <= tracker.stations and tracker.went_unseen(passage)
            statement = Statement(gone, None, tracker.count, now, by_omission=is_doubtful)
            tracker.put(replace(passage, statement=statement, presumed_gone=is_doubtful))
    tracker.start_afresh(tracker.synced_blocks)


class _Numbering:
    """From the old line's stations, slots and steps to the new line's."""

    def __init__(self, numbers: Sequence[int], stations: int) -> None:
        self.stations = stations
        self.added = [station for station in range(1, stations + 1) if station not in numbers]
        self._numbers = (0, *numbers, stations + 1)

    def station(self, old: int) -> int:
        return self._numbers[old]

    def keyed(self, by_station: dict[int, Value]) -> dict[int, Value]:
        return {self.station(station): value for station, value in by_station.items()}

    def slot(self, old: int) -> int:
        return old + 3 * self._shift(old // 3 + 1)

    def slots(self, old: int) -> int:
        return sum(1 << self.slot(slot) for slot in range(old.bit_length()) if old >> slot & 1)

    def report(self, old: Report) -> Report:
        return old._replace(slot=self.slot(old.slot))

    def block(self, old: BlockSpec) -> BlockSpec:
        times = list(old.times)
        for station in self.added if times else ():
            times.insert(station - 1, _NO_TIME)
        return replace(old, times=tuple(times))

    def passage(self, old: Passage) -> Passage:
        stated = old.statement
        stated = stated and stated._replace(step=stated.step + 2 * self._shift(station_at(stated.step)))
        return replace(
            old, block=self.block(old.block), reports=tuple(map(self.report, old.reports)), statement=stated
        )

    def _shift(self, old: int) -> int:
        return self.station(old) - old


def _renumber_tracker(tracker: Tracker, new: _Numbering) -> None:
    """A buffer stays in front of the station that its blocks wait for."""
    if tracker.buffers:
        before = {new.station(station): places for station, places in enumerate(tracker.buffers, 2)}
        tracker.buffers = tuple(before.get(station, 0) for station in range(2, new.stations + 1))
    tracker.stations = new.stations
    tracker.passages, tracker.missing = (
        list(map(new.passage, passages)) for passages in (tracker.passages, tracker.missing)
    )
    tracker.withdrawn = list(map(new.report, tracker.withdrawn))
    tracker.newest = {station: new.report(report) for station, report in new.keyed(tracker.newest).items()}
    tracker.latest_claims, tracker.claims_at_sync = map(
        new.keyed, (tracker.latest_claims, tracker.claims_at_sync)
    )
    tracker.latest_slots = {}  # so every report at a station's latest time is checked for being a copy
    tracker.expected = new.slots(tracker.expected)
