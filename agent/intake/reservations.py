"""One line's part in sharing an order among parallel lines, so that no block goes to two of them.

A sender first reserves a block on every line, in a round higher than any before. Each line then says whether
it has the block, and refuses it in any share of an earlier round. So an earlier share that is still on its
way has either arrived and is reported, or will never be taken.
"""

from typing import NamedTuple

from pydantic import TypeAdapter

from agent.errors import Refusal
from agent.intake.checks import LineChecks
from agent.line.entries import BlockSpec
from agent.messages import inbound
from agent.messages.sharing import Location, Where
from agent.store.journal import Journal


class _Reservation(NamedTuple):
    """What is stored for a block. It is part of the stored format."""

    round: int = 0
    lines: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()
    """The shared orders from which this line has taken the block."""


_STORED = TypeAdapter(_Reservation)


class Reservations:
    """Answers `locate` and `reserve`, and holds each share of an order to its reservation."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal

    def locate(self, request: inbound.Locate, checks: LineChecks) -> tuple[Location, ...]:
        """Blocks of which the line knows nothing are left out."""
        known = ((name, _where(name, checks), self._read(name)) for name in request.blocks)
        return tuple(
            Location(
                id=name, where=where, taken=request.order in last.orders, round=last.round, lines=last.lines
            )
            for name, where, last in known
            if where or last.round
        )

    def reserve(self, request: inbound.Reserve) -> None:
        earlier = {name: self._read(name) for name in request.blocks}
        for name, last in earlier.items():
            if request.round <= last.round:
                raise Refusal("round", f"block {name!r} is reserved in round {last.round} already")
            # A line that is left out would not learn of the new round, and could still take the block.
            if left_out := [line for line in last.lines if line not in request.lines]:
                raise Refusal("lines", f"block {name!r} was offered to line {left_out[0]!r} too")
        for name, last in earlier.items():
            self._write(name, last._replace(round=request.round, lines=request.lines))
        self._journal.remember(_order_key(request.order), ",".join(request.lines))

    def check(self, order: inbound.Order) -> None:
        if share := order.shared_order:
            self._check_round(share, order.blocks)
        # A planner who gets no answer from one line may well send the same sheet to another alone.
        elif lines := self._journal.digest_of(_order_key(order.id)):
            raise Refusal(
                "id",
                f"{order.id!r} is shared among lines, so another line may have its blocks. "
                f"Send it again with --lines {lines}",
            )

    def _check_round(self, share: inbound.Share, blocks: list[inbound.OrderBlock]) -> None:
        for block in blocks:
            if (last := self._read(block.id).round) != share.round:
                state = f"is reserved in round {last}" if last else "is not reserved"
                raise Refusal("shared_order", f"block {block.id!r} {state}, and this is round {share.round}")

    def note_taken(self, share: inbound.Share, blocks: list[inbound.OrderBlock]) -> None:
        for block in blocks:
            last = self._read(block.id)
            self._write(block.id, last._replace(orders=(*last.orders, share.id)))

    def _read(self, block_id: str) -> _Reservation:
        stored = self._journal.digest_of(_key(block_id))
        return _STORED.validate_json(stored) if stored else _Reservation()

    def _write(self, block_id: str, reservation: _Reservation) -> None:
        self._journal.remember(_key(block_id), _STORED.dump_json(reservation).decode())


def _key(block_id: str) -> str:
    return f"reserved:{block_id}"


def _order_key(order_id: str) -> str:
    return f"shared:{order_id}"


def _where(block_id: str, checks: LineChecks) -> Where | None:
    if block_id in checks.state.waiting:
        return "waiting"
    is_known = checks.whereabouts(block_id) is not None
    stranger = checks.state.tracker.stranger_for(BlockSpec(block_id))
    if stranger and (stranger.origin == "stranger" or not is_known):
        return "unordered"
    if not is_known:
        return None
    return "built" if checks.is_built(block_id) else "on_line"
