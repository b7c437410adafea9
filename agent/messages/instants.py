"""Instants as PLCs and gateways spell them. Inside the agent an instant is epoch seconds."""

import math
import re
from datetime import UTC, datetime, timedelta, tzinfo

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LAST = (datetime(9999, 1, 1, tzinfo=UTC) - _EPOCH).total_seconds()
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?")
_PLC_LITERAL = re.compile(
    r"(?:L?DTL?|L?DATE_AND_TIME)#(\d{4})-(\d\d?)-(\d\d?)-(\d\d?):(\d\d?):(\d\d?)(\.[\d_]+)?", re.IGNORECASE
)
_DATE_ONLY = re.compile(r"\d{4}-\d\d-\d\d")


def parse_instant(value: object, zone: tzinfo = UTC) -> float:
    """Read ISO 8601, an IEC 61131 literal or an epoch number. Text with no offset is in `zone`."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("an instant is ISO 8601 text or an epoch number")
    if not isinstance(value, str):
        return _from_epoch(value)
    text = value.rstrip("\0").strip()
    # Digits are tested first: fromisoformat would read epoch milliseconds as a date in 1700.
    if _NUMBER.fullmatch(text):
        return _from_epoch(float(text))
    try:
        moment = _from_text(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()
    except (ValueError, OverflowError):
        raise ValueError(f"{text[:40]!r} is not an instant such as 2026-03-02T08:00:00Z") from None


def _from_epoch(number: float) -> float:
    """Seconds, milliseconds, microseconds and nanoseconds are told apart by their size."""
    for unit in (1, 10**3, 10**6, 10**9):
        if 0 <= number < 10**11 * unit:
            return number / unit
    raise ValueError("an epoch number must be finite, not negative, and in s, ms, µs or ns")


def _from_text(text: str) -> datetime:
    if literal := _PLC_LITERAL.fullmatch(text):
        year, month, day, hour, minute, second = map(int, literal.groups()[:6])
        fraction = float((literal[7] or "0").replace("_", ""))
        return datetime(year, month, day, hour, minute, second) + timedelta(seconds=fraction)
    moment = datetime.fromisoformat(text.upper())
    return moment + timedelta(days=1) if _DATE_ONLY.fullmatch(text) else moment


def whole_milliseconds(instant: float) -> float:
    """Round up to what `format_instant` can spell, so that an origin survives its own message."""
    return math.ceil(round(instant * 1000, 2)) / 1000


def format_instant(instant: float) -> str:
    """ISO 8601 in UTC, with milliseconds if there are any."""
    moment = _EPOCH + timedelta(milliseconds=round(min(instant, _LAST) * 1000))
    return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")[:-6] + "Z"


def second_showing(given: object, instant: float, zone: tzinfo) -> float | None:
    """When summer time ends, local times come twice. `instant` is the first reading of `given`."""
    if not isinstance(given, str) or given.endswith("Z") or not 0 < instant < _LAST:
        return None
    second = datetime.fromtimestamp(instant, zone).replace(fold=1).timestamp()
    return second if second > instant + 1 and parse_instant(given) != instant else None
