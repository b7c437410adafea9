"""Journal entries and snapshots as checksummed JSON."""

import zlib
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic.alias_generators import to_snake

from agent.line.entries import Entry, Record, Sender
from agent.line.state import LineState
from agent.store import format_1

_KINDS: dict[type, str] = {kind: to_snake(kind.__name__) for kind in get_args(Entry)}
_ADAPTERS: dict[str, TypeAdapter[Any]] = {name: TypeAdapter(kind) for kind, name in _KINDS.items()}
_STATE = TypeAdapter(LineState)
_SENDER = TypeAdapter(Sender)


class _Sent(BaseModel):
    """The body of an order or a command has its sender beside the entry's own fields."""

    sender: Sender | None = None


class JournalRow(NamedTuple):
    """A row of the journal table. `received` is the wall clock, and `now` the agent's clock."""

    seq: int
    received: float
    now: float
    timed: int
    kind: str
    body: str
    checksum: int


def checksum(*parts: object) -> int:
    return zlib.crc32("|".join(map(str, parts)).encode())


def encode_record(seq: int, received: float, record: Record) -> JournalRow:
    kind = _KINDS[type(record.entry)]
    body = _ADAPTERS[kind].dump_json(record.entry).decode()
    if record.sender:
        body = f'{body[:-1]},"sender":{_SENDER.dump_json(record.sender).decode()}}}'
    now, timed = float(record.now), int(record.timed)
    return JournalRow(seq, received, now, timed, kind, body, checksum(seq, now, timed, kind, body))


def decode_record(row: JournalRow) -> Record:
    if row.checksum != checksum(row.seq, row.now, row.timed, row.kind, row.body):
        raise ValueError(f"entry {row.seq} does not match its checksum")
    try:
        entry = _ADAPTERS[row.kind].validate_json(row.body)
        return Record(entry, row.now, bool(row.timed), _sender_in(row.body))
    except (KeyError, ValidationError):
        raise ValueError(f"entry {row.seq} is a {row.kind} that this release cannot read") from None


def _sender_in(body: str) -> Sender | None:
    return _Sent.model_validate_json(body).sender if '"sender":' in body else None


def encode_state(state: LineState) -> str:
    return _STATE.dump_json(state).decode()


def encode_snapshot(seq: int, state: LineState) -> tuple[int, str, int]:
    """A row of the snapshots table."""
    body = encode_state(state)
    return seq, body, checksum(seq, body)


def decode_state(body: str) -> LineState:
    return _STATE.validate_json(body)


def decode_format_1_state(body: str) -> format_1.State:
    return TypeAdapter(format_1.State).validate_json(body)
