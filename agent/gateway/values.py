"""What a tag's value means, however the gateway spells it. A value that makes no sense is a ValueError."""

import re

from agent.messages.fields import parse_id

_PADDING = "\0 \t\r\n"
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]{1,18})(\.0*)?")
_TRUTHS = {"true": "1", "false": "0"}
# VB and some OPC servers spell true as -1.
_BITS = {"1": True, "-1": True, "on": True, "0": False, "off": False}


def shown(value: object) -> str:
    """A sender's value, short and quoted, for a message."""
    return repr(value[:60]) if isinstance(value, str) else repr(value)[:60]


def plain(value: object) -> str:
    """One spelling for comparing: 2, 2.0 and "02" are the same, as are true, "TRUE" and 1."""
    text = str(value).strip(_PADDING).casefold()
    number = _WHOLE_NUMBER.fullmatch(text)
    return str(int(number[1])) if number else _TRUTHS.get(text, text)


def as_bit(value: object) -> bool:
    bit = _BITS.get(plain(value))
    if bit is None:
        raise ValueError(f"{shown(value)} is not a bit such as true, false, 1 or 0")
    return bit


def as_block(value: object) -> str:
    """The block's id, or "" for none: a PLC clears the tag to zeros or blanks."""
    if isinstance(value, str) and not value.strip(_PADDING):
        return ""
    try:
        block = parse_id(value)
    except ValueError as error:
        raise ValueError(f"{shown(value)} is not a block id: {error}") from None
    return block if block.strip("0") else ""
