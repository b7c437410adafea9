"""Sparkplug payloads byte by byte, with neither the protobuf library nor the agent's schema."""

import struct

TYPES = [None, "Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64", "Float", "Double"]
TYPES += ["Boolean", "String", "DateTime", "Text", "UUID", "DataSet", "Bytes", "File", "Template"]
_VALUE_FIELDS = {"Int64": 11, "UInt64": 11, "Float": 12, "Double": 13, "Boolean": 14, "Template": 18}
_VALUE_FIELDS |= {"String": 15, "Text": 15, "Bytes": 16, "DataSet": 17}


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def field(number, value):
    if value is None:
        return b""
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    data = value.encode() if isinstance(value, str) else value
    return varint(number << 3 | 2) + varint(len(data)) + data


def type_of(value):
    return {bool: "Boolean", int: "Int32", float: "Double", str: "String", list: "Template"}[type(value)]


def metric(name, value, datatype=None, *, alias=None, time=None, typed=True, **flags):
    """A list of metrics is a template. The flags are historical, quality, definition and in_field."""
    datatype = datatype or type_of(value)
    number = flags.get("in_field") or _VALUE_FIELDS.get(datatype, 10)
    if isinstance(value, list):
        is_definition = flags.get("definition", False)
        members = b"".join(field(2, member) for member in value)
        value = members + field(4, None if is_definition else "Type") + field(5, is_definition)
    if value is None:
        content = field(7, True)
    elif number in (12, 13):
        content = varint(number << 3 | (5 if number == 12 else 1)) + struct.pack(
            "<" + "fd"[number - 12], value
        )
    else:
        content = field(number, value)
    head = (
        field(1, name) + field(2, alias) + field(3, time) + field(4, TYPES.index(datatype) if typed else None)
    )
    if (quality := flags.get("quality")) is not None:
        unit = field(1, "engUnit"), field(2, field(1, 12) + field(8, "m"))
        head += field(9, unit[0] + field(1, "Quality") + unit[1] + field(2, field(1, 3) + field(3, quality)))
    return head + field(5, flags.get("historical")) + content


def payload(metrics, seq=None, time=None):
    return field(1, time) + b"".join(field(2, each) for each in metrics) + field(3, seq)


def fields_of(data):
    """The pairs of field number and content."""
    stream = iter(data)

    def number(first):
        return first if first < 128 else first & 127 | number(next(stream)) << 7

    def take(count):
        return bytes(next(stream) for _ in range(count))

    for first in stream:
        key, kind = divmod(number(first), 8)
        if kind in (1, 5):
            yield key, struct.unpack(*(("<d", take(8)) if kind == 1 else ("<f", take(4))))[0]
        else:
            yield key, take(number(next(stream))) if kind else number(next(stream))


def writes_in(data, parent=""):
    """A command's metrics as (name, value, fields), with the members of templates spelt out."""
    for fields in (dict(fields_of(content)) for key, content in fields_of(data) if key == 2):
        name, key = parent + fields[1].decode(), max(fields)
        if key == 18:
            yield from writes_in(fields[18], name + "/")
        else:
            yield name, {14: bool, 15: bytes.decode}.get(key, lambda raw: raw)(fields[key]), fields
