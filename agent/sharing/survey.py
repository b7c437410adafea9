"""Where an order's blocks are already, by the word of every line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from agent.errors import InputError, ServiceError
from agent.files.account import some_of
from agent.messages import limits
from agent.messages.outbound import Reply
from agent.messages.sharing import Location
from agent.mqtt.request import new_request_id
from agent.sharing.order import Agents, Payload, SharedOrder

_TELLING_FIRST = ("waiting", "on_line", "built", "unordered", None)


class Overtaken(ServiceError):
    """Another sending has come between, so the lines must be asked again."""


@dataclass(frozen=True)
class Survey:
    """What the lines know of some blocks."""

    order: SharedOrder
    found: Mapping[str, Mapping[str, Location]]
    """By block, and then by line."""

    def locations(self, block_id: str) -> list[tuple[str, Location]]:
        """The lines that have the block or had it from this order, the most telling first."""
        known = [
            (line, each) for line, each in self.found.get(block_id, {}).items() if each.where or each.taken
        ]
        return sorted(known, key=lambda pair: (_TELLING_FIRST.index(pair[1].where), not pair[1].taken))

    def needs_a_line(self, block_id: str) -> bool:
        """A block that this order has placed once is never placed again, even if it was cancelled since."""
        harmless = ("unordered", "built") if self.order.block(block_id).get("rework") else ("unordered",)
        return all(each.where in harmless and not each.taken for _, each in self.locations(block_id))

    @property
    def unplaced(self) -> list[str]:
        return list(filter(self.needs_a_line, self.order.allowed))

    def next_round(self, block_ids: Sequence[str]) -> int:
        rounds = (each.round for name in block_ids for each in self.found.get(name, {}).values())
        return 1 + max(rounds, default=0)

    def check_no_line_is_left_out(self) -> None:
        """A line that was offered a block may have it, or may yet get it from the broker's queue."""
        named = {
            name: {line for each in self.found.get(name, {}).values() for line in each.lines}
            for name in self.unplaced
        }
        if blocks := [name for name, lines in named.items() if lines - self.order.lines.keys()]:
            others = sorted(set().union(*named.values()) - self.order.lines.keys())
            raise InputError(
                f"an earlier sending offered {some_of(list(map(repr, blocks)))} to line "
                f"{some_of(list(map(repr, others)))} too, which must be asked first. "
                f"Give --lines {','.join(sorted([*self.order.lines, *others]))}"
            )


def locate(order: SharedOrder, agents: Agents) -> Survey:
    """Ask every line about the order's blocks, and those that they must come after."""
    named = [*order.allowed, *(other for name in order.allowed for other in order.predecessors(name))]
    found: dict[str, dict[str, Location]] = {}
    for page in _pages(list(dict.fromkeys(named))):
        _enter(found, agents.ask("commands/locate", dict.fromkeys(order.lines, _asking(order, page))))
    return Survey(order, found)


def reserve(order: SharedOrder, block_ids: Sequence[str], round_: int, agents: Agents) -> None:
    """On return no line has these blocks, and none will take them in an earlier round.

    All senders go through the lines in the same order, so that of two who start together, one gets through.
    """
    found: dict[str, dict[str, Location]] = {}
    lines = sorted(order.lines)
    for line in lines:
        for page in _pages(block_ids):
            payload = _asking(order, page) | {"round": round_, "lines": lines}
            replies = agents.ask("commands/reserve", {line: payload})
            if isinstance(reply := replies[line], Reply) and reply.status == "rejected":
                raise Overtaken(f"line {line!r}: {reply.error}")
            _enter(found, replies)
    if not all(map(Survey(order, found).needs_a_line, block_ids)):
        raise Overtaken("another sending has placed some of the blocks meanwhile")


def _asking(order: SharedOrder, block_ids: Sequence[str]) -> Payload:
    return {"id": new_request_id("lines"), "order": order.id, "blocks": list(block_ids)}


def _pages(block_ids: Sequence[str]) -> Iterator[Sequence[str]]:
    size = limits.LISTED_BLOCKS
    return (block_ids[start : start + size] for start in range(0, len(block_ids), size))


def _enter(found: dict[str, dict[str, Location]], replies: Mapping[str, Reply | ServiceError]) -> None:
    """Only a whole answer counts, since a block that is left out of it would be taken for absent."""
    faults = []
    for line, reply in replies.items():
        if isinstance(reply, ServiceError):
            faults.append(str(reply))
        elif reply.locations is None:
            faults.append(f"line {line!r} did not say which blocks it has: {reply.error}")
        elif reply.cut:
            faults.append(f"the broker's size limit has cut the answer of line {line!r} short")
        else:
            for location in reply.locations:
                found.setdefault(location.id, {})[line] = location
    if faults:
        raise ServiceError("; ".join(faults))
