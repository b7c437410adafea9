"""The fields of a Sparkplug B payload that a host needs, by their numbers in the specification.

The classes are built when first needed, so they suit whichever protobuf is installed. Nested messages and
text are declared as bytes, which look the same on the wire. The decoder then decides how deep to go and how
much to unpack, and one text that is not UTF-8 does not spoil the rest. Other fields are passed over.
"""

from functools import cache
from typing import Any

from agent.errors import InputError

_PACKAGE = "panelline.sparkplug"
_FIELDS = {
    "Payload": {
        "timestamp": (1, "uint64"),
        "metrics": (2, "repeated bytes"),
        "seq": (3, "uint64"),
        "uuid": (4, "bytes"),
        "body": (5, "bytes"),
    },
    "Metric": {
        "name": (1, "bytes"),
        "alias": (2, "uint64"),
        "timestamp": (3, "uint64"),
        "datatype": (4, "uint32"),
        "is_historical": (5, "bool"),
        "is_null": (7, "bool"),
        "properties": (9, "bytes"),
        "int_value": (10, "uint32"),
        "long_value": (11, "uint64"),
        "float_value": (12, "float"),
        "double_value": (13, "double"),
        "boolean_value": (14, "bool"),
        "string_value": (15, "bytes"),
        "bytes_value": (16, "bytes"),
        "dataset_value": (17, "bytes"),
        "template_value": (18, "bytes"),
    },
    "Template": {
        "metrics": (2, "repeated bytes"),
        "template_ref": (4, "bytes"),
        "is_definition": (5, "bool"),
    },
    "PropertySet": {"keys": (1, "repeated bytes"), "values": (2, "repeated bytes")},
    "PropertyValue": {"int_value": (3, "uint32"), "long_value": (4, "uint64")},
}


def parse(name: str, data: bytes) -> Any:
    message, errors = message_classes()[name](), _parse_errors()
    try:
        message.ParseFromString(data)
    except errors:
        raise InputError("payload: not a Sparkplug B payload, or one that was cut short") from None
    return message


def serialize(name: str, /, **fields: object) -> bytes:
    """A field that is None is left out."""
    given = {field: value for field, value in fields.items() if value is not None}
    return bytes(message_classes()[name](**given).SerializeToString())


@cache
def message_classes() -> dict[str, Any]:
    """By name. Without the protobuf library this is an InputError that says how to get it."""
    try:
        from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
    except ImportError:
        raise InputError(
            "Sparkplug needs the protobuf library, which comes with the sparkplug extra: "
            "pip install 'panelline[sparkplug]'"
        ) from None
    schema = descriptor_pb2.FileDescriptorProto(name="sparkplug.proto", package=_PACKAGE, syntax="proto2")
    for name, fields in _FIELDS.items():
        message = schema.message_type.add(name=name)
        for field_name, (number, kind) in fields.items():
            field = message.field.add(name=field_name, number=number)
            field.label = field.LABEL_REPEATED if kind.startswith("repeated") else field.LABEL_OPTIONAL
            field.type = getattr(field, f"TYPE_{kind.split()[-1].upper()}")
    pool: Any = descriptor_pool.DescriptorPool()
    pool.AddSerializedFile(schema.SerializeToString())
    return {
        name: message_factory.GetMessageClass(pool.FindMessageTypeByName(f"{_PACKAGE}.{name}"))
        for name in _FIELDS
    }


@cache
def _parse_errors() -> tuple[type[Exception], ...]:
    from google.protobuf.message import DecodeError

    # The pure Python parser of older versions follows nested unknown fields without a limit.
    return DecodeError, RecursionError
