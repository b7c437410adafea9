"""What the host needs of a broker."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from agent.sparkplug.protocol.commands import Command


class Arrival(NamedTuple):
    """`arrived` is on the monotonic clock."""

    topic: str
    payload: bytes
    arrived: float
    retained: bool = False


class Port(Protocol):
    @property
    def connected(self) -> bool: ...

    def take(self) -> Iterator[Arrival | None]:
        """What has come, in order. None marks a break in the listening, and its start."""

    def send(self, command: Command) -> None: ...

    def leave_wills(self, commands: Sequence[Command]) -> None:
        """Have these sent when the agent stops or dies, in place of the earlier ones."""
