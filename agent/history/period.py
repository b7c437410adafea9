"""The time to look back on, as people give it."""

import re
from datetime import date, datetime, time, tzinfo
from typing import NamedTuple

from agent.errors import Refusal
from agent.messages.instants import parse_instant

_LENGTH = re.compile(r"(\d{1,5}) ?(h|d|w)", re.IGNORECASE)
_SECONDS = {"h": 3_600, "d": 86_400, "w": 604_800}
_YEAR_9000 = 221_845_392_000.0


class Period(NamedTuple):
    """From `start` up to just before `end`. None leaves that side open."""

    start: float | None = None
    end: float | None = None


def period_of(last: str | None, start: str | None, end: str | None, zone: tzinfo, now: float) -> Period:
    """A date with no time stands for its whole day. A refusal names `last`, `from` or `to`."""
    if last and start:
        raise Refusal("last", "give either a length or a start, not both")
    until = _instant("to", end, zone) if end else None
    if last:
        return Period(max(0.0, (now if until is None else until) - _length(last)), until)
    since = _start(start, zone) if start else None
    if since is not None and until is not None and until <= since:
        raise Refusal("to", "the period must end after it starts")
    return Period(since, until)


def _length(text: str) -> float:
    found = _LENGTH.fullmatch(text.strip())
    if not found or not int(found[1]):
        raise Refusal("last", f"{text[:40]!r} is not a length such as 8h, 7d or 4w")
    return int(found[1]) * _SECONDS[found[2].lower()]


def _start(text: str, zone: tzinfo) -> float:
    _instant("from", text, zone)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text.strip()):
        return datetime.combine(date.fromisoformat(text.strip()), time(), zone).timestamp()
    return parse_instant(text, zone)


def _instant(field: str, text: str, zone: tzinfo) -> float:
    if re.fullmatch(r"\d{1,8}", text.strip()):  # a year or 20270302 would be read as seconds in 1970
        raise Refusal(field, f"{text!r} is not a date such as 2027-03-02 or 2027-03-02T14:00")
    try:
        instant = parse_instant(text, zone)
    except ValueError:
        raise Refusal(field, f"{text[:40]!r} is not a date such as 2027-03-02 or 2027-03-02T14:00") from None
    if not 0 <= instant < _YEAR_9000:
        raise Refusal(field, f"{text[:40]!r} is not between the years 1970 and 9000")
    return instant
