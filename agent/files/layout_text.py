"""Buffers and spacing rules as text, as they stand in flags and in a saved plan."""

import re
from collections.abc import Sequence

from line_model import Spacing

NONE = "none"
_RULE = re.compile(
    r"\s*(?P<kind>.+?)\s*[=:]\s*(?P<at_most>\d{1,6})\s*(/|in)\s*(?P<in_any>\d{1,6})\s*([,;\n]|$)"
)


def parse_buffers(text: str) -> tuple[int, ...]:
    """Raises ValueError."""
    counts = ["0"] if text.strip().casefold() == NONE else re.split(r"\s*[,;\s]\s*", text.strip("[] "))
    if not all(count.isdecimal() and len(count) < 10 for count in counts):
        raise ValueError(f"{text[:40]!r} is not a count of places after each station, such as 0,1,0")
    return tuple(map(int, counts))


def spell_buffers(buffers: Sequence[int]) -> str:
    """With spaces, since a spreadsheet takes 0,1 for a number."""
    return " ".join(map(str, buffers))


def parse_spacing(text: str) -> tuple[Spacing, ...]:
    """Raises ValueError."""
    if text.strip().casefold() == NONE:
        return ()
    rules: list[Spacing] = []
    rest = text
    while rest.strip() or not rules:
        found = _RULE.match(rest)
        if not found or not 1 <= int(found["at_most"]) <= int(found["in_any"]):
            raise ValueError(f"{text[:40]!r} is not a rule such as curved=1/3, for at most 1 curved in any 3")
        rules.append(Spacing(found["kind"], int(found["at_most"]), int(found["in_any"])))
        rest = rest[found.end() :]
    return tuple(rules)


def spell_spacing(rules: Sequence[Spacing]) -> str:
    return "; ".join(f"{rule.kind}={rule.at_most}/{rule.in_any}" for rule in rules)
