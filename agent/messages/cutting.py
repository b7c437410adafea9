"""Cutting a published message down to the size that a broker allows.

Lists lose their ends, so what stays is what happens soonest. The rule goes by a message's shape, so a new
field needs nothing here unless it is to outlast the others. `cut` gives each shortened field's full length.
"""

import json
from collections.abc import Callable
from itertools import islice
from typing import Any

# These, with all that is in them, stay whole for as long as the other lists can keep their first few entries.
_VITAL = {"sequence", "waiting", "pending_urgent", "doubts", "quote.blocks", "quote.newly_late"}
_VITAL |= {"calendar.holidays", "calendar.extra_days"}
_FEW = 10
# These describe the line itself, and are the last to be cut.
_BY_STATION = {"stations", "station_free_at"}
_LONGEST_TUPLE = 4  # a triangle, a range or a due date is no list to be cut
_MOST_FIELDS = 64  # an object with more keys is a table, such as one by block id
_SHORTEST_TEXT = 200

Caps = Callable[[str], int]


def cut_to_fit(payload: bytes, room: int) -> bytes:
    """As much of a JSON message as fits in `room` bytes, or its shortest form if nothing fits."""
    if len(payload) <= room or not payload.startswith(b"{"):
        return payload
    message = json.loads(payload)
    # Three ever harsher ways to share the room out: the lengths of the details, vital lists and stations.
    for lengths in (
        lambda n: (_FEW + n, room, room),
        lambda n: (min(n, _FEW), n, room),
        lambda n: (0, 0, n),
    ):
        if fitting := _longest_fitting(message, room, lengths):
            return fitting
    return min(payload, _shortened(message, 0, 0, 0), key=len)


def _longest_fitting(
    message: dict[str, Any], room: int, lengths: Callable[[int], tuple[int, int, int]]
) -> bytes | None:
    """Double the step while the message fits, and then bisect."""
    best, fits, step, too_far = None, 0, 0, room
    while step < too_far:
        data = _shortened(message, *lengths(step))
        if len(data) <= room:
            best, fits = data, step
        else:
            too_far = step
        step = min(2 * fits + 1, (fits + too_far + 1) // 2)
    return best


def _shortened(message: dict[str, Any], details: int, vital: int, stations: int) -> bytes:
    def caps(path: str) -> int:
        if path in _BY_STATION:
            return stations
        return vital if path in _VITAL or path.partition(".")[0] in _VITAL else details

    lengths: dict[str, int] = {}
    short = _cut(message, "", caps, lengths, in_list=False) | {"cut": lengths}
    return json.dumps(short, ensure_ascii=False, separators=(",", ":")).encode()


def _cut(value: Any, path: str, caps: Caps, lengths: dict[str, int], *, in_list: bool) -> Any:
    if not isinstance(value, str | list | dict):
        return value
    if (keep := _length_to_keep(value, caps(path), in_list=in_list)) < len(value):
        lengths[path] = max(len(value), lengths.get(path, 0))
        value = dict(islice(value.items(), keep)) if isinstance(value, dict) else value[:keep]
    if isinstance(value, dict):
        prefix = f"{path}." if path else ""
        return {key: _cut(each, prefix + key, caps, lengths, in_list=in_list) for key, each in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_cut(each, path, caps, lengths, in_list=True) for each in value]
    return value


def _length_to_keep(value: str | list[Any] | dict[str, Any], cap: int, *, in_list: bool) -> int:
    """An entry of a list keeps its own figures whole, such as a block's start at each station."""
    if isinstance(value, str):
        return _SHORTEST_TEXT * (cap + 1)
    if isinstance(value, dict):
        return cap if len(value) > _MOST_FIELDS else len(value)
    if not value or (in_list and not isinstance(value[0], str)):
        return len(value)
    return cap if isinstance(value[0], dict | list) else max(cap, _LONGEST_TUPLE)
