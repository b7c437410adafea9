"""Payloads as real clients encode them, and payloads that are broken or too large."""

import random
import sys
import zlib
from pathlib import Path

import pytest

from agent.errors import InputError
from agent.messages.limits import PAYLOAD_BYTES
from agent.sparkplug.protocol.births import Birth
from agent.sparkplug.protocol.payloads import decode
from agent.sparkplug.protocol.schema import message_classes
from tests.agent.sparkplug.bench import on
from tests.agent.sparkplug.wire import field, metric, payload

RECORDED = {path.stem: path.read_bytes() for path in Path(__file__).with_name("recorded").glob("*.bin")}
VALUES = {"Int8": -128, "Int16": -5, "Int32": -(2**31), "Int64": 1 - 2**53}
VALUES |= {"UInt8": 255, "UInt16": 65535, "UInt32": 2**32 - 1, "UInt64": 2**53 - 1}
VALUES |= {"Float": 17, "Double": 17.5, "Boolean": True, "String": "블록-7", "Text": "H1", "Null": None}


def read(data, birth=None):
    values = Birth(decode(birth or data).metrics).read(decode(data)).values
    return {value.name: value for value in values}


@pytest.mark.parametrize("name", ["tahu", "tahu-deflate", "tahu-gzip"])
def test_what_tahu_encodes_is_read(name):
    values = read(RECORDED[name])
    assert {name: values[name].read() for name in VALUES} == VALUES
    assert [values[name].metric.is_good for name in ("Q0", "Q192", "Q500", "Int8")] == [False, True] * 2
    member = values["Line/S1/Block"]
    assert (member.read(), member.metric.is_historical, member.metric.timestamp) == (7, True, 1772438400000)
    with pytest.raises(ValueError, match="DataSet is no number, bit or text"):
        values["Table"].read()


def test_pysparkplugs_data_gets_its_datatypes_from_the_birth():
    values = read(RECORDED["pysparkplug-data"], RECORDED["pysparkplug-birth"])
    assert {name: value.read() for name, value in values.items()} == VALUES


@pytest.mark.parametrize("bits", [8, 16, 32, 64])
def test_a_negative_number_is_read_at_any_width_and_in_either_field(bits):
    for number in (-1, -5, -(2 ** (bits - 1)), 0, 2 ** (bits - 1) - 1):
        for width, in_field in ((bits, 10), (32, 10), (64, 10), (bits, 11), (64, 11)):
            if width >= bits and (in_field == 11 or bits < 64):
                sent = metric("n", number % 2**width, f"Int{bits}", in_field=in_field)
                assert read(payload([sent]))["n"].read() == number


def test_a_number_too_large_for_its_datatype_is_not_cut_down_to_another():
    with pytest.raises(ValueError, match="300 is too large for Int8"):
        read(payload([metric("n", 300, "Int8")]))["n"].read()


def nested(depth):
    inner = metric("x", 1)
    for _ in range(depth):
        inner = metric("x", [inner])
    return payload([inner], 2)


def compressed(body):
    return field(4, "SPBV1.0_COMPRESSED") + field(5, body)


BROKEN = {
    "cut short": lambda: RECORDED["tahu"][:-9],
    "JSON": lambda: b'{"metrics": [{"name": "S1/Block", "value": "A"}]}',
    "unknown fields only": lambda: field(9, 1),
    "a broken metric": lambda: payload([b"\x0a\x7fshort"], 2),
    "deep templates": lambda: nested(2_000),
    "deep unknown groups": lambda: b"\x33" * 100_000,
    "too many bytes": lambda: payload([metric("x", "y" * PAYLOAD_BYTES)], 2),
    "too many metrics": lambda: b"\x12\x00" * 100_001,
    "too many bytes once inflated": lambda: compressed(zlib.compress(bytes(3 * PAYLOAD_BYTES))),
    "compressed and cut short": lambda: compressed(zlib.compress(RECORDED["tahu"])[:-20]),
}


def test_a_payload_that_is_broken_or_too_large_is_counted_and_skipped(host, edge):
    for count, (name, make) in enumerate(BROKEN.items(), 1):
        host.hear("yard/DDATA/edge/plc", make())
        assert host.count("rejected") == count, name
    assert host.rebirths() == ["spBv1.0/yard/NCMD/edge"], "it may have held a change"
    edge.report(on(1, "A"))
    assert host.line == "A--"


def test_damaged_payloads_raise_nothing_but_input_errors():
    chance, outcomes = random.Random(1), set()
    for _ in range(1_000):
        data = bytearray(RECORDED[chance.choice(sorted(RECORDED))])
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            outcomes.add(bool(read(bytes(data))))
        except InputError:
            outcomes.add("refused")
    assert outcomes >= {True, "refused"}


def test_one_unreadable_value_does_not_spoil_the_rest(host, edge):
    edge.send("DDATA", [metric("S2/Block", b"\xff\xfe", "String"), *edge.encoded(on(1, "A"))])
    assert (host.line, host.count("rejected")) == ("A--", 1)


def test_without_protobuf_the_start_fails_and_names_the_extra(make_host, make_rig, monkeypatch):
    message_classes.cache_clear()
    monkeypatch.setitem(sys.modules, "google.protobuf", None)
    make_rig()
    with pytest.raises(InputError, match=r"panelline\[sparkplug\]"):
        make_host()
