"""A payload's bytes as metrics. One that is broken or past a limit is an InputError."""

import zlib
from collections.abc import Iterable
from typing import Any, NamedTuple

from agent.errors import InputError
from agent.messages import limits
from agent.sparkplug.protocol.datatypes import Raw
from agent.sparkplug.protocol.schema import parse

MOST_METRICS = 100_000
_MOST_PROPERTIES = 256
_BYTES_A_METRIC = 400  # roughly, once it is decoded
_COMPRESSED = b"SPBV1.0_COMPRESSED"  # Eclipse Tahu's mark of a payload that holds another in its body
_DEFLATE_OR_GZIP = zlib.MAX_WBITS | 32
# The specification has only 192 for good. Gateways pass on OPC's finer kinds of good, which follow it.
_GOOD_QUALITIES = range(192, 256)


class Template(NamedTuple):
    reference: bytes | None
    is_definition: bool
    members: tuple["Metric", ...]


class Metric(NamedTuple):
    """As it was sent. `field` names the protobuf field that held `raw`, and is None for a null."""

    name: str | None
    alias: int | None
    timestamp: int | None
    datatype: int
    is_historical: bool
    is_good: bool
    field: str | None
    raw: Raw
    template: Template | None


class Payload(NamedTuple):
    """`weight` is roughly the bytes that it takes to keep, and `checksum` tells a copy."""

    timestamp: int | None
    seq: int | None
    metrics: tuple[Metric, ...]
    weight: int
    checksum: int


def decode(data: bytes) -> Payload:
    payload = parse("Payload", _within_the_limit(data))
    if payload.uuid == _COMPRESSED:
        data = _within_the_limit(_inflated(payload.body))
        payload = parse("Payload", data)
    if not (payload.metrics or payload.HasField("seq") or payload.HasField("timestamp")):
        raise InputError("payload: not a Sparkplug B payload, for it has no metrics, seq or timestamp")
    reader = _MetricReader()
    metrics = reader.read(payload.metrics, depth=1)
    return Payload(
        timestamp=payload.timestamp if payload.HasField("timestamp") else None,
        seq=payload.seq if payload.HasField("seq") else None,
        metrics=metrics,
        weight=len(data) + _BYTES_A_METRIC * (reader.count + 1),
        checksum=zlib.crc32(data),
    )


def _within_the_limit(data: bytes) -> bytes:
    if len(data) > limits.PAYLOAD_BYTES:
        raise InputError(f"payload: larger than the limit of {limits.PAYLOAD_BYTES:,} bytes")
    return data


def _inflated(body: bytes) -> bytes:
    inflater = zlib.decompressobj(_DEFLATE_OR_GZIP)
    try:
        data = inflater.decompress(body, limits.PAYLOAD_BYTES + 1)
    except zlib.error:
        data = b""
    if not inflater.eof and len(data) <= limits.PAYLOAD_BYTES:
        raise InputError("payload: marked as compressed, but its body is not whole DEFLATE or GZIP data")
    return data


class _MetricReader:
    """It counts the metrics of one payload, at every depth."""

    def __init__(self) -> None:
        self.count = 0

    def read(self, encoded: Iterable[bytes], depth: int) -> tuple[Metric, ...]:
        if depth > limits.NESTING:
            raise InputError(f"payload: templates are nested more than {limits.NESTING} deep")
        return tuple(self._metric(data, depth) for data in encoded)

    def _metric(self, data: bytes, depth: int) -> Metric:
        self.count += 1
        if self.count > MOST_METRICS:
            raise InputError(f"payload: more than the limit of {MOST_METRICS:,} metrics")
        given = _given(parse("Metric", data))
        template = given.pop("template_value", None)
        field = None if given.get("is_null") else next((key for key in given if key.endswith("_value")), None)
        return Metric(
            name=given.get("name", b"").decode(errors="replace") or None,
            alias=given.get("alias"),
            timestamp=given.get("timestamp"),
            datatype=given.get("datatype", 0),
            is_historical=given.get("is_historical", False),
            is_good="properties" not in given or _has_good_quality(given["properties"]),
            field=field,
            raw=given[field] if field else b"",
            template=None if template is None or given.get("is_null") else self._template(template, depth),
        )

    def _template(self, data: bytes, depth: int) -> Template:
        template = parse("Template", data)
        members = self.read(template.metrics, depth + 1)
        return Template(template.template_ref or None, template.is_definition, members)


def _given(message: Any) -> dict[str, Any]:
    return {field.name: value for field, value in message.ListFields()}


def _has_good_quality(data: bytes) -> bool:
    properties = parse("PropertySet", data)
    for key, value in zip(properties.keys[:_MOST_PROPERTIES], properties.values, strict=False):
        if key.lower() == b"quality":
            return all(code in _GOOD_QUALITIES for code in _given(parse("PropertyValue", value)).values())
    return True
