"""Finding things in a JSON document by keys joined with dots."""

from collections.abc import Iterable, Iterator
from typing import Any

# An item, then each object around it, from the inside out.
Nest = tuple[Any, ...]


def find(item: object, path: str | None) -> Any:
    """What the path leads to, or None. A key may itself hold dots. With no path it is the item."""
    if path is None:
        return item
    if not isinstance(item, dict):
        return None
    if path in item:
        return item[path]
    key, _, rest = path.partition(".")
    return find(item.get(key), rest) if rest else None


def find_nearest(nest: Nest, paths: Iterable[str]) -> Any:
    """The first of the paths that the item or an object around it holds."""
    return next((found for path in paths for item in nest if (found := find(item, path)) is not None), None)


def lists_at(nest: Nest, path: str | None) -> Iterator[list[Nest]]:
    """The items of each list at the end of the path. A list on the way stands for all of its items."""
    item = nest[0]
    if isinstance(item, list):
        members = [(member, *nest[1:]) for member in item]
        if path:
            for member in members:
                yield from lists_at(member, path)
        else:
            yield members
    elif path and isinstance(item, dict):
        key, _, rest = path.partition(".")
        yield from lists_at((item.get(key), *nest), rest)


def leaves(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every value that is not an object, under its dotted name. PLC structures arrive as nested objects."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
