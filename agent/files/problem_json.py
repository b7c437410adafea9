"""The problem file: JSON, with every time in minutes from one origin."""

import json
from collections import Counter
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, ValidationError
from pydantic_core import from_json

from agent.errors import InputError
from agent.files.work import Due, Work, WorkItem
from agent.messages.fields import Duration, Id, Ids, OptionalId, Ordinal
from agent.text import decode_text, describe_faults
from line_model import Block, Line, Loaded, Spacing, Triangle

FURTHEST_MINUTES = 100_000_000
"""About 190 years. A larger figure is a timestamp or a mistake."""


def _minutes(value: object) -> float:
    try:
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise ValueError
        minutes = float(value)
    except (ValueError, OverflowError):
        raise ValueError(f"{json.dumps(value)[:40]} is not a number of minutes") from None
    if not abs(minutes) <= FURTHEST_MINUTES:
        raise ValueError(f"{minutes:g} is not a number of minutes within ±{FURTHEST_MINUTES:,}")
    return minutes


def _triangle(value: object) -> Triangle:
    if not isinstance(value, list):
        return Triangle.crisp(_minutes(value))
    corners = list(map(_minutes, value))
    if len(corners) != 3 or corners != sorted(corners):
        raise ValueError("a time is one number, or [low, likely, high] in rising order")
    return Triangle(*corners)


def _due(value: object) -> Due:
    if not isinstance(value, list):
        value = [None, None, value, value]
    if len(value) != 4 or None in value[2:] or (value[0] is None) != (value[1] is None):
        raise ValueError("a due date is [earliest, from, by, latest], [null, null, by, latest] or one number")
    corners = [_minutes(corner) for corner in value if corner is not None]
    if corners != sorted(corners):
        raise ValueError("the dates are not in the order earliest, from, by, latest")
    earliest, wanted_from = corners[:-2] or (None, None)
    return earliest, wanted_from, corners[-2], corners[-1]


_Triangles = tuple[Annotated[Triangle, PlainValidator(_triangle)], ...]


def _count(value: object) -> int:
    if (
        isinstance(value, bool)
        or not (text := str(value).strip().removesuffix(".0")).isdecimal()
        or len(text) > 9
    ):
        raise ValueError("must be a whole number from 0 up")
    return int(text)


def _or_just_its(key: str) -> BeforeValidator:
    """An object that has only this key may be given as that key's value."""
    return BeforeValidator(lambda value: value if isinstance(value, dict) else {key: value})


class _Block(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: Id
    times: tuple[Duration, ...]
    due: Annotated[Any, PlainValidator(lambda value: None if value is None else _due(value))] = None
    urgent: bool = False
    reference_starts: _Triangles | None = None
    release: Annotated[float, PlainValidator(_minutes)] | None = None
    after: Ids = ()
    pin: Ordinal | None = None
    follows: OptionalId = None
    kind: OptionalId = None
    lines: Annotated[
        Ids | None, BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
    ] = None
    notes: Any = None


class _Spacing(BaseModel):
    model_config = ConfigDict(extra="forbid")

    kind: Id
    at_most: Ordinal
    in_any: Ordinal


class _Loaded(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: Id
    kind: OptionalId = None


class _State(BaseModel):
    """A line that is at work already."""

    model_config = ConfigDict(extra="forbid")

    station_free_at: _Triangles | None = None
    buffer_free_at: tuple[_Triangles, ...] | None = None
    loaded: tuple[Annotated[_Loaded, _or_just_its("id")], ...] | None = None

    def named(self, name: str) -> Line:
        loaded = tuple(Loaded(block.id, block.kind) for block in self.loaded or ())
        return Line(name, self.station_free_at or (), self.buffer_free_at or (), loaded)


class _Line(_State):
    name: Id
    notes: Any = None


class _Problem(_State):
    stations: tuple[Id, ...] | None = None
    buffers: tuple[Annotated[int, PlainValidator(_count)], ...] | None = None
    spacing: tuple[_Spacing, ...] | None = None
    lines: tuple[Annotated[_Line, _or_just_its("name")], ...] | None = None
    blocks: list[_Block] = Field(min_length=1)
    notes: Any = None


def read_problem_json(data: bytes) -> Work:
    document = _parse(decode_text(data))
    if not isinstance(document, dict):
        raise InputError('a problem is a JSON object with "blocks"')
    try:
        problem = _Problem.model_validate(document)
    except ValidationError as error:
        raise InputError(describe_faults(error)) from None
    state, spacing = problem.named(""), problem.spacing
    return Work(
        tuple(map(_entry, problem.blocks)),
        problem.stations or (),
        state.station_free_at,
        buffers=problem.buffers,
        spacing=None if spacing is None else tuple(Spacing(**dict(rule)) for rule in spacing),
        buffer_free_at=state.buffer_free_at,
        loaded=state.loaded,
        lines=tuple(line.named(line.name) for line in problem.lines or ()),
    )


def _parse(text: str) -> object:
    try:
        from_json(text, allow_inf_nan=True)  # it bounds the nesting and names trailing commas, unlike json
    except ValueError as error:
        raise InputError(f"not JSON: {error}") from None
    return json.loads(text, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members = dict(pairs)
    if len(members) < len(pairs):
        name, _ = Counter(name for name, _ in pairs).most_common(1)[0]
        place = f"block {members['id']!r}" if "id" in members else "one object"
        raise InputError(f"{name!r} is given twice in {place}")
    return members


def _entry(given: _Block) -> WorkItem:
    block = Block(
        given.id,
        given.times,
        urgent=given.urgent,
        reference_starts=given.reference_starts,
        after=given.after,
        pin=given.pin,
        follows=given.follows,
        kind=given.kind,
        lines=given.lines or (),
    )
    return WorkItem(block, given.due, given.release, given.notes if isinstance(given.notes, str) else "")
