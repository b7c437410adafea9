"""A gateway message and the memory in; events and changes to the memory out."""

from collections.abc import Iterator, Mapping
from datetime import tzinfo
from typing import Any, NamedTuple

from agent.errors import InputError
from agent.gateway.changes import apply_samples
from agent.gateway.ids import Names, read_names, version_at
from agent.gateway.memory import Time
from agent.gateway.readings import Reading, parse_payload, readings_in
from agent.gateway.timing import Now, Sample, read_time
from agent.gateway.translation import Translation
from agent.gateway.wiring import Source, Wiring
from agent.messages.decode import parse_json

MOST_HELD_MESSAGES = 1_000
_MOST_HELD_BYTES = 4_000_000


class Message(NamedTuple):
    topic: str
    payload: bytes


class Translator:
    """It holds only the wiring. The memory is the caller's, and is never changed here."""

    def __init__(self, wiring: Wiring, zone: tzinfo) -> None:
        self.wiring, self._zone = wiring, zone

    def translate(self, message: Message, memory: Mapping[str, Any], now: Now) -> Translation | None:
        """None if the topic is no gateway's."""
        source = self.wiring.source_of(message.topic)
        if source is None:
            return None
        result = Translation()
        # An empty payload only clears a retained topic.
        if not message.payload or source.is_about_other_tags(message.topic):
            result.unmapped += [message.topic] if message.payload else []
            return result
        try:
            if message.topic == source.settings.metadata_topic:
                samples = self._take_metadata(source, message, memory, now, result)
            else:
                samples = self._take_values(source, message, memory, now, result)
        except InputError as error:
            result.remark(None, "unreadable", str(error))
            return result
        apply_samples(samples, self.wiring, memory, result)
        return result

    def _take_values(
        self, source: Source, message: Message, memory: Mapping[str, Any], now: Now, result: Translation
    ) -> list[Sample]:
        stored = memory.get(_names_key(source))
        readings = _named_readings(source, message, Names(*stored) if stored else None)
        if readings is None:
            key = _held_key(source)
            result.passing[key] = _newest([*memory.get(key, []), message])
            result.remark(None, "waiting", f"for the metadata on {source.settings.metadata_topic}")
            return []
        return list(self._samples(source, message.topic, readings, now, result))

    def _take_metadata(
        self, source: Source, message: Message, memory: Mapping[str, Any], now: Now, result: Translation
    ) -> list[Sample]:
        """Learn the ids, and read the messages that came ahead of them."""
        assert source.settings.id_table is not None
        names = read_names(parse_json(message.payload), source.settings.id_table, source)
        is_news = list(names) != memory.get(_names_key(source))
        if is_news:
            result.stored[_names_key(source)] = list(names)
        result.remark(None, "changed" if is_news else "unchanged", f"ids of {len(names.tags)} mapped tags")
        samples: list[Sample] = []
        still_held = result.passing[_held_key(source)] = []
        for held in memory.get(_held_key(source), []):
            if (readings := _named_readings(source, held, names)) is None:
                still_held.append(held)
            else:
                samples += self._samples(source, held.topic, readings, now, result)
        return samples

    def _samples(
        self, source: Source, topic: str, readings: list[Reading], now: Now, result: Translation
    ) -> Iterator[Sample]:
        for reading in readings:
            wires = source.wires_of(topic, reading.tag)
            if not wires:
                result.unmapped.append(topic if reading.tag is None else reading.tag)
            elif not reading.good:
                result.remark(wires[0].tag, "bad quality")
            else:
                time = self._time_of(reading, wires[0].tag, now, result)
                try:
                    yield from [Sample(wire, wire.decode(reading.value), time) for wire in wires]
                except ValueError as error:
                    result.remark(wires[0].tag, "unreadable", str(error))

    def _time_of(self, reading: Reading, tag: str, now: Now, result: Translation) -> Time:
        try:
            return read_time(reading.time, self._zone, now)
        except ValueError as error:
            result.remark(tag, "unreadable", f"time: {error}; using now")
            return Time()


def _with_the_topics_own(readings: list[Reading], topic: str) -> list[Reading]:
    """A topic that is itself a tag may hold its value under a key: its last level, or the only one."""
    own = [each for each in readings if each.tag in (None, topic.rpartition("/")[2])]
    if not own and len(readings) == 1 and readings[0].time is not None:
        own = readings
    if not own:
        raise InputError("payload: expected 'value', or a time and one other key, since this topic is a tag")
    return [each._replace(tag=None) if each is own[0] else each for each in readings]


def _named_readings(source: Source, message: Message, names: Names | None) -> list[Reading] | None:
    """None while the metadata that explains the message's ids has not come."""
    gateway = source.settings
    document = parse_payload(message.payload, gateway.shapes)
    readings = readings_in(document, gateway.shapes)
    if gateway.topics_name_tags and message.topic in source.wires:
        return _with_the_topics_own(readings, message.topic)
    if gateway.metadata_topic is None or gateway.id_table is None:
        return readings
    version = version_at(document, gateway.id_table.data_version)
    if names is None or (version and names.version and version != names.version):
        return None
    return [each._replace(tag=names.of(message.topic, each.tag) or f"id {each.tag}") for each in readings]


def _newest(messages: list[Message]) -> list[Message]:
    kept = messages[-MOST_HELD_MESSAGES:]
    size = sum(len(message.payload) for message in kept)
    while size > _MOST_HELD_BYTES:
        size -= len(kept.pop(0).payload)
    return kept


def _names_key(source: Source) -> str:
    return f"ids/{source.settings.metadata_topic}"


def _held_key(source: Source) -> str:
    return f"held/{source.settings.metadata_topic}"
