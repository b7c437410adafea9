"""A good way to split an order among lines, from their states alone. It needs no solver.

Each line is taken to load its share in one run: an urgent order behind the urgent blocks that wait, and
planned work behind all that wait.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from agent.files.live_plan import buffers_in
from agent.messages.instants import parse_instant
from agent.sharing.groups import Group
from agent.sharing.order import LiveLine, Payload, SharedOrder, Shares
from line_model import Triangle
from line_model.layout import LineLayout
from line_model.recurrence import BlockingLine

_MOST_STEPS = 200_000
"""So many blocks are timed in the search for a better split, which takes about a second."""

_Split = dict[str, list[int]]
"""The numbers of each line's groups."""


class _Work(NamedTuple):
    """A block on one line, in that line's working minutes."""

    times: list[float]
    release: float | None
    due: float
    kind: str
    pin: int | None


class _Load(NamedTuple):
    """What its share does to one line. `conflicts` counts the blocks for which its rules leave no place."""

    conflicts: int = 0
    minutes_late: float = 0.0
    finish: float = 0.0
    """An instant."""


class LineEstimate:
    """One line, ready to take a share. It starts `delay` working minutes later than its state suggests."""

    def __init__(self, order: SharedOrder, name: str, delay: float = 0.0) -> None:
        line = self._line = order.lines[name]
        layout = LineLayout(len(line.state.stations), buffers=buffers_in(line.state))
        free_at = [_minutes(line, station.free_at) + delay for station in line.state.stations]
        self._start = BlockingLine[float](layout, free_at, max)
        for block in line.waiting:
            if block.urgent or order.kind == "plan":
                self._start.enter([Triangle(*time).expected for time in block.times])
        self._work = {name: _work(line, block) for name, block in line.blocks.items()}
        self._kinds = Counter((block.kind or "").casefold() for block in line.waiting)
        self._pins = [block.pin for block in line.waiting if block.pin]

    def due(self, block_id: str) -> float:
        return self._work[block_id].due

    def start(self) -> BlockingLine[float]:
        return self._start.copy()

    def enter(self, running: BlockingLine[float], share: Sequence[str]) -> _Load:
        late = done = 0.0
        for work in map(self._work.__getitem__, share):
            done = running.enter(work.times, work.release)[-1]
            late += max(0.0, done - work.due)
        return _Load(0, late, self._line.timebase.instant(done))

    def load(self, share: Sequence[str]) -> _Load:
        return (
            self.enter(self.start(), share)._replace(conflicts=self._conflicts(share)) if share else _Load()
        )

    def _conflicts(self, share: Sequence[str]) -> int:
        blocks = [self._work[name] for name in share]
        kinds = self._kinds + Counter(block.kind for block in blocks)
        pins = self._pins + [block.pin for block in blocks if block.pin]
        count = len(pins) - len(set(pins)) + sum(pin > kinds.total() for pin in pins)
        for rule in self._line.state.spacing:
            runs, rest = divmod(kinds.total(), rule.in_any)
            room = runs * rule.at_most + min(rest, rule.at_most)
            kind = rule.kind.casefold()
            count += max(0, kinds[kind] - max(room, self._kinds[kind]))
        return count


def _minutes(line: LiveLine, instant: str) -> float:
    return line.timebase.minutes(parse_instant(instant))


def _work(line: LiveLine, block: Payload) -> _Work:
    return _Work(
        times=[Triangle(*time).expected for time in block["times"]],
        release=_minutes(line, block["release"]) if "release" in block else None,
        due=_minutes(line, block["due"][2]) if "due" in block else math.inf,
        kind=block.get("kind", "").casefold(),
        pin=block.get("pin"),
    )


def split(order: SharedOrder, groups: Sequence[Group], lines: Mapping[str, LineEstimate]) -> Shares:
    """The fewest conflicts, then the least lateness, then the earliest finish of the last line."""
    if not order.keep_order:
        any_line = next(iter(lines.values()))
        groups = sorted(groups, key=lambda group: min(map(any_line.due, group.blocks)))
    best = _improved(_greedy(groups, lines), groups, lines)
    line_of = {name: line for line, numbers in best.items() for name in _blocks(numbers, groups)}
    shares = {line: tuple(name for name in order.allowed if line_of.get(name) == line) for line in lines}
    return {line: share for line, share in shares.items() if share}


def _blocks(numbers: Sequence[int], groups: Sequence[Group]) -> list[str]:
    return [name for number in sorted(numbers) for name in groups[number].blocks]


def _greedy(groups: Sequence[Group], lines: Mapping[str, LineEstimate]) -> _Split:
    """Each group goes where it is done first. Those with no choice go first, for the rest to allow for."""
    running = {name: line.start() for name, line in lines.items()}
    found: _Split = {name: [] for name in lines}
    for number, group in sorted(enumerate(groups), key=lambda pair: len(pair[1].lines)):
        trials = {name: running[name].copy() for name in group.lines}
        finishes = {name: lines[name].enter(trial, group.blocks).finish for name, trial in trials.items()}
        chosen = min(finishes, key=finishes.__getitem__)
        running[chosen] = trials[chosen]
        found[chosen].append(number)
    return found


def _improved(best: _Split, groups: Sequence[Group], lines: Mapping[str, LineEstimate]) -> _Split:
    loads = {name: lines[name].load(_blocks(numbers, groups)) for name, numbers in best.items()}
    steps, changes = 0, _changes(best, groups)
    while steps < _MOST_STEPS and (change := next(changes, None)):
        shares = {name: _blocks(numbers, groups) for name, numbers in change.items()}
        steps += sum(map(len, shares.values()))
        trial = loads | {name: lines[name].load(share) for name, share in shares.items()}
        if _cost(trial) < _cost(loads):
            best, loads = best | change, trial
            changes = _changes(best, groups)
    return best


def _changes(present: _Split, groups: Sequence[Group]) -> Iterator[_Split]:
    """Every move of a group to another line, and then every swap of two."""

    def exchanged(line: str, leaving: set[int], coming: set[int]) -> list[int]:
        return list(set(present[line]) - leaving | coming)

    placed = sorted(((number, line) for line, numbers in present.items() for number in numbers), reverse=True)
    for number, line in placed:
        for other in groups[number].lines:
            if other != line:
                yield {line: exchanged(line, {number}, set()), other: exchanged(other, set(), {number})}
    movable = [(number, line) for number, line in placed if len(groups[number].lines) > 1]
    for (one, line), (two, other) in combinations(movable, 2):
        if line != other and other in groups[one].lines and line in groups[two].lines:
            yield {line: exchanged(line, {one}, {two}), other: exchanged(other, {two}, {one})}


def _cost(loads: Mapping[str, _Load]) -> tuple[int, int, list[int]]:
    return (
        sum(load.conflicts for load in loads.values()),
        round(sum(load.minutes_late for load in loads.values())),
        sorted((round(load.finish) for load in loads.values()), reverse=True),
    )
