"""Births, deaths, aliases, the sequence and rebirths."""

import random

import pytest

from agent.sparkplug.sessions import network
from tests.agent.sparkplug.bench import Edge, on
from tests.agent.sparkplug.wire import metric, payload

ASKED = ["spBv1.0/yard/NCMD/edge"]


def test_a_dead_node_makes_its_stations_stale_until_it_is_born_again(host, edge):
    edge.report(on(1, "A"))
    host.settle()
    edge.die()
    assert host.engine.view_is_stale
    assert (host.line, host.stale) == ("A--", [1, 2, 3])
    assert host.doubts == ["Stations 1, 2 and 3 are stale: device yard/edge/plc has died."]
    assert (host.metric("station_stale", station="1"), host.metric("doubts", kind="stale")) == (1, 1)
    edge.bd_seq += 1
    edge.be_born()
    assert (host.line, host.stale, host.doubts) == ("A--", [], [])
    assert host.metric("station_stale", station="1") == 0


def test_the_will_of_an_earlier_connection_is_no_death(host, edge):
    edge.bd_seq = 1
    edge.be_born().die(bd_seq=0)
    edge.report(on(1, "A"))
    assert (host.line, host.stale) == ("A--", [])


def test_a_node_that_only_seems_dead_is_asked_for_a_birth_in_time(host, edge):
    edge.die()
    host.wait(29)
    assert host.rebirths() == []
    host.wait(1)
    assert host.rebirths() == ASKED


def test_a_nodes_birth_does_not_bring_back_its_devices(host, edge):
    edge.die()
    edge.seq = 0
    edge.send("NBIRTH", [metric("bdSeq", 0, "Int64")])
    assert host.stale == [1, 2, 3]


def test_each_birth_gives_the_aliases_anew(host, edge):
    edge.first_alias = 4  # station 2's aliases are now station 1's
    edge.be_born().report(on(1, "A"))
    assert (host.line, host.rebirths()) == ("A--", [])


@pytest.mark.parametrize("unknown", [metric(None, "A", alias=99), metric("New", 1)])
def test_a_metric_that_the_birth_did_not_have_asks_for_a_rebirth(unknown, host, edge):
    edge.send("DDATA", [unknown, *edge.encoded(on(1, "A"))])
    assert (host.line, host.rebirths()) == ("A--", ASKED)


def test_the_sequence_starts_anywhere_and_wraps(host, edge):
    edge.be_born(seq=250)
    for _ in range(300):
        edge.send("NDATA", [])
    edge.report(on(1, "A"))
    host.wait(3)
    assert (host.line, host.rebirths()) == ("A--", [])


@pytest.mark.parametrize("seed", range(4))
def test_messages_out_of_order_or_doubled_are_put_right_with_no_rebirth(seed, host, edge):
    edge.be_born(seq=251)
    moves = [on(1, "A"), on(1, None) | on(2, "A"), on(1, "B"), on(2, None) | on(3, "A"), on(3, None)]
    messages = [edge.change(move) for move in moves] * 2
    random.Random(seed).shuffle(messages)
    for message in messages:
        host.hear(*message)
    host.wait(3)
    assert (host.line, host.state["built"], host.doubts, host.rebirths()) == ("B--", 1, [], [])


@pytest.mark.parametrize("is_first", [True, False])
def test_a_devices_birth_may_overtake_its_nodes(is_first, host):
    edge = Edge(host) if is_first else Edge(host).be_born()
    edge.seq, edge.minute, edge.values = 0, 10, edge.values | on(1, "A")
    births = [edge.message("NBIRTH", []), edge.message("DBIRTH", edge.encoded(edge.values, named=True))]
    for message in reversed(births):
        host.hear(*message)
    host.wait(6)
    assert (host.line, host.doubts) == ("A--", [])


def test_a_lost_message_is_waited_for_and_then_made_up_by_a_rebirth(host, edge):
    edge.report(on(1, "A"))
    edge.change(on(1, "A", done=True))
    edge.report(on(1, None) | on(2, "A"))
    host.wait(1.5)
    assert (host.line, host.rebirths()) == ("A--", [])
    host.wait(0.5)
    assert (host.line, host.rebirths(), host.metric("sparkplug_sequence_gaps_total")) == ("-A-", ASKED, 1)
    host.wait(5)
    assert "were lost" in host.doubts[0]
    edge.be_born()
    assert (host.line, host.doubts) == ("-A-", [])


def test_a_message_that_comes_after_it_was_given_up_does_not_move_the_line_back(host, edge):
    late = edge.change(on(1, "A"))
    edge.report(on(1, None) | on(2, "A"))
    host.wait(2)
    host.hear(*late)
    host.wait(2)
    edge.report(on(1, "B"))
    assert (host.line, host.metric("sparkplug_sequence_gaps_total")) == ("BA-", 1)


@pytest.mark.parametrize("answers", [True, False])
def test_requests_for_a_rebirth_are_rationed(answers, host, edge):
    asked = 0
    for _ in range(240):  # two minutes
        edge.send("DDATA", [metric(None, 1, alias=99)])
        host.wait(0.5)
        if requests := host.rebirths():
            asked += len(requests)
            answers and edge.be_born(settle=False)
    assert 6 <= asked <= 10


def test_data_before_a_birth_asks_for_one_and_counts_only_if_the_birth_bears_it_out(host):
    edge = Edge(host)
    edge.seq = 40
    edge.send("DDATA", edge.encoded(on(1, "F"), named=True))
    assert (host.line, host.rebirths()) == ("---", ASKED)
    edge.minute = 10
    edge.be_born()
    assert (host.line, host.state["waiting"]) == ("---", list("ABCDEF"))


def test_a_node_that_ignores_rebirths_is_followed_by_name_but_stays_stale(host):
    edge = Edge(host)
    edge.send("DDATA", edge.encoded(on(1, "A"), named=True))
    host.wait(10)
    edge.minute = 10
    edge.send("DDATA", edge.encoded(on(1, None), named=True))
    assert (host.line, host.stale) == ("-A-", [1, 2, 3])


def test_a_quiet_node_is_asked_for_a_birth_after_a_restart_and_after_a_reconnection(host, edge):
    for interrupt in host.restart, host.reconnect:
        interrupt()
        assert (host.rebirths(), host.doubts) == (ASKED, [])
        host.wait(5)
        assert "no birth has come from device yard/edge/plc" in host.doubts[0]
        edge.be_born()
        assert host.doubts == []
        host.commands()


def test_a_retained_birth_or_death_is_not_the_present(host, edge):
    host.hear(*edge.message("DBIRTH", edge.encoded(edge.values | on(1, "A"), named=True)), retained=True)
    host.hear("yard/NDEATH/edge", payload([metric("bdSeq", 0, "Int64")]), retained=True)
    host.wait(2)
    assert (host.line, host.stale, host.rebirths()) == ("---", [], ASKED)


def test_commands_and_states_of_any_host_are_no_reports(host, edge):
    host.hear("yard/DCMD/edge/plc", payload(edge.encoded(on(1, "A"), named=True)))
    host.hear("STATE/ignition", b'{"online": true, "timestamp": 1}')
    assert (host.line, host.count("rejected")) == ("---", 0)


def test_other_nodes_cannot_fill_the_memory_or_push_ours_out(host, edge, monkeypatch):
    monkeypatch.setattr(network, "MOST_NODES", 50)
    monkeypatch.setattr(network, "MOST_BYTES", 10_000_000)
    nodes = host.engine._sparkplug._host.network.nodes
    for number in range(200):
        bulk = "x" * (1_000_000 if number < 40 else 1)
        host.hear(f"yard/NDATA/stranger-{number}", payload([metric("bulk", bulk)], 5))
        assert len(nodes) <= 50
        assert sum(node.weight for node in nodes.values()) < 20_000_000
    edge.report(on(1, "A"))
    assert (host.line, host.stale) == ("A--", [])


@pytest.mark.parametrize("absence", ["dead", "not yet switched on"])
def test_requests_to_a_node_that_was_away_do_not_delay_those_after_its_return(absence, make_host):
    host = make_host(topics="spBv1.0/yard/+/edge/#")
    edge = Edge(host)
    if absence == "dead":
        edge.be_born().die()
    host.wait(95)
    assert len(host.rebirths()) >= 6
    edge.be_born().change(on(1, "A"))
    edge.report(on(1, "A", done=True))
    host.wait(2)
    assert host.rebirths() == ASKED
