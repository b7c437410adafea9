"""Sparkplug messages, and what the host makes of them, as lines for a person to read."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from agent.errors import InputError
from agent.gateway.narration import findings, narrate, paragraph
from agent.gateway.sparkplug import NAMESPACE
from agent.gateway.translation import Translation
from agent.gateway.translator import Message
from agent.gateway.values import shown
from agent.gateway.wiring import Wiring
from agent.messages.instants import format_instant, parse_instant
from agent.sparkplug.host import Host, Moment
from agent.sparkplug.protocol.births import Birth, Value
from agent.sparkplug.protocol.commands import Command, rebirth_request
from agent.sparkplug.protocol.datatypes import type_name
from agent.sparkplug.protocol.payloads import Payload, decode
from agent.sparkplug.protocol.topics import Origin, parse_topic

_MOST_METRICS = 500


class Narrator:
    """A host that only listens. It changes `memory`, and needs protobuf only if `topics` name Sparkplug."""

    def __init__(self, wiring: Wiring, memory: dict[str, Any], topics: Sequence[str]) -> None:
        self._memory, self._has_tags = memory, bool(wiring.sparkplug)
        self._host: Host | None = None
        self._has_started = False
        self._told: set[str] = set()
        try:
            self._host = Host(wiring, memory)
        except InputError:
            if any(topic.startswith(NAMESPACE) for topic in topics):
                raise

    def reads(self, topic: str) -> bool:
        return self._host is not None and topic.startswith(NAMESPACE + "/")

    def narrate(self, message: Message, at: Moment, *, retained: bool) -> list[str]:
        host, parsed = self._started(at), parse_topic(message.topic)
        if host is None or parsed is None or not message.payload:
            return narrate(message, None, at.now, retained=retained)[:1]
        result = host.take(*message, at, retained=retained)
        head = message.topic + " (retained)" * retained
        try:
            payload = decode(message.payload)
        except InputError as error:
            return paragraph(f"{head}  ({len(message.payload)} bytes)", [f"unreadable: {error}"])
        birth = Birth(payload.metrics) if parsed[1] == "BIRTH" else self._birth_of(host, parsed[0])
        body = list(_metrics(payload, birth))
        if result:
            played = host.timeline.play(self._memory, at.monotonic)
            result.add(played or Translation())
            body += self._findings(result, at, is_waiting=played is None)
        return paragraph(head + _stamps(payload), body)

    def catch_up(self, at: Moment) -> list[str]:
        """What has come of waiting."""
        if (host := self._started(at)) is None:
            return []
        result, lines = host.expire(at), []
        result.add(host.timeline.play(self._memory, at.monotonic) or Translation())
        if result.stored or result.passing or result.remarks:
            lines += paragraph("After waiting for history and late messages:", self._findings(result, at))
        troubles = [each.text for each in host.staleness.troubles(at.monotonic)]
        lines += [line for text in troubles if text not in self._told for line in paragraph(text, [])]
        self._told = set(troubles)
        return lines

    def rebirth_requests(self, monotonic: float) -> list[Command]:
        return [rebirth_request(node) for node, _ in self._host.rebirths_due(monotonic)] if self._host else []

    def _started(self, at: Moment) -> Host | None:
        if self._host and not self._has_started:
            self._has_started = True
            self._host.start_over(at)
        return self._host

    def _birth_of(self, host: Host, origin: Origin) -> Birth:
        node = host.network.nodes.get(origin.edge_node)
        return node.birth_of(origin) if node else Birth()

    def _findings(self, result: Translation, at: Moment, *, is_waiting: bool = False) -> list[str]:
        self._memory |= result.stored | result.passing
        if not self._has_tags:
            result.unmapped.clear()
        lines = list(findings(result, at.now))
        # The last line would say that there is no event.
        return lines[:-1] if is_waiting or not self._has_tags else lines


def _stamps(payload: Payload) -> str:
    return ("" if payload.seq is None else f"  seq {payload.seq}") + _at(payload.timestamp, "  sent ")


def _metrics(payload: Payload, birth: Birth) -> Iterator[str]:
    values, unknown = birth.read(payload)
    for value in values[:_MOST_METRICS]:
        yield _described(value, payload)
    if len(values) > _MOST_METRICS:
        yield f"and {len(values) - _MOST_METRICS} more metrics"
    if nameless := [each for each in unknown if each.startswith("alias")]:
        yield f"not named by any birth heard: {', '.join(nameless[:20])}; --rebirth asks for one"


def _described(value: Value, payload: Payload) -> str:
    metric = value.metric
    try:
        content = "null" if metric.field is None else shown(value.read())
    except ValueError:
        content = "(not shown)"
    notes = [
        type_name(metric.datatype) * bool(metric.datatype),
        "" if metric.alias is None else f"alias {metric.alias}",
        "historical" * metric.is_historical,
        "bad quality" * (not metric.is_good),
        _at(metric.timestamp, "at ") * (metric.timestamp != payload.timestamp),
    ]
    return f"{value.name} = {content}" + (f"  ({', '.join(filter(None, notes))})" if any(notes) else "")


def _at(timestamp: int | None, words: str) -> str:
    with suppress(ValueError):
        return words + format_instant(parse_instant(timestamp))
    return ""
