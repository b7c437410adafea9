"""`next`, written to a PLC's metrics. Nothing acknowledges a write but its value coming back."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from agent.gateway.sparkplug import Writes
from agent.gateway.values import as_bit, as_block, plain, shown
from agent.messages.outbound import NextMessage
from agent.sparkplug.bindings import Bindings, Tag
from agent.sparkplug.protocol.births import Value
from agent.sparkplug.protocol.commands import Command, Write, write_command
from agent.sparkplug.protocol.datatypes import wrapped, write_value
from agent.sparkplug.protocol.topics import Origin

RETRY_SECONDS = 2.0
PATIENCE_SECONDS = 10.0


class WriteFault(NamedTuple):
    """Why the PLC does not have `next`. `block` is set if that block is to blame."""

    reason: str
    block: str | None = None


@dataclass
class _Register:
    """One metric of the PLC. `shown` is its value, or None while that is unknown or a write is under way."""

    tag: Tag
    read: Callable[[object], bool | str]
    shown: bool | str | None = None
    field: str | None = None
    last_heard: str = "nothing"


_Step = list[tuple[_Register, bool | str]]


class Writer:
    """Brings the PLC's metrics to `next` in steps, each of which waits for the one before to come back.

    The hold goes on, then the block and the version change, and only then does the hold come off.
    """

    def __init__(self, gateway: int, writes: Writes, bindings: Bindings) -> None:
        self._bindings = bindings
        self._block = _Register(Tag(gateway, writes.block), as_block)
        self._hold = _Register(Tag(gateway, writes.hold), as_bit) if writes.hold else None
        self._version = _Register(Tag(gateway, writes.version), plain) if writes.version else None
        self._registers = {each.tag: each for each in (self._hold, self._block, self._version) if each}
        self._attempt: list[tuple[Tag, bool | str]] = []
        self._doubted_at, self._sent_at = math.inf, -math.inf
        self._unsettled_since: float | None = None
        self.fault: WriteFault | None = None

    def hear(self, tag: Tag, value: Value, *, in_birth: bool) -> None:
        if (register := self._registers.get(tag)) is None:
            return
        register.field, register.shown, register.last_heard = (
            value.metric.field or register.field,
            None,
            "no value",
        )
        if in_birth:
            self._sent_at = -math.inf
        with suppress(ValueError):
            if value.metric.is_good and (content := value.read()) is not None:
                register.last_heard = shown(content)
                register.shown = register.read(content)
            elif value.metric.is_good and register is self._block:
                register.shown = ""

    def advance(self, upcoming: NextMessage, now: float, *, is_sure: bool) -> list[Command]:
        """What to send now. While the agent is not sure of the line, it only stops the PLC."""
        step, obstacle = self._next_step(upcoming, is_sure)
        attempt = [(register.tag, value) for register, value in step]
        if not set(attempt) <= set(self._attempt):
            self._doubted_at, self._sent_at = now + 2 * RETRY_SECONDS, -math.inf
            self._unsettled_since = None
        self._attempt = attempt
        self._judge(step, obstacle, now)
        if not step or now - self._sent_at < RETRY_SECONDS:
            return []
        self._sent_at = now
        for register, _ in step:
            register.shown = None
        # The hold is repeated in front, in case what came back was older than a release on its way.
        guarded = [(self._hold, True), *step] if self._hold and step[0][0] is not self._hold else step
        return list(self._commands(guarded))

    def take_unanswered(self, now: float) -> list[Origin]:
        """Who has not answered a repeated write. A node sends nothing for a value that it had already."""
        if now < self._doubted_at:
            return []
        self._doubted_at = math.inf
        return [self._bindings.owners[tag] for tag, _ in self._attempt]

    def stop_command(self, *, aliases: bool = True) -> Command | None:
        """What stops the PLC, if a birth in force has the metric for it."""
        register, value = self._stop
        with suppress(ValueError):
            if register.tag in self._bindings.targets:
                return next(self._commands([(register, value)], aliases=aliases))
        return None

    @property
    def _stop(self) -> tuple[_Register, bool | str]:
        return (self._hold, True) if self._hold else (self._block, "")

    def _next_step(self, upcoming: NextMessage, is_sure: bool) -> tuple[_Step, WriteFault | None]:
        if obstacle := self._obstacle():
            return _unshown([self._stop]) if self.stop_command() else [], obstacle
        misfit = self._misfit(upcoming.block)
        may_load = upcoming.ready and not upcoming.hold and not misfit
        block = upcoming.block if not misfit and (self._hold or may_load) else None
        changes = _unshown([*self._version_of(upcoming), (self._block, block or "")])
        if changes and not is_sure:
            return _unshown([self._stop]), misfit
        if self._hold is None:
            return changes[:1], misfit
        if changes or not may_load:
            return _unshown([self._stop]) or changes, misfit
        return _unshown([(self._hold, False)]) if is_sure else [], None

    def _version_of(self, upcoming: NextMessage) -> _Step:
        if self._version is None:
            return []
        datatype = self._bindings.targets[self._version.tag].datatype
        return [(self._version, str(wrapped(upcoming.version, datatype)))]

    def _obstacle(self) -> WriteFault | None:
        for tag, register in self._registers.items():
            owner = self._bindings.owners.get(tag, "any edge node")
            if rival := self._bindings.rival_for(tag):
                return WriteFault(
                    f"both {owner} and {rival} have {tag.name!r}, so the settings must say which"
                )
            if tag not in self._bindings.targets:
                return WriteFault(f"no birth with {tag.name!r} is in force from {owner}")
            try:
                self._write(register, True if register is self._hold else "1")
            except ValueError as error:
                return WriteFault(f"the metric {tag.name!r} cannot be used, because {error}")
        return None

    def _misfit(self, block: str | None) -> WriteFault | None:
        try:
            self._write(self._block, block or "")
            if block and not as_block(block):
                raise ValueError("an id of zeros stands for no block there")
        except ValueError as error:
            return WriteFault(
                f"block {block} does not fit the metric {self._block.tag.name!r}: {error}", block
            )
        return None

    def _judge(self, step: _Step, obstacle: WriteFault | None, now: float) -> None:
        """A block that does not fit is a fault at once. Anything else may pass within moments."""
        if not (step or obstacle):
            self._unsettled_since = self.fault = None
            return
        self._unsettled_since = now if self._unsettled_since is None else self._unsettled_since
        if obstacle and obstacle.block:
            self._unsettled_since, self.fault = None, obstacle
        elif now - self._unsettled_since >= PATIENCE_SECONDS:
            self.fault = obstacle or _unconfirmed(*step[0])
        else:
            self.fault = None

    def _write(self, register: _Register, value: bool | str) -> Write:
        target = self._bindings.targets[register.tag]
        return Write(target.path, *write_value(target.datatype, value, register.field))

    def _commands(self, step: _Step, *, aliases: bool = True) -> Iterator[Command]:
        targets = self._bindings.targets
        for (origin, birth), writes in groupby(step, key=lambda write: targets[write[0].tag][:2]):
            yield write_command(origin, birth, [self._write(*each) for each in writes], aliases=aliases)


def _unshown(wanted: _Step) -> _Step:
    return [(register, value) for register, value in wanted if register.shown != value]


def _unconfirmed(register: _Register, value: bool | str) -> WriteFault:
    return WriteFault(
        f"{shown(value)} was written to {register.tag.name!r}, but it last showed {register.last_heard}; "
        "check that the node takes writes, and that the broker's ACL lets the agent send them"
    )
