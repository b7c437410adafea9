"""What goes into a node's session, and what comes out of it."""

from typing import Literal, NamedTuple

from agent.sparkplug.protocol.births import Birth, Value
from agent.sparkplug.protocol.payloads import Payload
from agent.sparkplug.protocol.topics import Origin, Verb

Absence = Literal["death", "no_birth", "gap"]


class Message(NamedTuple):
    """`arrived` is on the monotonic clock."""

    origin: Origin
    verb: Verb
    payload: Payload
    arrived: float


class Born(NamedTuple):
    """It ends the earlier birth, and a node's ends those of its devices too."""

    origin: Origin
    birth: Birth


class Heard(NamedTuple):
    """`sent` is the payload's timestamp. `unborn` values came by name, with no birth behind them."""

    origin: Origin
    kind: Literal["birth", "data", "unborn"]
    values: list[Value]
    sent: int | None


class Lost(NamedTuple):
    """The values of a device, or of a node and all its devices, can no longer be trusted."""

    origin: Origin
    cause: Absence

    def includes(self, other: Origin) -> bool:
        return self.origin in (other, other.edge_node)


class Noted(NamedTuple):
    """Something that became of a message, for a person to read."""

    verdict: Literal["waiting", "unchanged", "outdated"]
    text: str


News = Born | Heard | Lost | Noted
