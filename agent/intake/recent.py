"""The changes that people have lately made to the plan. They are kept in memory only."""

import uuid
from collections import deque
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

from agent.errors import Refusal
from agent.intake.receipts import digest
from agent.line.entries import BlockSpec, Sender
from agent.line.forecast import LineForecast
from agent.line.state import LineState, Pending

CONFLICT = "conflict"
"""The field that a refusal names if the request rests on a picture that no longer holds."""
_MOST_UNDONE = 20


class Seen(NamedTuple):
    """What the sender was looking at. A part that is None is not checked."""

    edition: str | None = None
    positions: str | None = None


def positions_of(line: LineForecast) -> str:
    """It changes whenever a block enters, moves or leaves."""
    return digest([(each.block.id, each.station, each.in_buffer) for each in line.blocks])


class Earlier(NamedTuple):
    """The part of the line's state that an order or a command can change."""

    waiting: Mapping[str, BlockSpec]
    unplanned: frozenset[str]
    chosen: tuple[str, ...] | None
    rework_marks: frozenset[str]
    awaited_search: bool
    revision: int

    @classmethod
    def of(cls, state: LineState) -> Self:
        return cls(
            dict(state.waiting),
            frozenset(state.unplanned),
            state.chosen,
            frozenset(state.rework_marks),
            any(change.search for change in state.pending),
            state.revision,
        )


class Change(NamedTuple):
    """`left_waiting` are the blocks that waited just after it."""

    pending: Pending
    sender: Sender
    earlier: Earlier
    left_waiting: tuple[str, ...]


class RecentChanges:
    """Tells whether anybody has changed the plan since a sender looked, and keeps what an undo needs.

    The **edition** goes up with each order or command that changes something. The line's own progress, and
    the plans that the agent makes, leave it as it is.
    """

    def __init__(self, state: LineState) -> None:
        self._state = state
        self._run, self._count = uuid.uuid4().hex[:8], 0
        self._last_words = ""
        self._undoable: deque[Change] = deque(maxlen=_MOST_UNDONE)

    @property
    def newest(self) -> Change | None:
        """The one that can be undone next."""
        return self._undoable[-1] if self._undoable else None

    @property
    def edition(self) -> str:
        return f"{self._run}-{self._count}"

    def check(self, seen: Seen, forecast: Callable[[], LineForecast]) -> None:
        if seen.edition not in (None, self.edition):
            is_this_run = str(seen.edition).startswith(self._run) and self._last_words
            raise Refusal(CONFLICT, self._last_words if is_this_run else "the agent has restarted meanwhile")
        if seen.positions is not None and seen.positions != positions_of(forecast()):
            raise Refusal(CONFLICT, "a block on the line has moved meanwhile")

    def note(self, name: str, request_id: str, sender: Sender, earlier: Earlier) -> None:
        """After a request has been applied to the state. `name` is such as `orders/plan`."""
        state = self._state
        if name in ("commands/sync", "commands/remove"):
            self._undoable.clear()  # they rested on a wrong picture of the line
        elif name == "commands/undo":
            self._undoable.pop()
        elif state.revision != earlier.revision:
            pending = next(each for each in reversed(state.pending) if each.id == request_id)
            self._undoable.append(Change(pending, sender, earlier, tuple(state.waiting)))
        else:
            return
        self._count += 1
        self._last_words = f"{sender.by or 'somebody'} has changed the plan meanwhile, with {_called(name)}"

    def change_to_undo(self, request_id: str) -> Change:
        if self.newest and self.newest.pending.id == request_id:
            return self.newest
        if self.newest and any(change.pending.id == request_id for change in self._undoable):
            who, later = self.newest.sender.by or "somebody", self.newest.pending.id
            raise Refusal("request", f"{who} has changed the plan since, with {later!r}; undo that first")
        raise Refusal(
            "request",
            f"{request_id!r} is not among the last {_MOST_UNDONE} changes to the plan "
            "since the agent started or the line was corrected",
        )


def _called(name: str) -> str:
    kind, _, word = name.partition("/")
    return (
        f"the command {word}" if kind == "commands" else "an urgent order" if word == "urgent" else "an order"
    )
