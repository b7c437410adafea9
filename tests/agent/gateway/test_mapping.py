"""The `[[gateways]]` tables."""

import re

import pytest

from agent.errors import InputError
from agent.gateway.presets import PRESETS
from agent.gateway.topics import overlap
from agent.settings import load_settings
from tests.agent.gateway.bench import BITS, CODED, Bench, kepware_gateway, reading
from tests.agent.gateway.senders import DOCS, example_path

MANUAL = (DOCS / "gateways.md").read_text()


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"preset": "kepwear"}, "gateways[0].preset: there is no 'kepwear'; use one of kepware, siemens"),
        ({"preset": None}, "gateways[0]: give either preset or shape"),
        ({"topics": []}, "gateways[0].topics"),
        ({"topics": "a/#/b"}, "gateways[0].topics[0]: 'a/#/b' is not a topic filter"),
        ({"topics": "#"}, "'#' also covers the agent's panelline/A/orders/+"),
        ({"topics": "+/+/state"}, "also covers the agent's panelline/A/state"),
        ({"metadata_topic": "meta"}, "metadata_topic: this shape names its tags itself"),
        ({"tags": {}}, "tags: name at least one tag"),
        ({"tags": {"blok": "x"}}, "gateways[0].tags.blok: unknown name"),
        ({"tags": {"block": "id"}}, "the tag 'id' is both block of station 1 and block of station 2"),
        ({"tags": {"occupied": "occ{n}"}}, "station 1 has a state but no block tag"),
        ({"tags": BITS | CODED}, "station 1 gets occupied from two tags"),
        ({"tags": CODED, "codes": None}, "codes: needed with a state tag"),
        ({"codes": {"empty": 0, "occupied": [1, "0"]}}, "gateways[0].codes: '0' has two meanings"),
        ({"codes": {"occupied": 1}}, "give at least two of"),
        ({"stations": {"4": BITS}}, "'4' is not a station's name or a number from 1 to 3"),
        ({"stations": {"1": BITS, "station_1": BITS}}, "station 1 is given twice"),
        ({"preset": "umh"}, "the tag 'id1' must be a whole topic"),
        ({"preset": None, "shape": {"layout": "list"}}, "shape: name: needed with the list layout"),
        ({"preset": None, "shape": {"layout": "object", "quality": "q"}}, "give quality and good together"),
    ],
)
def test_a_mapping_that_cannot_work_is_refused_with_its_place_and_cause(changes, error):
    with pytest.raises(InputError, match=re.escape(error)):
        load_settings(stations=3, gateways=[kepware_gateway() | changes])


def test_a_topic_belongs_to_one_gateway():
    with pytest.raises(InputError, match=re.escape("gateways[1]: '+' overlaps 'plc' of gateways[0]")):
        load_settings(gateways=[kepware_gateway(), kepware_gateway() | {"topics": "+"}])


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [("a/#", "a", True), ("a/+", "a", False), ("+/b", "a/+", True), ("/a", "a", False), ("/a", "+/a", True)],
)
def test_filters_overlap_as_mqtt_matches_them(first, second, expected):
    assert overlap(first, second) == overlap(second, first) == expected


def test_a_listed_station_replaces_the_common_tags():
    gateway = kepware_gateway() | {"stations": {"station_2": {"block": "rfid"}, "3": {}}}
    bench = Bench(gateways=[gateway])
    assert bench.batch(reading("rfid", "A"), reading("id2", "B"), reading("err3", 1)) == ["entered A"]
    assert bench.last.unmapped == ["id2", "err3"]


def test_a_stations_id_and_state_may_come_from_different_gateways():
    scanner = {
        "preset": "node-red",
        "topics": "panelline/A/scans/+",
        "tags": {"block": "panelline/A/scans/{n}"},
    }
    bench = Bench(gateways=[kepware_gateway({"state": "state{n}"}), scanner])
    assert bench.send(0, state=1) + bench.deliver("panelline/A/scans/1", b"A") == ["entered A"]


@pytest.mark.parametrize("name", [*PRESETS, "custom"])
def test_the_manual_shows_each_example_and_messages_that_it_reads(name):
    text = example_path(name).read_text()
    shown = re.search(re.escape(f"```toml\n{text}```\n\n```text\n") + "(.*?)```", MANUAL, re.DOTALL)
    bench = Bench(**load_settings(example_path(name)).model_dump(include={"gateways", "zone", "stations"}))
    messages = [line.split(" ", 1) for line in shown[1].splitlines()]
    events = [event for topic, payload in messages for event in bench.deliver(topic, payload.encode())]
    assert events in (["entered 17"], ["entered 17", "finished 17"])


def test_every_settings_example_in_the_manual_loads(tmp_path):
    for text in re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL):
        (tmp_path / "example.toml").write_text(text)
        settings = load_settings(tmp_path / "example.toml")
        assert settings.gateways or settings.bare_next
