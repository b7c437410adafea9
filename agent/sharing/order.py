"""An order for several lines, and the way to their agents."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from agent.calendar import Timebase
from agent.errors import ServiceError
from agent.messages.lists import WaitingBlock
from agent.messages.outbound import Reply, StateMessage

Payload = dict[str, Any]
Shares = dict[str, tuple[str, ...]]
"""The ids of the blocks that each line is to take. A line that takes none is left out."""


class Agents(Protocol):
    """The lines' agents, by the names of their lines."""

    def ask(self, topic: str, payloads: Mapping[str, Payload]) -> dict[str, Reply | ServiceError]:
        """Send each of these lines its request, with no line waiting for another. An error is no reply."""


@dataclass(frozen=True)
class LiveLine:
    """A line as its agent has just shown it, with the order's blocks as that agent needs them."""

    state: StateMessage
    timebase: Timebase
    """It starts at the agent's now."""
    waiting: Sequence[WaitingBlock]
    blocks: Mapping[str, Payload]


@dataclass(frozen=True)
class SharedOrder:
    """A planner's blocks, and the lines among which they are to be shared."""

    id: str
    kind: Literal["plan", "urgent"]
    allowed: Mapping[str, tuple[str, ...]]
    """Every block in the planner's order, with the lines that may take it. Empty means any."""
    lines: Mapping[str, LiveLine]
    keep_order: bool = False

    def block(self, block_id: str) -> Payload:
        """For the fields that are the same on every line."""
        return next(iter(self.lines.values())).blocks[block_id]

    def predecessors(self, block_id: str) -> list[str]:
        block = self.block(block_id)
        return [*block.get("after", ()), *filter(None, [block.get("follows")])]
