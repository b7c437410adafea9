"""A payload as a list of readings, by the first shape that fits it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from agent.errors import InputError
from agent.gateway.paths import Nest, find, find_nearest, leaves, lists_at
from agent.gateway.shapes import Shape
from agent.gateway.values import plain
from agent.messages import limits
from agent.messages.decode import parse_json
from agent.text import decode_text

# What JavaScript makes of a value that it does not have.
_NO_VALUE = ("null", "undefined", "NaN")


class Reading(NamedTuple):
    """`value` and `time` are as sent. The tag is None when the topic names it."""

    tag: str | None
    value: Any
    time: Any
    good: bool


def parse_payload(payload: bytes, shapes: Sequence[Shape]) -> Any:
    """JSON, or a bare value as text: 007 and 1e5 are block ids, not numbers."""
    if any(shape.is_bare for shape in shapes) and len(payload) <= limits.PAYLOAD_BYTES:
        text = decode_text(payload).strip()
        if not text.startswith(("{", "[", '"')):
            return None if text in _NO_VALUE else text
    return parse_json(payload)


def readings_in(document: Any, shapes: Sequence[Shape]) -> list[Reading]:
    readers = {"list": _from_list, "object": _from_object, "topic": _from_topic}
    for shape in shapes:
        if (readings := readers[shape.layout](document, shape)) is not None:
            return readings
    raise InputError(f"payload: expected {' or '.join(map(_wanted, shapes))}")


def _wanted(shape: Shape) -> str:
    if shape.layout == "topic":
        return f"an object with {shape.value!r}" if shape.value else "a bare value"
    kind = f"a list of objects with {shape.name!r}" if shape.layout == "list" else "an object of tags"
    return f"{kind} at {shape.path!r}" if shape.path else kind


def _from_list(document: Any, shape: Shape) -> list[Reading] | None:
    lists = list(lists_at((document,), shape.path))
    items = [nest for members in lists for nest in members]
    named = [(name, nest) for nest in items if isinstance(name := find(nest[0], shape.name), str | int)]
    if not lists or (items and not named):
        return None
    return [_reading(str(name), nest, shape) for name, nest in named]


def _from_object(document: Any, shape: Shape) -> list[Reading] | None:
    values, errors = find(document, shape.path), shape.errors and find(document, shape.errors)
    if not isinstance(values, dict) and not (values is None and isinstance(errors, dict)):
        return None
    failed = dict(leaves(errors)) if isinstance(errors, dict) else {}
    time, sound = find_nearest((document,), shape.time), _has_good_quality(document, shape)
    return [
        Reading(tag, value, time, sound and value is not None and not failed.get(tag))
        for tag, value in (dict.fromkeys(failed) | dict(leaves(values or {}))).items()
        if shape.path or tag not in shape.time
    ]


def _from_topic(document: Any, shape: Shape) -> list[Reading] | None:
    if shape.value is None:
        fits = not isinstance(document, dict | list)
    else:
        fits = isinstance(document, dict) and (
            shape.value in document or find(document, shape.value) is not None
        )
    return [_reading(None, (document,), shape)] if fits else None


def _reading(tag: str | None, nest: Nest, shape: Shape) -> Reading:
    item = nest[0]
    value, failed = find(item, shape.value), shape.errors and find(item, shape.errors)
    good = value is not None and not failed and _has_good_quality(item, shape)
    return Reading(tag, value, find_nearest(nest, shape.time), good)


def _has_good_quality(item: object, shape: Shape) -> bool:
    quality = shape.quality and find(item, shape.quality)
    return quality is None or plain(quality) in shape.good
