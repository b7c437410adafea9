"""Field types of incoming messages. Each accepts the spellings that PLCs use, and nothing doubtful."""

from datetime import UTC
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from agent.messages import limits
from agent.messages.instants import parse_instant
from agent.text import printable
from line_model import DueDate, Triangle


def parse_id(value: object) -> str:
    """An id is text. A whole number stands for its digits, and NUL or space padding is dropped."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("an id is text or a whole number")
    text = str(value).strip("\0 \t\r\n")
    if not 0 < len(text) <= limits.ID_LENGTH:
        raise ValueError(f"an id has 1 to {limits.ID_LENGTH} characters")
    if not text.isprintable() and any(letter < " " or "\x7f" <= letter <= "\x9f" for letter in text):
        raise ValueError("an id cannot hold control characters")
    return text


def _parse_minutes(value: object) -> float:
    if isinstance(value, str):
        text = value
        try:
            value = float(text.rstrip("\0"))
        except ValueError:
            raise ValueError(f"{text[:40]!r} is not a number of minutes") from None
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("a time is a number of minutes, or [low, likely, high]")
    if not 0 <= value <= limits.STATION_MINUTES:
        raise ValueError(f"{str(value)[:40]} is not a time from 0 to {limits.STATION_MINUTES} minutes")
    return float(value)


def _parse_duration(value: object) -> Triangle:
    if not isinstance(value, list | tuple):
        return Triangle.crisp(_parse_minutes(value))
    if len(value) != 3:
        raise ValueError(f"a triangle is [low, likely, high], but this has {len(value)} values")
    low, likely, high = map(_parse_minutes, value)
    if not low <= likely <= high:
        raise ValueError(f"[{low:g}, {likely:g}, {high:g}] is not in the order low, likely, high")
    return Triangle(low, likely, high)


def _parse_instant(value: object, info: ValidationInfo) -> float:
    return parse_instant(value, info.context["zone"] if info.context else UTC)


def _parse_due(value: object, info: ValidationInfo) -> DueDate:
    if not isinstance(value, list | tuple):
        value = [None, None, value, value]
    if len(value) != 4 or None in value[2:] or (value[0] is None) != (value[1] is None):
        raise ValueError(
            "a due date is [earliest, from, by, latest], [null, null, by, latest] or one instant"
        )
    corners = [_parse_instant(corner, info) for corner in value if corner is not None]
    if corners != sorted(corners):
        raise ValueError("the instants are not in the order earliest, from, by, latest")
    return DueDate(*corners) if len(corners) == 4 else DueDate(None, None, *corners)


def _parse_ordinal(value: object) -> int:
    text = str(value).strip().removesuffix(".0")
    if not text.isdecimal() or len(text) > 9 or int(text) < 1:
        raise ValueError("must be a whole number from 1 up")
    return int(text)


def parse_name(value: object) -> str:
    """A sender may have had a field of its own by this name all along, so nothing is refused."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        return ""
    return printable(str(value).strip("\0 \t\r\n")[: limits.ID_LENGTH])


def _parse_kind(value: object) -> str | None:
    """As for a name, since a sender may have had a `kind` of its own."""
    return parse_name(value) or None


def _blank_as_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip("\0 ") else value


def _distinct(ids: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(ids))


class _Schema(WithJsonSchema):
    """pydantic 2.9 writes a field's default into the schema that it is given, so each field gets a copy."""

    def __get_pydantic_json_schema__(self, *arguments: Any) -> dict[str, Any]:
        return dict(super().__get_pydantic_json_schema__(*arguments))


def _one_or_list(item: dict[str, Any], members: dict[str, Any], length: int) -> dict[str, Any]:
    return {"anyOf": [item, {"type": "array", "items": members, "minItems": length, "maxItems": length}]}


_NUMBER = {"type": ["number", "string"], "minimum": 0}
_MINUTES = _NUMBER | {"maximum": limits.STATION_MINUTES, "description": "minutes"}
_INSTANT = _NUMBER | {"description": "ISO 8601, or epoch s, ms, µs or ns"}
_WHOLE = {"type": ["string", "integer"], "minLength": 1, "maxLength": limits.ID_LENGTH}

Id = Annotated[str, PlainValidator(parse_id), _Schema(_WHOLE)]
Notes = Annotated[str, PlainValidator(lambda value: value if isinstance(value, str) else ""), _Schema({})]
Name = Annotated[str, PlainValidator(parse_name), _Schema({})]
Kind = Annotated[str | None, PlainValidator(_parse_kind), _Schema({})]
OptionalId = Annotated[Id | None, BeforeValidator(_blank_as_none)]
Ids = Annotated[tuple[Id, ...], AfterValidator(_distinct)]
Ordinal = Annotated[int, PlainValidator(_parse_ordinal), _Schema(_WHOLE | {"minimum": 1})]
Instant = Annotated[float, PlainValidator(_parse_instant), _Schema(_INSTANT)]
Duration = Annotated[Triangle, PlainValidator(_parse_duration), _Schema(_one_or_list(_MINUTES, _MINUTES, 3))]
Due = Annotated[
    DueDate,
    PlainValidator(_parse_due),
    _Schema(_one_or_list(_INSTANT, {"anyOf": [_INSTANT, {"type": "null"}]}, 4)),
]
