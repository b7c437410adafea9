"""The samples played lately, kept so that history which comes late can still take its place among them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from agent.gateway.changes import excerpt
from agent.gateway.translation import TagEvent, Translation
from agent.gateway.wiring import Wiring
from agent.sparkplug.recovery.entries import Entry, in_order, play

MOST_ENTRIES = 4_000


class RecentPast:
    """It can put its stations' memories back to before its entries, and play those again with others.

    A station that also has tags of another kind of gateway is left out, since not all its past is here.
    """

    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        others = (source for source in wiring.sources if not source.settings.is_sparkplug)
        shared = {wire.station for source in others for wires in source.wires.values() for wire in wires}
        self.stations = set(wiring.signals) - shared
        self._start = Translation()
        self._entries: list[Entry] = []
        self._told: Counter[object] = Counter()

    def play(self, entries: Sequence[Entry], memory: Mapping[str, Any]) -> Translation:
        """The events are those that have not been given before."""
        for station in () if self._start.stored else self.stations:
            self._start.add(excerpt(station, memory))
        ours = [each for each in entries if each.station in self.stations]
        if self._is_late(ours):
            result = self._play_again(ours)
            result.add(play((e for e in entries if e.station not in self.stations), self._wiring, memory))
        else:
            result = play(entries, self._wiring, memory)
            self._entries += ours
        self._told.update(_mark(*event) for event in result.events if event[0] in self.stations)
        if len(self._entries) > MOST_ENTRIES:
            self._trim()
        return result

    def _is_late(self, entries: Sequence[Entry]) -> bool:
        past = [each for each in entries if each.kind == "history"]
        reached = {each.station: each.moment for each in self._entries} if past else {}
        return any(each.station in reached and each.moment <= reached[each.station] for each in past)

    def _play_again(self, entries: Sequence[Entry]) -> Translation:
        known = {_content(each) for each in self._entries}
        news = [each for each in entries if each.kind != "history" or _content(each) not in known]
        self._entries = in_order([*self._entries, *news])
        again = play(self._entries, self._wiring, self._start.over({}))
        result = Translation(
            stored=self._start.stored | again.stored,
            passing=self._start.passing | again.passing,
            heard={each.station for each in entries},
        )
        told = self._told.copy()
        for event in again.events:
            told[_mark(*event)] -= 1
            if told[_mark(*event)] < 0:
                result.events.append(event)
        return result

    def _trim(self) -> None:
        """Repeats go first, so that a node which sends every value at every scan still has a long past."""
        self._entries = _without_repeats(self._entries)
        surplus = max(0, len(self._entries) - MOST_ENTRIES // 2)
        played = play(self._entries[:surplus], self._wiring, self._start.over({}))
        self._start.add(Translation(stored=played.stored, passing=played.passing))
        self._entries = self._entries[surplus:]
        self._told = Counter(dict(list(self._told.items())[-2 * MOST_ENTRIES :]))
        self._told -= Counter(_mark(*event) for event in played.events)


def _without_repeats(entries: Iterable[Entry]) -> list[Entry]:
    """Of a run of live entries that repeat a tag's value, only the last stays."""
    kept: dict[int, Entry] = {}
    last: dict[object, tuple[int | None, object]] = {}
    for index, entry in enumerate(entries):
        key = entry.station, entry.sample.wire.role
        repeat_at, values = last.get(key, (None, None))
        is_repeat = entry.kind == "live" and values == entry.sample.values
        if is_repeat and repeat_at is not None:
            del kept[repeat_at]
        kept[index], last[key] = entry, (index if is_repeat else None, entry.sample.values)
    return list(kept.values())


def _content(entry: Entry) -> object:
    return entry.station, entry.sample.wire.role, entry.sample.spelling, entry.sample.time.claimed


def _mark(station: int, event: TagEvent) -> object:
    return station, event.event, event.block, event.time, event.undone, event.implied
