"""The journal as JSON Lines, for other programs."""

import json
from collections.abc import Iterator

from agent.line.entries import PlanPublished
from agent.messages.instants import format_instant
from agent.store.history import History


def json_lines(history: History, until: float) -> Iterator[str]:
    """One line for each entry. Inside `entry`, instants are epoch seconds and a plan is as published."""
    for row, record in history.rows(until=until):
        entry = json.loads(row.body)
        if isinstance(record.entry, PlanPublished):
            entry["payload"] = json.loads(record.entry.payload)
        times = {"time": format_instant(row.now), "received": format_instant(row.received)}
        yield json.dumps({"seq": row.seq, **times, "kind": row.kind, "entry": entry}) + "\n"
