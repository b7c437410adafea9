"""What a host publishes: writes, requests for a rebirth, and its STATE."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from agent.sparkplug.protocol.births import Birth, Path
from agent.sparkplug.protocol.datatypes import DataType, Raw
from agent.sparkplug.protocol.schema import serialize
from agent.sparkplug.protocol.topics import Origin


class Command(NamedTuple):
    """An NCMD or DCMD, less its timestamp. `metrics` are encoded already."""

    topic: str
    metrics: tuple[bytes, ...]

    def payload(self, instant: float) -> bytes:
        return serialize("Payload", timestamp=_milliseconds(instant), metrics=self.metrics)


class Write(NamedTuple):
    path: Path
    field: str
    raw: Raw


def rebirth_request(node: Origin) -> Command:
    metric = serialize("Metric", name=b"Node Control/Rebirth", datatype=DataType.Boolean, boolean_value=True)
    return Command(node.topic("CMD"), (metric,))


def write_command(origin: Origin, birth: Birth, writes: Sequence[Write], *, aliases: bool = True) -> Command:
    """Each metric has its name, its alias and its datatype, since nodes differ in which they go by."""
    return Command(origin.topic("CMD"), tuple(_encoded(write, birth, 1, aliases) for write in writes))


def _encoded(write: Write, birth: Birth, depth: int, aliases: bool) -> bytes:
    """A member of a template goes inside a partial instance of it."""
    path = write.path[:depth]
    declared = birth.declared[path]
    content = {write.field: write.raw}
    if path != write.path:
        members = [_encoded(write, birth, depth + 1, aliases)]
        instance = serialize(
            "Template", metrics=members, template_ref=declared.reference, is_definition=False
        )
        content = {"template_value": instance}
    alias = birth.alias_of(path) if aliases else None
    return serialize("Metric", name=path[-1].encode(), alias=alias, datatype=declared.datatype, **content)


def state_payload(*, online: bool, instant: float) -> str:
    return json.dumps({"online": online, "timestamp": _milliseconds(instant)})


def says_online(payload: bytes) -> bool:
    try:
        return json.loads(payload[:1_000])["online"] is True
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _milliseconds(instant: float) -> int:
    return round(instant * 1000)
