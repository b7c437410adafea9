"""The host application: Sparkplug messages in; station events, stale stations and commands out."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC
from typing import Any, NamedTuple

from agent.errors import InputError
from agent.gateway.memory import Time
from agent.gateway.timing import Now, Sample, read_time
from agent.gateway.translation import Translation
from agent.gateway.wiring import Wiring
from agent.sparkplug.bindings import Bindings, Tag
from agent.sparkplug.protocol.births import Value
from agent.sparkplug.protocol.payloads import decode
from agent.sparkplug.protocol.schema import message_classes
from agent.sparkplug.protocol.topics import Origin, parse_topic
from agent.sparkplug.recovery.timeline import Timeline
from agent.sparkplug.sessions.network import MOST_NODES, Network
from agent.sparkplug.sessions.news import Born, Heard, Lost, Message, News, Noted
from agent.sparkplug.staleness import Staleness
from agent.sparkplug.writer import Writer

_USUAL_REORDER_TIMEOUT = 2.0


class Moment(NamedTuple):
    """The agent's now, and the monotonic clock, by which the host waits."""

    now: Now
    monotonic: float


class Host:
    """Follows the edge nodes, and feeds their metrics to the tag mapping that all gateways share.

    It starts from the gateways' memory, and gives changes to it as a `Translation`, as the translator does.
    """

    def __init__(self, wiring: Wiring, memory: Mapping[str, Any]) -> None:
        message_classes()  # a missing library should stop the start
        gateways = [source.settings for source in wiring.sparkplug]
        self.bindings = Bindings(wiring.sparkplug, memory)
        self.staleness = Staleness(self.bindings)
        self.timeline = Timeline(wiring)
        self.writers = [
            Writer(n, each.writes, self.bindings) for n, each in enumerate(gateways) if each.writes
        ]
        timeout = max((each.reorder_timeout for each in gateways), default=_USUAL_REORDER_TIMEOUT)
        self.network = Network(timeout, lambda node: node in self.bindings.nodes)
        self.gaps = 0

    def start_over(self, at: Moment) -> None:
        """The host has not been listening, so it knows of no birth, and wants one from each of its nodes."""
        self._follow(self.network.forget(), at, Translation())
        self.staleness.lose(self.bindings.wires, "no_birth", at.monotonic)
        for node in sorted(self.bindings.nodes):
            self.network.node(node).rebirths.want("the agent has just connected", at.monotonic)

    def take(self, topic: str, data: bytes, at: Moment, *, retained: bool = False) -> Translation | None:
        """None unless it is from an edge node. Its samples go to the timeline, which gives the events."""
        parsed = parse_topic(topic)
        if parsed is None or parsed[1] == "CMD" or not data:
            return None
        origin, verb, result = *parsed, Translation()
        if retained:
            result.remark(None, "outdated", "Sparkplug retains nothing but STATE, so this may be long past")
            if verb != "DEATH" and len(self.network.nodes) < MOST_NODES:
                self.network.node(origin).rebirths.want("only a retained message has come", at.monotonic)
            return result
        try:
            message = Message(origin, verb, decode(data), at.monotonic)
        except InputError as error:
            result.remark(None, "unreadable", str(error))
            if node := self.network.nodes.get(origin.edge_node):
                node.rebirths.want("a message could not be read", at.monotonic)
            return result
        self._follow(self.network.take(message), at, result)
        return result

    def expire(self, at: Moment) -> Translation:
        """Stop waiting for the messages and births that are overdue."""
        result = Translation()
        self._follow(self.network.advance(at.monotonic), at, result)
        return result

    def rebirths_due(self, monotonic: float) -> Iterator[tuple[Origin, str | None]]:
        """The nodes to ask now, each with the reason."""
        for origin, node in self.network.nodes.items():
            if node.rebirths.take(monotonic):
                yield origin, node.rebirths.reason

    def _follow(self, news: Iterable[News], at: Moment, result: Translation) -> None:
        for item in news:
            match item:
                case Born(origin, birth):
                    self._lose(Lost(origin, "no_birth"), at)
                    if self.bindings.bind(origin, birth):
                        self.timeline.await_history(at.monotonic)
                        result.stored |= self.bindings.changes()
                case Lost():
                    self._lose(item, at)
                case Heard():
                    self._hear(item, at, result)
                case Noted(verdict, text):
                    result.remark(None, verdict, text)

    def _lose(self, lost: Lost, at: Moment) -> None:
        tags = [tag for tag, owner in self.bindings.owners.items() if lost.includes(owner)]
        self.staleness.lose(tags, lost.cause, at.monotonic)
        if lost.cause == "gap":
            self.gaps += 1
        else:
            self.bindings.release(lost)

    def _hear(self, heard: Heard, at: Moment, result: Translation) -> None:
        past: list[Sample] = []
        present: list[Sample] = []
        ends_a_gap = heard.kind == "birth" or self._has_the_plc_again(heard, at)
        if ends_a_gap and heard.kind == "data":
            self.timeline.await_history(at.monotonic)
        for value in heard.values:
            tags = self.bindings.tags_of(heard.origin, value.path)
            if not tags:
                result.unmapped.append(value.name)
            for tag in tags:
                if not value.metric.is_historical and heard.kind != "unborn":
                    self._note_present(tag, value, heard, at)
                (past if value.metric.is_historical else present).extend(
                    self._samples(tag, value, at, result)
                )
        sent = _time(heard.sent, at.now).sound
        self.timeline.add(past, "history", sent, at.monotonic)
        self.timeline.add(present, "birth" if ends_a_gap else "live", sent, at.monotonic)
        result.heard |= {sample.wire.station for sample in (*past, *present)}

    def _has_the_plc_again(self, heard: Heard, at: Moment) -> bool:
        """A node that loses its PLC may say so by bad quality. Its next good values are then like a birth."""
        good = (each for each in heard.values if each.metric.is_good and not each.metric.is_historical)
        tags = (tag for each in good for tag in self.bindings.tags_of(heard.origin, each.path))
        return heard.kind == "data" and any(
            self.staleness.has_long_been_bad(tag, at.monotonic) for tag in tags
        )

    def _note_present(self, tag: Tag, value: Value, heard: Heard, at: Moment) -> None:
        if value.metric.is_good:
            self.staleness.regain(tag)
        else:
            self.staleness.lose([tag], "bad_quality", at.monotonic)
        for writer in self.writers:
            writer.hear(tag, value, in_birth=heard.kind == "birth")

    def _samples(self, tag: Tag, value: Value, at: Moment, result: Translation) -> list[Sample]:
        wires = self.bindings.wires[tag]
        try:
            content = value.read() if wires and value.metric.is_good else None
            if content is not None:
                time = _time(value.metric.timestamp, at.now)
                return [Sample(wire, wire.decode(content), time) for wire in wires]
            if wires:
                result.remark(tag.name, "bad quality", "null" if value.metric.is_good else "")
        except ValueError as error:
            result.remark(tag.name, "unreadable", str(error))
        return []


def _time(timestamp: int | None, now: Now) -> Time:
    with suppress(ValueError):
        return read_time(timestamp, UTC, now)
    return Time(heard=now.instant)
