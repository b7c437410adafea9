"""Payloads in each preset's shape, sound and unsound."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agent.gateway.translator import MOST_HELD_MESSAGES
from tests.agent.gateway.bench import CODED, Bench, reading
from tests.agent.gateway.senders import SENDERS, Tags, example, siemens, siemens_metadata
from tests.support.messages import START

MS = int(START * 1000)
WORKING = Tags("A", occupied=True)


def id_only(preset, tag="id"):
    return Bench(gateways=[{"preset": preset, "topics": "plc/#", "stations": {"1": {"block": tag}}}])


@pytest.mark.parametrize(
    ("preset", "payload"),
    [
        ("kepware", {"values": [{"id": "id", "v": 0, "q": False}]}),
        ("kepware", {"values": [{"id": "id", "v": None, "q": True}]}),
        ("siemens", {"vals": [{"id": "id", "val": 0, "qc": 0}]}),
        ("siemens", {"vals": [{"id": "id", "val": 0, "qc": 1}]}),
        ("neuron", {"values": {"id": 0}, "errors": {"id": 3002}}),
        ("neuron", {"errors": {"id": 3002}}),
        ("neuron", {"tags": [{"name": "id", "error": 3002}]}),
        ("beckhoff", {"Values": {"id": None}}),
        ("node-red", {"id": None}),
    ],
)
def test_a_bad_reading_changes_nothing_and_does_not_count_as_hearing_the_station(preset, payload):
    bench = id_only(preset)
    assert (bench.deliver("plc", payload), bench.verdicts) == ([], ["bad quality"])
    assert (bench.stored, bench.last.heard, bench.last.outcome) == ({}, set(), "ignored")


@pytest.mark.parametrize(
    ("preset", "payload"),
    [
        ("kepware", {"values": [{"id": "id", "v": 17}]}),
        ("kepware", {"values": [{"id": "id", "v": "17\0\0", "q": "true"}]}),
        ("siemens", {"vals": [{"id": "id", "val": "17", "qc": 2}]}),
        ("neuron", {"tags": [{"name": "id", "value": 17, "error": 0}]}),
        ("node-red", b'\xef\xbb\xbf{"id": 17}\0'),
    ],
)
def test_other_spellings_of_a_good_reading(preset, payload):
    assert id_only(preset).deliver("plc", payload) == ["entered 17"]


def test_siemens_records_count_in_the_order_of_their_own_times():
    records = [{"ts": MS + 60_000 * minute, "vals": [{"id": "id", "val": f"B{minute}"}]} for minute in (2, 1)]
    bench = id_only("siemens")
    assert bench.deliver("plc", {"records": records}) == ["entered B1", "left B1", "entered B2"]
    assert bench.minutes == [1, 2, 2]


@pytest.mark.parametrize(
    ("topic", "fields", "outcome"),
    [
        ("plc/st1", {"id": 17, "temperature": 40}, "accepted"),
        ("plc/st1/id", {"id": 17, "unit": "none"}, "accepted"),
        ("plc/st1/id", {"BlockId": 17}, "accepted"),
        ("plc/st1/id", {"x": 17, "y": 18}, "rejected"),
        ("plc/st1", {"temperature": 40}, "ignored"),
        ("plc/st2", {"id": 17}, "ignored"),
    ],
)
def test_umh_classic_names_a_tag_by_its_topic_or_by_topic_and_key(topic, fields, outcome):
    bench = id_only("umh", "plc/st1/id")
    events = bench.deliver(topic, {"timestamp_ms": MS + 60_000, **fields})
    accepted = outcome == "accepted"
    assert (bench.last.outcome, events, bench.minutes) == (outcome, ["entered 17"] * accepted, [1] * accepted)


def test_a_tag_with_no_time_of_its_own_has_the_messages():
    bench = Bench(CODED)
    bench.deliver(
        "plc", {"timestamp": MS + 120_000, "values": [reading("id1", "A", 1), reading("state1", 1)]}
    )
    assert bench.minutes == [2]


@pytest.mark.parametrize(
    ("payload", "block"),
    [
        (b"007", "007"),
        (b"1e5", "1e5"),
        (b"2471_433\0\0", "2471_433"),
        (b'"17"', "17"),
        ("블록".encode(), "블록"),
    ],
)
def test_a_bare_id_stays_as_typed(payload, block):
    assert id_only("node-red", "plc/id").deliver("plc/id", payload) == [f"entered {block}"]


@pytest.mark.parametrize("payload", [b"", b"undefined", b"null", b"NaN"])
def test_a_cleared_topic_or_a_missing_bare_value_does_not_empty_the_station(payload):
    bench = id_only("node-red", "plc/id")
    bench.deliver("plc/id", b"A")
    assert (bench.deliver("plc/id", payload), bench.last.outcome) == ([], "ignored")


def test_other_tags_under_a_wildcard_are_not_judged():
    bench = id_only("umh", "plc/id")
    assert (bench.deliver("plc/camera", b"\xff\xd8"), bench.last.outcome) == ([], "ignored")


def test_an_unreadable_value_does_not_cost_the_rest_of_its_batch():
    bench = Bench(CODED)
    assert bench.batch(reading("state2", 7), "junk", reading("id1", "A"), reading("state1", "01")) == [
        "entered A"
    ]
    assert bench.last.remarks[0] == ("state2", "unreadable", "7 is not among the codes")


def test_siemens_ids_are_remembered_and_may_change():
    bench = Bench(**example("siemens"))
    bench.deliver(*siemens_metadata())
    bench.restart()
    assert bench.deliver(*siemens(1, WORKING, MS)[0]) == ["entered A"]
    # Station 1 takes over the ids that station 2 had.
    assert bench.deliver(*siemens_metadata(104, version=2)) == []
    assert bench.deliver(*siemens(1, WORKING._replace(finished=True), MS + 9000, 104, 2)[0]) == ["finished A"]
    assert (bench.deliver(*siemens_metadata(104, version=2)), bench.last.stored) == ([], {})


@pytest.mark.parametrize("earlier", [[], [siemens_metadata()]], ids=["first", "changed"])
def test_siemens_values_that_come_ahead_of_their_metadata_wait_for_it(earlier):
    bench = Bench(**example("siemens"))
    for message in earlier:
        bench.deliver(*message)
    assert (bench.deliver(*siemens(1, WORKING, MS, 104, 2)[0]), bench.verdicts) == ([], ["waiting"])
    assert bench.deliver(*siemens_metadata(104, version=2)) == ["entered A"]
    assert bench.last.events[0][0] == 1


def test_memory_does_not_grow_with_what_is_sent():
    bench = Bench(**example("siemens"))
    for _ in range(MOST_HELD_MESSAGES + 5):
        bench.deliver(*siemens(1, Tags(), MS)[0])
    assert [len(held) for held in bench.passing.values()] == [MOST_HELD_MESSAGES]

    bench = Bench()
    for number in range(1, 300):
        bench.batch(reading("id1", number, 0), reading(f"other{number}", 1, number))
    assert len(json.dumps(bench.stored | bench.passing)) < 500


_SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6)
_JUNK = st.recursive(
    _SCALARS, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("v"), inner)
)


def _places(document):
    members = document.items() if isinstance(document, dict) else enumerate(document)
    for key, value in members:
        yield document, key
        if isinstance(value, dict | list):
            yield from _places(value)


@pytest.mark.parametrize("name", [name for name in SENDERS if name != "node-red bare"])
@settings(max_examples=40)
@given(data=st.data())
def test_junk_in_any_field_is_judged_without_a_crash(name, data):
    bench = Bench(**example(SENDERS[name].example))
    for topic, payload in SENDERS[name].messages()[:3]:
        document = json.loads(payload.rstrip(b"\0") if isinstance(payload, bytes) else json.dumps(payload))
        container, key = data.draw(st.sampled_from(list(_places(document))))
        container[key] = data.draw(_JUNK)
        bench.deliver(topic, document)
        assert all(event.block or event.event in ("down", "up") for _, event in bench.last.events)
