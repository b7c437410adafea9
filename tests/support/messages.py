"""Small payloads for tests. Minute 0 is Monday 2 March 2026, 08:00 UTC."""

from datetime import UTC, datetime

from agent.messages.instants import format_instant, parse_instant

START = datetime(2026, 3, 2, 8, tzinfo=UTC).timestamp()


def at(minute):
    return format_instant(START + 60 * minute)


def minute_of(instant):
    return round((parse_instant(instant) - START) / 60, 3)


def block(block_id, times=(10, 10, 10), due=None, **fields):
    """`due` is the minute by which it is wanted, with an hour's grace."""
    if due is not None:
        fields["due"] = [None, None, at(due), at(due + 60)]
    return {"id": block_id, "times": list(times), **fields}
