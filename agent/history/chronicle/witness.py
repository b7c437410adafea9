"""Turning the tracker's passages into sightings, with what the tracker itself does not keep of them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from agent.history.chronicle.sightings import (
    ENTERED,
    FINISHED,
    LEFT,
    Post,
    Promise,
    Said,
    Sighting,
    detours_of,
    visits_of,
)
from agent.history.facts import DAWN, NOT_YET, Fate, Planned
from agent.line.tracking import Passage, Position, Tracker
from agent.line.tracking.report import ENTRIES, station_at
from agent.messages.outbound import PlanMessage
from agent.store.format_1.passage import Passage as OldPassage

AnyPassage = Passage | OldPassage

_YEAR = 366 * 86_400.0


def name_of(passage: AnyPassage) -> str:
    """Tells one lap of a block from another, and from the id of a block that waits."""
    return f"{passage.lap if isinstance(passage, Passage) else 0}\n{passage.block.id}"


@dataclass
class Witness:
    """Remembers the plans, the operators' words and the line's layout for each block that is in sight."""

    route: list[Post]
    """The line as it is now."""
    earlier_routes: dict[str, list[Post]] = field(default_factory=dict)
    """Of the laps that began on another layout."""
    promises: dict[str, Promise] = field(default_factory=dict)
    """By the block's id, or by the name of its lap once the id has been ordered again."""
    said: dict[str, list[Said]] = field(default_factory=dict)
    oldest_credible: float = NOT_YET
    """Format 1 believed a clock that had restarted years ago. No time before this one counts."""

    def note_now(self, now: float) -> None:
        self.oldest_credible = min(self.oldest_credible, now - _YEAR)

    def note_order(self, block_id: str, held: AnyPassage | None, now: float) -> None:
        if held:
            self.promises.setdefault(name_of(held), self.promises.get(block_id, Promise(DAWN)))
        self.promises[block_id] = Promise(now)

    def note_plan(self, plan: PlanMessage) -> None:
        for block in plan.blocks:
            if promise := self.promises.get(block.id):
                planned = Planned(plan.version, block.entry_time, block.completion_time)
                self.promises[block.id] = Promise(promise.ordered, promise.first or planned, planned)

    def note_step(self, passage: AnyPassage, step: int, now: float, *, in_buffer: bool = False) -> None:
        """An operator says that the block has taken this step. The first time that it is said counts."""
        number, event = station_at(step), FINISHED if step % 2 else ENTERED
        if in_buffer or number > len(self.route):
            number, event = number - 1, LEFT
        station, said = self.route[number - 1].station, self.said.setdefault(name_of(passage), [])
        if all((each.station, each.event) != (station, event) for each in said):
            said.append(Said(station, event, now))

    def change_route(
        self, route: list[Post], passages: Sequence[Passage], on_line: Sequence[Position]
    ) -> None:
        """Each block keeps the route that it has come by, and takes the new one from where it is."""
        places = {name_of(each.passage): self.route[each.station - 1].station for each in on_line}
        for name in map(name_of, passages):
            earlier = self.earlier_routes.get(name, self.route)
            if name in places:
                behind, ahead = (
                    [post.station for post in each].index(places[name]) + 1 for each in (earlier, route)
                )
                earlier = earlier[:behind] + route[ahead:]
            self.earlier_routes[name] = earlier
        self.route = route

    def keep_only(self, waiting: Collection[str], passages: Sequence[AnyPassage]) -> None:
        names = {*map(name_of, passages), *(passage.block.id for passage in passages)}
        self.promises = {key: each for key, each in self.promises.items() if key in waiting or key in names}
        self.said = {name: each for name, each in self.said.items() if name in names}
        self.earlier_routes = {name: each for name, each in self.earlier_routes.items() if name in names}

    def held(self, tracker: Tracker) -> list[Sighting]:
        """A sighting for each of the tracker's passages."""
        positions = {position.passage.key: position for position in tracker.positions()}
        absent = {passage.key for passage, place in tracker.places() if place.absent}
        says_no_finish = tracker.expected > 1 and not tracker.expected & ENTRIES << FINISHED
        sightings = []
        for passage in tracker.passages:
            if position := positions.get(passage.key):
                is_silent = says_no_finish or passage.overdue_since is not None
                sightings.append(replace(self._on_line(position), is_silent=is_silent))
            elif passage.key in absent:
                sightings.append(self.cut_short(passage, "missing", None))
            else:
                sightings.append(self.built(passage))
        return sightings

    def built(self, passage: AnyPassage) -> Sighting:
        gone_by = passage.overdue_since if isinstance(passage, Passage) and passage.presumed_gone else None
        return replace(self._sighting(passage, "built", len(self.route)), gone_by=gone_by)

    def cut_short(self, passage: AnyPassage, fate: Fate, gone_by: float | None) -> Sighting:
        """A lap that did not end with a built block. It is known as far as its own reports go."""
        station = passage.station if isinstance(passage, Passage) else passage.reported_station
        return replace(self._sighting(passage, fate, min(max(station, 1), len(self.route))), gone_by=gone_by)

    def _on_line(self, position: Position) -> Sighting:
        sighting = self._sighting(position.passage, "on_line", position.station - position.in_buffer)
        return replace(sighting, last_event=LEFT if position.in_buffer else int(position.finished))

    def _sighting(self, passage: AnyPassage, fate: Fate, last_number: int) -> Sighting:
        name, keys = name_of(passage), [post.station for post in self.route]
        numbers = {key: number for number, key in enumerate(keys, 1)}
        whole = self.earlier_routes.get(name, self.route)
        route = [post for post in whole if numbers[post.station] <= last_number] or whole[:1]
        visits = tuple(visits_of(passage, route, numbers, self.said.get(name, ()), self.oldest_credible))
        promise = self.promises.get(name) or self.promises.get(passage.block.id)
        if isinstance(passage, OldPassage):
            return Sighting(passage.block, fate, False, visits, promise)
        return Sighting(
            passage.block,
            fate,
            not passage.is_first_build,
            visits,
            None if passage.origin == "rework" else promise,
            is_doubtful=passage.is_doubtful,
            detours=detours_of(passage, keys),
        )
