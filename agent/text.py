"""Bytes to text, users' text made safe to show, and validation failures to sentences."""

import codecs
from collections.abc import Sequence
from typing import TYPE_CHECKING

from agent.errors import Fault, InputError

if TYPE_CHECKING:
    from pydantic import ValidationError

_MOST_FAULTS_SHOWN = 10


def decode_text(data: bytes) -> str:
    """Decode JSON or TOML: UTF-8, or UTF-16 told by its mark or its zero bytes. Trailing NULs go."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif len(data) >= 4 and data[0] and data[2] and data[1] == data[3] == 0:
        encoding = "utf-16-le"
    elif len(data) >= 4 and data[1] and data[3] and data[0] == data[2] == 0:
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        return data.decode(encoding).lstrip("\ufeff").rstrip("\0")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not valid {encoding.upper()} text; use UTF-8") from None


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey or XML would refuse."""
    if text.isprintable():
        return text
    return "".join(
        letter if letter.isprintable() else " " if letter.isspace() else "\ufffd" for letter in text
    )


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def field_path(location: Sequence[str | int]) -> str:
    """Spell a place in a document, as in `blocks[2].times[0]`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{printable(part)}" for part in location)
    return "".join(parts).lstrip(".")


def describe_faults(error: "ValidationError") -> str:
    return "; ".join(map(str, faults_in(error)))


def faults_in(error: "ValidationError") -> list[Fault]:
    """Name each wrong field and its fault. Pydantic's own text is avoided because it echoes secrets."""
    faults = []
    for fault in error.errors(include_input=False)[:_MOST_FAULTS_SHOWN]:
        cause = "unknown name" if fault["type"] == "extra_forbidden" else fault["msg"]
        faults.append(Fault(field_path(fault["loc"]), cause.removeprefix("Value error, ")))
    if error.error_count() > len(faults):
        faults.append(Fault("", f"and {error.error_count() - len(faults)} more"))
    return faults
