"""The line's state in format 1, which is also what its snapshots hold."""

from dataclasses import dataclass, field, replace
from typing import Any

from agent.line.entries import BlockSpec, OutageReported
from agent.line.state import Pending, Reference
from agent.store.format_1.tracking import Tracker


@dataclass(slots=True)
class State:
    tracker: Tracker
    waiting: dict[str, BlockSpec] = field(default_factory=dict)
    unplanned: set[str] = field(default_factory=set)
    first_references: dict[str, Reference] = field(default_factory=dict)
    plan_payload: str | None = None
    pending: list[Pending] = field(default_factory=list)
    chosen: tuple[str, ...] | None = None
    entries_despite_hold: int = 0
    outage_reports: dict[int, list[OutageReported]] = field(default_factory=dict)
    suspect_clocks: set[int] = field(default_factory=set)
    synced_at: float | None = None
    synced_blocks: tuple[str, ...] = ()
    has_had_session: bool = False
    possible_gap: float | None = None
    tags: dict[str, Any] = field(default_factory=dict)
    newest_time: float | None = None
    revision: int = 0
    progress: int = 0

    def take_waiting(self, block_id: str) -> BlockSpec:
        """Remove a waiting block. Pins behind it move up with their blocks."""
        position = list(self.waiting).index(block_id) + 1
        taken = self.waiting.pop(block_id)
        self.unplanned.discard(block_id)
        self.first_references.pop(block_id, None)
        for block in self.waiting.values():
            if block.pin is not None and block.pin > position:
                self.waiting[block.id] = replace(block, pin=block.pin - 1)
        self.revision += 1
        return replace(taken, pin=None)

    def await_trigger(self, change: Pending) -> None:
        self.pending.append(change)
        self.revision += 1
