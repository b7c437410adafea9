"""The line's state. Only `agent.line.apply` changes it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

from agent.line import rules
from agent.line.entries import BlockSpec, OutageReported
from agent.line.experience import Experience
from agent.line.outages import Outages, outages_at
from agent.line.tracking import Tracker
from agent.messages.instants import parse_instant
from agent.messages.outbound import NextMessage, PlanMessage, Reason
from line_model import Loaded, Spacing, Triangle


@dataclass(frozen=True, slots=True)
class Pending:
    """A change that waits for the trigger. Without `search`, the present order is published as it is."""

    reason: Reason
    id: str | None
    since: float
    blocks: tuple[str, ...] = ()
    search: bool = True

    def is_jump_by(self, block_id: str) -> bool:
        return self.reason == "out_of_sequence" and self.blocks == (block_id,)


class Gap(NamedTuple):
    """Waiting `blocks` that may have been built with their reports lost, as a later block has shown."""

    since: float
    revealed_by: str
    blocks: tuple[str, ...]


class Reference(NamedTuple):
    """A block's start at each station, as instants, in a published plan."""

    version: int
    starts: tuple[Triangle, ...]


def references_in(plan: PlanMessage) -> dict[str, Reference]:
    origin = parse_instant(plan.origin)
    return {
        block.id: Reference(
            plan.version,
            tuple(Triangle(origin + a * 60, origin + b * 60, origin + c * 60) for a, b, c in block.starts),
        )
        for block in plan.blocks
    }


@lru_cache(maxsize=2)
def _parse_plan(payload: str) -> PlanMessage:
    return PlanMessage.model_validate_json(payload)


@dataclass(slots=True)
class LineState:
    """All that is known of the line: where the blocks are, what waits, the plan and what is pending."""

    tracker: Tracker
    # In the order of the plan in force, then the blocks that no plan holds yet.
    waiting: dict[str, BlockSpec] = field(default_factory=dict)
    unplanned: set[str] = field(default_factory=set)
    first_references: dict[str, Reference] = field(default_factory=dict)
    # The blocks that the last list marked as rework, and whose mark has had its effect.
    rework_marks: set[str] = field(default_factory=set)
    plan_payload: str | None = None
    # Versions up to this one may have been used before the store was restored.
    skipped_versions: int = 0
    pending: list[Pending] = field(default_factory=list)
    chosen: tuple[str, ...] | None = None
    entries_despite_hold: int = 0
    outage_reports: dict[int, list[OutageReported]] = field(default_factory=dict)
    suspect_clocks: set[int] = field(default_factory=set)
    gap: Gap | None = None
    has_had_session: bool = False
    possible_gap: float | None = None
    tags: dict[str, Any] = field(default_factory=dict)
    newest_time: float | None = None
    experience: Experience = field(default_factory=Experience)
    spacing: tuple[Spacing, ...] = ()
    # The stations that were added after some waiting block was ordered, and those added since the plan.
    added_stations: tuple[int, ...] = ()
    unplanned_stations: tuple[int, ...] = ()
    # Goes up when the waiting blocks or their rules change, which voids any search in progress.
    revision: int = 0
    # Goes up with every report from the line, which only ages a search.
    progress: int = 0

    @classmethod
    def empty(cls, stations: int) -> Self:
        return cls(Tracker(stations))

    @property
    def plan(self) -> PlanMessage | None:
        return _parse_plan(self.plan_payload) if self.plan_payload else None

    @property
    def version(self) -> int:
        return self.plan.version if self.plan else 0

    @property
    def next_version(self) -> int:
        return max(self.version, self.skipped_versions) + 1

    @property
    def has_sequence_rules(self) -> bool:
        return bool(self.spacing) or any(block.follows for block in self.waiting.values())

    def next_block(self) -> BlockSpec | None:
        """The first waiting block, if a plan holds it."""
        block = next(iter(self.waiting.values()), None)
        return None if block is None or block.id in self.unplanned else block

    def next_message(self, now: float) -> NextMessage:
        block = self.next_block()
        ready = block is not None and (block.release is None or block.release <= now)
        return NextMessage(
            version=self.version, block=block and block.id, hold=bool(self.pending), ready=ready
        )

    def outages(self, station: int) -> Outages:
        return outages_at(station, self.outage_reports.get(station, []), self.tracker)

    def loaded(self) -> tuple[Loaded, ...]:
        """The blocks that entered last, oldest first, as far back as a pair or the spacing looks."""
        count = max([1, *(rule.in_any - 1 for rule in self.spacing)])
        blocks = (passage.block for passage in self.tracker.passages[-count:])
        return tuple(Loaded(block.id, rules.kind_of(block, self.spacing)) for block in blocks)

    def replan_if_rules_are_broken(self, reason: Reason, now: float) -> None:
        """For when the blocks that have entered, or the spacing, are not what the plan was made for."""
        if self.pending or not self.has_sequence_rules:
            return
        if rules.breaks_sequence_rules(self.waiting, self.spacing, self.loaded()):
            self.await_trigger(Pending(reason, None, now))

    def take_waiting(self, block_id: str) -> BlockSpec:
        """Remove a waiting block. Pins behind it move up with their blocks."""
        self.waiting.update(rules.pins_without(self.waiting, {block_id}))
        taken = self.waiting.pop(block_id)
        self.unplanned.discard(block_id)
        self.revision += 1
        return replace(taken, pin=None)

    def cancel(self, block_id: str) -> None:
        """Remove a waiting block that will not be built, and all that refers to it."""
        self.take_waiting(block_id)
        self.first_references.pop(block_id, None)
        self.waiting.update(rules.no_longer_after(self.waiting, {block_id}))

    def put_waiting(self, block: BlockSpec, index: int) -> None:
        """Put a block back behind `index` others. Pins behind it move down, and its own follows it."""
        blocks = rules.with_block_back(list(self.waiting.values()), block, index)
        self.waiting = {each.id: each for each in blocks}
        self.revision += 1

    def withdraw(self, changes: list[Pending]) -> None:
        """These changes need no plan after all."""
        if changes:
            self.pending = [change for change in self.pending if change not in changes]
            self.revision += 1
        if not self.pending:
            self.entries_despite_hold = 0

    def await_trigger(self, change: Pending) -> None:
        self.pending.append(change)
        self.revision += 1
