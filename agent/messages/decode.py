"""Payload bytes to validated messages."""

import re
from datetime import tzinfo
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import from_json

from agent.errors import InputError, Refusal
from agent.messages import limits
from agent.messages.fields import parse_id
from agent.text import decode_text, faults_in

Message = TypeVar("Message", bound=BaseModel)

_LEADING_ID = re.compile(rb'[^{]{0,8}\{\s*"id"\s*:\s*"([ !#-\[\]-~]{1,%d})"' % limits.ID_LENGTH)


def parse_json(payload: bytes) -> Any:
    """Parse within the limits. NaN gets through so that validation can name its field."""
    if len(payload) > limits.PAYLOAD_BYTES:
        raise Refusal("payload", f"larger than the limit of {limits.PAYLOAD_BYTES} bytes")
    too_deep = Refusal("payload", f"nested deeper than the limit of {limits.NESTING} levels")
    try:
        document = from_json(decode_text(payload), allow_inf_nan=True, cache_strings="keys")
    except (ValueError, InputError) as error:
        raise too_deep if "recursion" in str(error) else Refusal("payload", f"not JSON: {error}") from None
    if payload.count(b"[") + payload.count(b"{") > limits.NESTING and _depth(document) > limits.NESTING:
        raise too_deep
    return document


def _depth(document: object) -> int:
    depth, level = 0, [document]
    while containers := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [
            child for item in containers for child in (item.values() if isinstance(item, dict) else item)
        ]
    return depth


def validate(model: type[Message], document: object, zone: tzinfo) -> Message:
    if not isinstance(document, dict):
        raise Refusal("payload", "must be a JSON object")
    try:
        return model.model_validate(document, context={"zone": zone})
    except ValidationError as error:
        raise Refusal.of(faults_in(error)) from None


def reply_id(document: object, payload: bytes) -> str | int | None:
    """The id to answer under, as the sender spelt it. It is found even at the head of broken JSON."""
    if not isinstance(document, dict):
        match = _LEADING_ID.match(payload)
        return match[1].decode() if match else None
    given = document.get("id")
    try:
        text = parse_id(given)
    except ValueError:
        return None
    return given if isinstance(given, int) else text
