"""A planner's file as the payload of an order."""

import hashlib
import json
from collections.abc import Callable
from datetime import datetime
from typing import Any

from agent.calendar import Timebase
from agent.files.work import Moment, Work, WorkItem
from agent.messages.instants import format_instant

_Spelling = Callable[[float, bool], object]
"""Minutes from the origin, and whether work starts then, as they go into a payload."""


def order_blocks(work: Work, timebase: Timebase, *, replacing: bool = False) -> list[dict[str, Any]]:
    """The `blocks` of an order. Due dates and releases given in minutes count from the timebase's origin.

    When `replacing`, an empty cell under pin or urgent is spelt out, since it takes a pin or the urgency off.
    """

    def instant(minutes: float, starting: bool) -> str:
        return format_instant(timebase.instant(minutes, starting=starting))

    columns = dict(work.account.fields) if replacing else {}
    empty = {name: value for name, value in (("pin", None), ("urgent", False)) if name in columns}
    blocks = [_block(item, instant) | ({"notes": item.notes} if item.notes else {}) for item in work.items]
    return [block | {name: block.get(name, value) for name, value in empty.items()} for block in blocks]


def content_id(kind: str, work: Work, *, keep_order: bool = False) -> str:
    """An order id that depends on the blocks alone: not on the file's form or notes, nor on the time."""
    blocks = [_block(item, lambda minutes, _: minutes) for item in work.items]
    content = json.dumps([blocks, keep_order], sort_keys=True)
    return f"{kind}-{hashlib.sha256(content.encode()).hexdigest()[:16]}"


def _block(item: WorkItem, spell_minutes: _Spelling) -> dict[str, Any]:
    def spell(moment: Moment | None, *, starting: bool = False) -> object:
        if isinstance(moment, datetime):
            return format_instant(moment.timestamp())
        return None if moment is None else spell_minutes(moment, starting)

    block = item.block
    optional = {
        "due": item.due and list(map(spell, item.due)),
        "urgent": block.urgent or None,
        "release": spell(item.release, starting=True),
        "after": list(block.after) or None,
        "pin": block.pin,
        "follows": block.follows,
        "kind": block.kind,
        "rework": item.rework or None,
    }
    given = {name: value for name, value in optional.items() if value is not None}
    return {"id": block.id, "times": list(map(list, block.times)), **given}
