"""A message and its translation as lines for a person to read."""

from collections.abc import Iterable, Iterator

from agent.gateway.timing import Now
from agent.gateway.translation import TagEvent, Translation
from agent.gateway.translator import Message
from agent.messages.inbound import StationEvent
from agent.messages.instants import format_instant

_MOST_BYTES = 2_000
_MOST_NAMES = 20


def narrate(message: Message, result: Translation | None, now: Now, *, retained: bool) -> list[str]:
    raw = message.payload[:_MOST_BYTES].decode(errors="backslashreplace") or "(empty)"
    cut = f" ... ({len(message.payload)} bytes)" if len(message.payload) > _MOST_BYTES else ""
    head = f"{message.topic}{' (retained)' if retained else ''}  {raw}{cut}"
    return paragraph(head, findings(result, now) if result else ["no gateway reads this topic"])


def paragraph(head: str, body: Iterable[str]) -> list[str]:
    """What senders wrote is escaped, so it cannot move the cursor or forge a line."""
    return [_escaped(line) for line in (head, *(f"    {line}" for line in body))]


def findings(result: Translation, now: Now) -> Iterator[str]:
    unchanged = []
    for tag, verdict, detail in result.remarks:
        if tag and verdict == "unchanged":
            unchanged.append(tag)
        else:
            yield ": ".join(part for part in (verdict, tag, detail) if part)
    for heading, tags in (("unchanged", unchanged), ("not mapped", result.unmapped)):
        if names := list(dict.fromkeys(tags)):
            more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
            yield f"{heading}: {', '.join(name[:200] for name in names[:_MOST_NAMES])}{more}"
    for station, event in result.events:
        block = f" {event.block}" if event.block else ""
        yield f"=> station {station} {event.event}{block} {_when(event, now)}{_aside(event)}"
    if not result.events:
        yield "=> no event"


def _aside(event: TagEvent) -> str:
    if event.undone:
        return ": taken back, as a blink"
    return f", in place of {event.replaces}" if event.replaces else ""


def _when(event: StationEvent, now: Now) -> str:
    if event.time is None:
        return "now"
    if now.believes(event.time):
        return f"at {format_instant(event.time)}"
    return f"now (its time, {format_instant(max(0.0, event.time))}, cannot be right)"


def _escaped(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
