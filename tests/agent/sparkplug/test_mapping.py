"""From metrics to stations: the settings, names, templates, quality and clocks."""

import re

import pytest

from agent.errors import InputError
from agent.settings import load_settings
from tests.agent.gateway.senders import DOCS, example_path
from tests.agent.sparkplug.bench import GATEWAY, WRITES, Edge, ms, on
from tests.agent.sparkplug.wire import metric, payload
from tests.support.messages import START


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"topics": "yard/#"}, "'yard/#' is not a Sparkplug filter"),
        ({"topics": "spBv1.0/yard"}, "is not a Sparkplug filter"),
        ({"topics": "spBv1.0/STATE/#"}, "set host_id"),
        ({"host_id": "a/b"}, "gateways[0].host_id: must be printable text for one level"),
        ({"writes": {"hold": "h"}}, "gateways[0].writes.block"),
        ({"writes": {"block": "x", "hold": "x"}}, "each need a metric of their own"),
        ({"writes": {"block": "S1/Block"}}, "writes.block: 'S1/Block' is also block of station 1"),
        ({"preset": "kepware", "writes": WRITES}, 'writes: needs preset = "sparkplug"'),
    ],
)
def test_settings_that_cannot_work_are_refused(changes, error):
    with pytest.raises(InputError, match=re.escape(error)):
        load_settings(gateways=[GATEWAY | changes])


@pytest.mark.parametrize(
    ("topics", "subscribed"),
    [
        (["spBv1.0/#"], ["spBv1.0/+/+/+/#"]),
        (["spBv1.0/yard/DDATA/edge/plc", "spBv1.0/yard/NBIRTH/edge"], ["spBv1.0/yard/+/edge/#"]),
        (["spBv1.0/yard/#", "spBv1.0/yard/+/edge/#"], ["spBv1.0/yard/+/+/#"]),
    ],
)
def test_a_node_is_heard_whole_once_and_not_in_the_persistent_session(topics, subscribed):
    wiring = load_settings(gateways=[GATEWAY | {"topics": topics}]).wiring()
    assert (wiring.sparkplug_filters, wiring.filters) == (subscribed, [])
    assert wiring.source_of("spBv1.0/yard/DDATA/edge/plc") is None


def test_the_manual_shows_the_example_settings():
    assert example_path("sparkplug").read_text() in (DOCS / "sparkplug.md").read_text()


@pytest.mark.parametrize("place", ["", "edge/", "yard/edge/", "spBv1.0/yard/DDATA/edge/"])
def test_each_station_may_be_a_device(place, make_host):
    host = make_host(tags={"block": place + "st{n}/Id"})
    host.hear("yard/NBIRTH/edge", payload([], 0))
    for number in 1, 2, 3:
        host.hear(f"yard/DBIRTH/edge/st{number}", payload([metric("Id", 0, "UInt16", alias=0)], number))
    host.wait(2)
    host.hear("yard/DDATA/edge/st1", payload([metric(None, 17, alias=0, typed=False)], 4))
    host.hear("yard/DDEATH/edge/st2", payload([], 5))
    assert (host.occupants, host.stale) == (["17", None, None], [2])


@pytest.mark.parametrize("joint", "/.")
def test_nested_templates_are_whole_in_a_birth_and_partial_in_data(joint, make_host):
    host = make_host(
        tags={"block": joint.join(["Line", "S{n}", "Id"]), "fault": joint.join(["Line", "Stop"])}
    )
    stations = [metric(f"S{n}", [metric("Id", "", alias=10 + n)], alias=n) for n in (1, 2, 3)]
    definition = metric("Line", [metric("S1", [metric("Id", "default")])], definition=True)
    instance = metric("Line", [*stations, metric("Stop", False)], alias=9)
    host.hear("yard/NBIRTH/edge", payload([instance, definition], 0))
    host.wait(2)
    assert host.line == "---"
    forms = [
        metric("Line", [metric("S1", [metric("Id", "A")])]),
        metric(None, [metric(None, [metric("Id", "A", typed=False)], alias=2)], alias=9, typed=False),
        metric(None, "B", alias=11, typed=False),
        metric("Line/S3/Id", "A"),
    ]
    for seq, (form, line) in enumerate(zip(forms, ["A--", "-A-", "BA-", "B-A"], strict=True), 1):
        host.hear("yard/NDATA/edge", payload([form], seq, ms(10 * seq)))
        assert host.line == line
    assert host.rebirths() == []


@pytest.mark.parametrize("flags", [{"quality": 0}, {"quality": 500}, {"quality": 2**32 - 7}, None])
def test_a_bad_or_null_value_keeps_the_last_good_one(flags, host, edge):
    edge.report(on(1, "A"))
    edge.send("DDATA", edge.encoded(on(1, None) if flags else dict.fromkeys(on(1, None)), **flags or {}))
    host.wait(6)
    assert (host.line, host.stale) == ("A--", [1] if flags else [])
    edge.send("DDATA", edge.encoded(on(1, None), quality=192, time=ms(20)))
    host.wait(1)  # for history, as after a birth
    assert (host.line, host.doubts) == ("-A-", [])


def test_a_metrics_own_time_comes_before_the_payloads(host, edge):
    edge.minute = 30
    edge.send("DDATA", edge.encoded(on(1, "A"), time=ms(7)))
    assert host.journal.state.tracker.find("A").marks == [START + 7 * 60]


@pytest.mark.parametrize("minutes", [0, -3, -600, -START / 60, 60 * 24 * 400, 2**50])
def test_the_line_is_followed_when_the_nodes_clock_stands_or_jumps(minutes, host, edge):
    edge.report(on(1, "A"), 700)
    edge.minute = minutes + edge.minute * (minutes > -1000)
    for line in "-A-", "BA-", "B-A", "-BA", "CBA", "CB-":
        stations = enumerate(line.replace("-", " "), 1)
        edge.report({k: v for n, name in stations for k, v in on(n, name.strip()).items()}, abs(minutes) > 0)
        assert host.line == line


def test_an_old_value_in_a_new_message_is_out_of_date(host, edge):
    edge.report(on(1, "A"))
    edge.minute = 20
    edge.send("DDATA", edge.encoded(on(1, None), time=ms(5)))
    assert host.line == "A--"


def test_a_second_node_with_the_same_names_is_named_and_not_followed(host, edge):
    other = Edge(host, on(1, "B"), node="other").be_born()
    assert host.line == "---"
    (doubt,) = host.doubts
    assert "both device yard/edge/plc and device yard/other/plc have 'S1/Block'" in doubt
    edge.die()
    other.be_born().report(on(2, "C"))
    assert host.line == "---"


def test_the_settings_can_say_which_node_is_meant(make_host):
    host = make_host(topics="spBv1.0/yard/+/edge/#")
    Edge(host, on(1, "B"), node="other").be_born()
    Edge(host, on(1, "A")).be_born()
    assert (host.line, host.doubts) == ("A--", [])


def test_a_node_that_is_replaced_by_one_of_another_name_hands_over(host, edge):
    edge.die()
    Edge(host, on(1, "A"), node="spare").be_born()
    assert (host.line, host.doubts) == ("A--", [])


def test_a_tag_that_no_birth_has_is_named(make_host):
    host = make_host(tags=GATEWAY["tags"] | {"fault": "Stop"})
    Edge(host).be_born()
    host.wait(5)
    assert host.doubts == ["Stations 1, 2 and 3 are stale: no birth has come from any edge node with 'Stop'."]


@pytest.mark.parametrize("clock", ["wall", "events"])
@pytest.mark.parametrize("lag", [0.001, 0.5, 540])
def test_changes_count_when_the_plcs_clock_is_behind_the_one_that_stamps_the_birth(lag, clock, make_host):
    host = make_host(settings={"clock": clock})
    edge = Edge(host)
    edge.minute, host.wall = 600, ms(600) / 1000
    edge.be_born()
    moves = {"A--": on(1, "A"), "-A-": on(1, None) | on(2, "A"), "BA-": on(1, "B")}
    for step, (line, values) in enumerate(moves.items()):
        edge.minute += 0.0001
        edge.send("DDATA", edge.encoded(values, time=ms(600 - lag) + step))
        assert (host.line, host.doubts, host.rebirths()) == (line, [], [])
