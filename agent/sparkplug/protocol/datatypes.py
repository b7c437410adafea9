"""Sparkplug's datatypes, and the protobuf fields that carry their values."""

import re
from enum import IntEnum
from typing import NamedTuple

Scalar = bool | int | float | str
Raw = bool | int | float | bytes


class DataType(IntEnum):
    """Those from 20 on are property sets and arrays, which no tag can use."""

    Unknown = 0
    Int8 = 1
    Int16 = 2
    Int32 = 3
    Int64 = 4
    UInt8 = 5
    UInt16 = 6
    UInt32 = 7
    UInt64 = 8
    Float = 9
    Double = 10
    Boolean = 11
    String = 12
    DateTime = 13
    Text = 14
    UUID = 15
    DataSet = 16
    Bytes = 17
    File = 18
    Template = 19


class _Number(NamedTuple):
    """`largest` is the end of the run of whole numbers that the type holds exactly."""

    field: str
    largest: int


_SIGNED_BITS: dict[int, int] = {DataType.Int8: 8, DataType.Int16: 16, DataType.Int32: 32, DataType.Int64: 64}
_NUMBERS: dict[int, _Number] = {
    DataType.Int8: _Number("int_value", 2**7 - 1),
    DataType.Int16: _Number("int_value", 2**15 - 1),
    DataType.Int32: _Number("int_value", 2**31 - 1),
    DataType.Int64: _Number("long_value", 2**63 - 1),
    DataType.UInt8: _Number("int_value", 2**8 - 1),
    DataType.UInt16: _Number("int_value", 2**16 - 1),
    DataType.UInt32: _Number("int_value", 2**32 - 1),
    DataType.UInt64: _Number("long_value", 2**64 - 1),
    DataType.Float: _Number("float_value", 2**24),
    DataType.Double: _Number("double_value", 2**53),
}
_TEXTS = (DataType.String, DataType.Text, DataType.UUID)
_WHOLE_FIELDS = ("int_value", "long_value")
_PLAIN_NUMBER = re.compile("0|[1-9][0-9]{0,19}")


def type_name(datatype: int) -> str:
    return DataType(datatype).name if datatype <= max(DataType) else f"datatype {datatype}"


def read_value(datatype: int, field: str, raw: Raw) -> Scalar:
    """The value in whichever field the sender chose. One that is no number, bit or text is a ValueError."""
    if field == "string_value" and isinstance(raw, bytes):
        return _as_text(raw)
    if isinstance(raw, bytes):
        raise ValueError(f"a value of {type_name(datatype)} is no number, bit or text")
    if field in _WHOLE_FIELDS and datatype in _SIGNED_BITS:
        return _signed(int(raw), datatype)
    return raw


def _as_text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        raise ValueError(f"{raw[:40]!r} is not UTF-8 text") from None


def _signed(raw: int, datatype: int) -> int:
    """Senders differ in the width of a negative number: Int16 -5 is 65531 or 4294967291."""
    bits = _SIGNED_BITS[datatype]
    half = 1 << (bits - 1)
    if raw < half:
        return raw
    for width in (bits, max(bits, 32), 64):
        if -half <= raw - (1 << width) < 0:
            return raw - (1 << width)
    raise ValueError(f"{raw} is too large for {type_name(datatype)}")


def wrapped(number: int, datatype: int) -> int:
    """A counter that starts again from 0 where the type ends."""
    return number % (_NUMBERS[datatype].largest + 1) if datatype in _NUMBERS else number


def write_value(datatype: int, value: bool | str, field_in_use: str | None) -> tuple[str, Raw]:
    """The field and its content, or a ValueError. Empty text is 0 in a number.

    Eclipse Tahu for JavaScript keeps a UInt32 in `long_value`, and others keep it in `int_value`. So a whole
    number goes in the field that the node itself uses.
    """
    if datatype in _TEXTS:
        return "string_value", (str(value).lower() if isinstance(value, bool) else value).encode()
    if datatype == DataType.Boolean and isinstance(value, bool):
        return "boolean_value", value
    if datatype not in _NUMBERS:
        raise ValueError(f"its datatype is {type_name(datatype)}")
    field, largest = _NUMBERS[datatype]
    if isinstance(value, str) and value and not (_PLAIN_NUMBER.fullmatch(value) and int(value) <= largest):
        raise ValueError(
            f"its datatype is {type_name(datatype)}, which takes whole numbers up to {largest} "
            "with no leading zeros"
        )
    number = int(value or 0)
    if field in _WHOLE_FIELDS and field_in_use in _WHOLE_FIELDS and largest < 2**32:
        return field_in_use, number
    return field, number
