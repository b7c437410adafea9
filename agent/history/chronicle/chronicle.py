"""Following the journal entry by entry, and telling settled facts from those that may yet change."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from agent.history.chronicle.changes import Clerk
from agent.history.chronicle.corrections import Correction, note_exit_before_sync
from agent.history.chronicle.laps import add_lap
from agent.history.chronicle.sightings import Post, Sighting
from agent.history.chronicle.silences import Silences
from agent.history.chronicle.stops import Stops
from agent.history.chronicle.timing import Wake
from agent.history.chronicle.witness import AnyPassage, Witness
from agent.history.facts import NOT_YET, Activity, Facts, Span
from agent.line import entries
from agent.line.apply import apply_record
from agent.line.state import LineState
from agent.messages.outbound import PlanMessage
from agent.store import format_1

AnyState = LineState | format_1.State

_LAPS_LOOKED_BEHIND = 4


class _Aside(NamedTuple):
    """A lap that the tracker has dropped, and how many of its passages ever stood ahead of it."""

    place: int
    sighting: Sighting


@dataclass
class Chronicle:
    """Applies each entry to a copy of the line's state, and notes what that state will forget.

    A lap is *settled* when the tracker forgets it, since until then a report or an operator may revise it.
    `take` gives the settled facts, each once, and `unsettled` the present account of the rest.
    """

    witness: Witness
    clerk: Clerk = field(default_factory=Clerk)
    stops: Stops = field(default_factory=Stops)
    silences: Silences = field(default_factory=Silences)
    wakes: dict[int, Wake] = field(default_factory=dict)
    asides: list[_Aside] = field(default_factory=list)
    forgotten: int = 0
    added_at: dict[int, float] = field(default_factory=dict)
    """For the stations that the line did not have from the start."""
    now: float = 0.0

    @classmethod
    def empty(cls, stations: int) -> Self:
        return cls(Witness([Post(key, 0) for key in range(stations)]))

    @property
    def stations(self) -> list[int]:
        """Their keys, in line order."""
        return [post.station for post in self.witness.route]

    def take(self, state: AnyState, seq: int, record: entries.Record, facts: Facts) -> None:
        entry, self.now = record.entry, record.now
        self.witness.note_now(record.now)
        self.clerk.note_request(seq, record, state.waiting, facts)
        self._note_orders(state, record)
        if isinstance(state, LineState):
            self._note_layout(state, record)
        self._apply(state, record, facts)
        if isinstance(entry, entries.PlanPublished):
            plan = isinstance(state, LineState) and state.plan
            self._note_plan(plan or PlanMessage.model_validate_json(entry.payload), seq, record.now, facts)
            self.witness.keep_only(state.waiting, _in_sight(state))
        elif isinstance(entry, entries.OutageReported):
            self._note_outage(state, entry, facts)
        if unheard := self.silences.ended_by(record, state):
            facts.spans += [Span(station, *unheard, Activity.PERHAPS_TAKEN) for station in self.stations]

    def unsettled(self, state: LineState, pause: Callable[[], None]) -> Facts:
        facts, wakes, sightings = Facts(), deepcopy(self.wakes), self.witness.held(state.tracker)
        for place, sighting in reversed(self.asides):
            sightings.insert(max(0, place - self.forgotten), sighting)
        now = max(self.now, state.newest_time or 0.0)
        for index, sighting in enumerate(sightings, 1):
            add_lap(facts, sighting, wakes, sightings[index : index + _LAPS_LOOKED_BEHIND], now)
            pause()
        facts.spans += self.stops.spans(sightings)
        first = wakes.get(self.stations[0])
        if first and first.reported_entries and not any(first.reported_entries) and state.waiting:
            # The next block may be on station 1 already, which will say so only when it has finished.
            facts.spans.append(
                Span(self.stations[0], first.departure.earliest, NOT_YET, Activity.PERHAPS_TAKEN)
            )
        return facts

    def _apply(self, state: AnyState, record: entries.Record, facts: Facts) -> None:
        tracker = state.tracker
        correction = Correction.before(state, record)
        before, retired = list[AnyPassage](tracker.passages), tracker.retired
        if isinstance(state, LineState):
            missing = state.tracker.missing
            forgotten = apply_record(state, record)
            gone = [each for each in state.tracker.missing if each not in missing and each in before]
        else:
            format_1.apply_record(state, record)
            note_exit_before_sync(state, record, self.witness)
            forgotten, gone = [each.block.id for each in before[: tracker.retired - retired]], []
        for passage in gone:
            self._set_aside(before.index(passage), self.witness.cut_short(passage, "missing", None))
        before = [each for each in before if each not in gone] if gone else before
        if correction:
            for index, sighting in correction.dropped(state, before, forgotten, self.witness):
                self._set_aside(index, sighting)
            before += correction.never_held(forgotten, before, self.witness)
        if forgotten:
            passages = _named(forgotten, before)
            self._settle([*passages, *tracker.passages[:_LAPS_LOOKED_BEHIND]], len(passages), facts)

    def _set_aside(self, index: int, sighting: Sighting) -> None:
        self.asides.append(_Aside(self.forgotten + index, sighting))
        self.asides.sort(key=lambda aside: aside.place)

    def _settle(self, passages: Sequence[AnyPassage], count: int, facts: Facts) -> None:
        """The first `count` of these are forgotten, and with them the laps set aside ahead of them."""
        built = list(map(self.witness.built, passages))
        for index in range(count):
            self.forgotten += 1
            ahead = [each.sighting for each in self.asides if each.place < self.forgotten]
            self.asides = self.asides[len(ahead) :]
            next_aside = [each.sighting for each in self.asides if each.place == self.forgotten]
            queue = [*ahead, built[index], *next_aside, *built[index + 1 : index + 1 + _LAPS_LOOKED_BEHIND]]
            for behind, sighting in enumerate(queue[: len(ahead) + 1], 1):
                add_lap(facts, sighting, self.wakes, queue[behind:], self.now)
                facts.spans += self.stops.settle_behind(sighting)

    def _note_orders(self, state: AnyState, record: entries.Record) -> None:
        if isinstance(record.entry, entries.OrderAccepted | entries.PlanReplaced | entries.ChangeUndone):
            held = {passage.block.id: passage for passage in state.tracker.passages}
            for block in record.entry.blocks:
                earlier = held.get(block.id)
                if block.id not in state.waiting and (earlier is None or block.rework):
                    self.witness.note_order(block.id, earlier, record.now)

    def _note_plan(self, plan: PlanMessage, seq: int, now: float, facts: Facts) -> None:
        promises = self.witness.promises
        new = {block.id for block in plan.blocks if block.id in promises and not promises[block.id].first}
        self.clerk.note_plan(seq, now, plan, new, facts)
        self.witness.note_plan(plan)

    def _note_layout(self, state: LineState, record: entries.Record) -> None:
        entry, route = record.entry, self.witness.route
        if isinstance(entry, entries.BuffersSet):
            places = (0, *(entry.buffers or [0] * (len(route) - 1)))
            route = list(map(Post, self.stations, places))
        elif isinstance(entry, entries.StationsAdded):
            route = list(route)
            for number in range(1, len(entry.after) + 1):
                if number not in entry.numbers:
                    self.added_at[len(route)] = record.now
                    route.insert(number - 1, Post(len(route), 0))
        else:
            return
        self.witness.change_route(route, state.tracker.passages, state.tracker.positions())

    def _note_outage(self, state: AnyState, report: entries.OutageReported, facts: Facts) -> None:
        station = self.stations[report.station - 1]
        is_credible = report.at >= self.witness.oldest_credible
        self.stops.note(station, report if is_credible else replace(report, at=self.now))
        if self.stops.is_crowded(station):
            facts.spans += self.stops.settle(station, list(map(self.witness.built, state.tracker.passages)))


def _in_sight(state: AnyState) -> list[AnyPassage]:
    return [*state.tracker.passages, *(state.tracker.missing if isinstance(state, LineState) else ())]


def _named(ids: Sequence[str], passages: Sequence[AnyPassage]) -> list[AnyPassage]:
    """The oldest passage of each id. An id that comes twice stands for two laps."""
    left, found = list(passages), []
    for block_id in ids:
        found.append(left.pop(next(n for n, each in enumerate(left) if each.block.id == block_id)))
    return found
