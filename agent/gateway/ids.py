"""Gateways that send ids for names, and publish in a metadata message what the ids stand for."""

from typing import Any, NamedTuple

from agent.errors import InputError
from agent.gateway.paths import find, find_nearest, lists_at
from agent.gateway.shapes import IdTable
from agent.gateway.wiring import Source


class Names(NamedTuple):
    """The mapped tags by id, or by topic/id where the metadata names the topic."""

    version: str | None
    tags: dict[str, str]

    def of(self, topic: str, tag_id: str | None) -> str | None:
        return self.tags.get(f"{topic}/{tag_id}") or self.tags.get(tag_id or "")


def read_names(document: Any, table: IdTable, source: Source) -> Names:
    lists = list(lists_at((document,), table.path))
    if not lists:
        raise InputError(f"payload: expected metadata with lists at {table.path!r}")
    tags = {}
    for nest in (nest for members in lists for nest in members):
        tag_id, name = find(nest[0], table.id), find(nest[0], table.name)
        topic = find_nearest(nest, [table.topic]) if table.topic else None
        if tag_id is not None and isinstance(name, str) and source.wires_of(str(topic), name):
            tags[f"{topic}/{tag_id}" if topic else str(tag_id)] = name
    return Names(version_at(document, table.version), tags)


def version_at(document: Any, path: str | None) -> str | None:
    version = path and find(document, path)
    return None if version is None else str(version)[:64]
