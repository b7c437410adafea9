"""What the state keeps of the past for the sake of forecasts, besides recent passages and outage reports.

These are raw facts with instants, since the state knows no calendar. Planning draws the conclusions.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from agent.line.entries import BlockSpec
from agent.line.tracking import Passage, Tracker, step_of
from agent.messages.instants import parse_instant
from agent.messages.outbound import PlanMessage

_SPELLS_KEPT, _URGENT_ORDERS_KEPT = 256, 256
_BACKLOGS_KEPT = 500
OUTCOMES_KEPT = 500
_MOMENT = 300.0  # seconds; a pause this short ends no spell, and orders this close together are one


class Spell(NamedTuple):
    """A period in which there was a block on the line, by the agent's clock."""

    start: float
    end: float


class UrgentOrder(NamedTuple):
    at: float
    blocks: int
    backlog: int | None = None
    """How many blocks were waiting when it came."""
    wanted_by: float | None = None
    """The middle one of its dates. A block with none is wanted at once."""


class Promise(NamedTuple):
    """The first forecast that a plan gave for a block."""

    chance: float | None
    p10_p90: tuple[str, str]


class Outcome(NamedTuple):
    """How a promise held. `on_time` and `chance` are None for a block with no date."""

    chance: float | None
    on_time: bool | None
    within_p10_p90: bool


@dataclass(slots=True)
class Experience:
    """Each list has the oldest first, and is bounded."""

    spells: list[Spell] = field(default_factory=list)
    urgent_orders: list[UrgentOrder] = field(default_factory=list)
    promises: dict[str, Promise] = field(default_factory=dict)
    """For the blocks that wait, and those that the tracker still holds."""
    outcomes: list[Outcome] = field(default_factory=list)
    """Of the blocks that the tracker has forgotten."""
    backlogs: list[int] = field(default_factory=list)
    """How many blocks were waiting, at every so many reports as the line has stations."""
    reports_since_backlog: int = 0

    def note_report(self, tracker: Tracker, backlog: int, now: float) -> None:
        """Before a report is applied. The line has been at work since the last one, unless it is empty."""
        if not self.reports_since_backlog:
            self.backlogs = [*self.backlogs, backlog][-_BACKLOGS_KEPT:]
        self.reports_since_backlog = (self.reports_since_backlog + 1) % tracker.stations
        last = self.spells[-1] if self.spells else None
        if last and (now < last.end + _MOMENT or tracker.positions()):
            self.spells[-1] = Spell(last.start, max(last.end, now))
        else:
            self.spells = [*self.spells, Spell(now, now)][-_SPELLS_KEPT:]

    def note_urgent(self, blocks: Iterable[BlockSpec], backlog: int | None, now: float) -> None:
        """Those that are urgent make an order. With no backlog, `now` is only a guess at when it came."""
        dates = [block.due.wanted_by if block.due else now for block in blocks if block.urgent]
        if not dates:
            return
        order = UrgentOrder(now, len(dates), backlog, None if backlog is None else median(dates))
        if self.urgent_orders and abs(now - self.urgent_orders[-1].at) < _MOMENT:
            first = self.urgent_orders.pop()
            order = first._replace(blocks=first.blocks + order.blocks)
        self.urgent_orders = [*self.urgent_orders, order][-_URGENT_ORDERS_KEPT:]

    def note_revision(self, old: BlockSpec | None, new: BlockSpec, backlog: int, now: float) -> None:
        """A block with other times or dates is promised anew. One that turns urgent is urgent work."""
        if old and (old.times, old.due, old.release) != (new.times, new.due, new.release):
            self.promises.pop(new.id, None)
        if old and not old.urgent:
            self.note_urgent([new], backlog, now)

    def note_plan(self, plan: PlanMessage, tracker: Tracker) -> None:
        """Blocks that have dropped out of the plan without entering lose their promise."""
        known = self.promises
        self.promises = {
            each.block.id: known[each.block.id] for each in tracker.passages if each.block.id in known
        }
        for block in plan.blocks:
            if block.completion_p10_p90:
                promise = known.get(block.id) or Promise(block.on_time_chance, block.completion_p10_p90)
                self.promises[block.id] = promise

    def note_forgotten(self, passages: Iterable[Passage], stations: int) -> None:
        for passage in passages:
            outcome = self.outcome_of(passage, stations)
            self.outcomes = [*self.outcomes, outcome][-OUTCOMES_KEPT:] if outcome else self.outcomes
            self.promises.pop(passage.block.id, None)

    def outcome_of(self, passage: Passage, stations: int) -> Outcome | None:
        """None unless the block had a promise, and was reported to be complete beyond doubt."""
        promise, due = self.promises.get(passage.block.id), passage.block.due
        if promise is None or passage.is_doubtful or not passage.is_first_build:
            return None
        done = passage.time_of(step_of(stations, "finished")) or passage.time_of(step_of(stations, "left"))
        if done is None:
            return None
        p10, p90 = map(parse_instant, promise.p10_p90)
        on_time = None if due is None or promise.chance is None else done <= due.wanted_by
        return Outcome(promise.chance, on_time, p10 <= done <= p90)


def experience_in(passages: list[Passage]) -> Experience:
    """As much as recent passages tell, for a state that kept none. An urgent block counts as an order."""
    experience = Experience()
    for passage in passages:
        if times := [report.at for report in passage.reports]:
            start, end = min(times), max(times)
            experience.note_urgent([passage.block], None, start)
            while experience.spells and start <= experience.spells[-1].end:
                overlapped = experience.spells.pop()
                start, end = min(start, overlapped.start), max(end, overlapped.end)
            experience.spells.append(Spell(start, end))
    return experience
