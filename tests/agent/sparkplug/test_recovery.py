"""The line after a gap, from a birth and from history in any order."""

import random
from itertools import count
from typing import NamedTuple

import pytest

from agent.simulator.plant import Plant
from agent.sparkplug.recovery import recent
from tests.agent.sparkplug.bench import TAGS, Edge, ms, on
from tests.agent.sparkplug.wire import metric, payload

BLOCKS = "ABCDEFGHIJKL"
SEEDS = range(4)


class Scan(NamedTuple):
    minute: float
    values: dict
    line: str
    built: int


def scans_of(stations, chance):
    plant, waiting = Plant(stations), list(BLOCKS)
    plant.minute = 1
    while waiting or any(plant.occupants):
        if waiting and plant.can_load:
            plant.minute += 0.001
            plant.load(waiting.pop(0), [chance.uniform(8, 14) for _ in range(stations)])
        else:
            plant.run_to(plant.next_finish())
        tags = (on(n, o and o.block, bool(o and o.finished)) for n, o in enumerate(plant.occupants, 1))
        line = "".join(each.block if each else "-" for each in plant.occupants)
        yield Scan(plant.minute, {k: v for each in tags for k, v in each.items()}, line, len(plant.completed))


class Outage:
    """A line that has run for a while, and then for a while more unheard."""

    def __init__(self, make_host, seed, lose=Edge.die):
        chance = random.Random(seed)
        stations = chance.choice([3, 4, 7])
        self.host = make_host(blocks=BLOCKS, settings={"stations": stations, "max_evaluations": 50})
        self.edge = Edge(self.host).be_born()
        scans = list(scans_of(stations, chance))
        start = chance.randrange(len(scans) - 1)
        end = min(len(scans), start + [2, 8, 20, 45][seed % 4])
        self.before, self.missed, self.after = scans[:start], scans[start:end], scans[end:]
        self.report(self.before)
        lose(self.edge)
        self.history = []
        for scan in self.missed:
            self.history.append((scan.minute, dict(scan.values.items() - self.edge.values.items())))
            self.edge.values |= scan.values
        self.edge.minute = self.missed[-1].minute + 0.0005

    @property
    def unseen(self):
        seen = {name for scan in (*self.before, self.missed[-1]) for name in scan.line}
        return {name for scan in self.missed for name in scan.line} - seen - {"-"}

    def report(self, scans):
        for scan in scans:
            self.edge.report(scan.values, scan.minute - self.edge.minute)

    def check(self, unseen=()):
        host, last = self.host, self.missed[-1]
        host.wait(2)
        assert (host.line, host.state["built"]) == (last.line, last.built - len(unseen))
        is_revealed = unseen and last.line.strip("-")
        doubts = {doubt["kind"] for doubt in host.state["doubts"]}
        # A block out of turn on station 1 is unconfirmed too, until its next report.
        assert doubts - {"unconfirmed"} == {"gap"} if is_revealed else not doubts
        self.report(self.after)
        state = host.state
        assert (state["built"], sorted(state["waiting"])) == (len(BLOCKS) - len(unseen), sorted(unseen))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_birth_alone_recovers_every_block_that_was_seen_before_or_is_seen_now(seed, make_host):
    outage = Outage(make_host, seed)
    outage.edge.be_born()
    outage.check(outage.unseen)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "order", ["before the birth", "after it, newest first", "long after it, in two parts"]
)
def test_history_recovers_everything_with_its_times(order, seed, make_host):
    outage = Outage(make_host, seed)
    edge, history = outage.edge, outage.history
    if order == "before the birth":
        edge.forward(*history)
        edge.be_born()
    elif order == "after it, newest first":
        edge.be_born(settle=False)
        for each in reversed(history):
            edge.forward(each)
    else:
        edge.be_born().forward(*history[: len(history) // 2])
        outage.host.wait(2)
        edge.forward(*history[len(history) // 2 :])
    outage.check()
    scans = [*outage.before, *outage.missed, *outage.after]
    loaded = {scan.line[0]: ms(scan.minute) / 1000 for scan in reversed(scans)}
    entries = {each.block.id: each.marks[0] for each in outage.host.journal.state.tracker.passages}
    assert entries == {name: loaded[name] for name in BLOCKS}


def test_history_that_was_heard_live_or_is_older_changes_nothing(host, edge):
    moves = [on(1, "A"), on(1, None) | on(2, "A"), on(1, "B")]
    for move in moves:
        edge.report(move)
    reports = host.journal.state.tracker.count
    edge.be_born().forward(*zip([10, 20, 30], moves, strict=True))
    host.wait(2)
    assert (host.line, host.journal.state.tracker.count, host.doubts) == ("BA-", reports, [])


def test_history_from_after_the_birth_counts_as_a_node_may_send_nothing_else_until_it_has_caught_up(
    host, edge
):
    edge.minute = 10
    edge.forward((5, on(1, "A")))
    host.wait(1)
    assert host.line == "A--"


def test_late_history_still_fits_after_a_node_has_repeated_its_values_for_long(host, edge, monkeypatch):
    monkeypatch.setattr(recent, "MOST_ENTRIES", 100)
    edge.die()
    edge.minute = 100
    edge.be_born()
    for _ in range(50):
        edge.minute += 0.01
        edge.send("DDATA", edge.encoded(edge.values))
    edge.forward(
        *((10 * n, (on(n, "A") if n < 4 else {}) | (on(n - 1, None) if n > 1 else {})) for n in range(1, 5))
    )
    host.wait(1)
    assert (host.line, host.state["built"], host.next["block"]) == ("---", 1, "B")


@pytest.mark.parametrize("in_a_birth", [False, True])
def test_a_plc_that_starts_up_with_no_blocks_has_not_built_them(in_a_birth, host, edge):
    for move in on(1, "A"), on(1, None) | on(2, "A"), on(1, "B"):
        edge.report(move)
    edge.die()
    edge.change(on(1, None) | on(2, None))
    edge.be_born()
    message = edge.change(on(1, "B") | on(2, "A"))
    edge.be_born() if in_a_birth else host.hear(*message)
    assert (host.line, host.state["built"], host.doubts) == ("BA-", 0, [])


def test_a_block_that_was_between_two_stations_at_the_birth_comes_back(host, edge):
    edge.report(on(1, "A"))
    edge.change(on(1, None))
    edge.be_born().report(on(2, "A"), 1)
    assert (host.line, host.state["built"], host.doubts) == ("-A-", 0, [])


def test_a_block_is_not_taken_for_built_while_a_station_ahead_is_unknown(make_host):
    host = make_host(stations={"3": {}})
    edge = Edge(host).be_born()
    edge.report(on(1, "A"))
    edge.report(on(1, None) | on(2, "A"))
    edge.change(on(2, None))
    edge.be_born()
    assert (host.line, host.state["built"]) == ("--A", 0)


def test_a_birth_is_the_present_even_by_a_clock_that_was_set_back(host, edge):
    edge.report(on(1, "A"), 600)
    edge.die()
    edge.change(on(1, "B") | on(3, "A"), -500)
    edge.be_born()
    assert (host.line, host.doubts) == ("B-A", [])


def test_data_that_a_client_queued_while_it_had_no_broker_is_history(host, edge):
    host.reconnect()
    for move in on(1, "A"), on(1, None) | on(2, "A"), on(2, None) | on(3, "A"), on(3, None):
        edge.report(move)
    assert host.state["built"] == 0
    edge.be_born()
    assert (host.line, host.state["built"], host.doubts) == ("---", 1, [])


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize("still_down", [False, True])
def test_breakdowns_in_a_gap_come_from_history_with_their_times(is_late, still_down, make_host):
    host = make_host(tags={"block": "S{n}/Block", "fault": "S{n}/Stop"})
    edge = Edge(host, {f"S{n}/Stop": False for n in (1, 2, 3)}).be_born()
    edge.die()
    edge.change({"S2/Stop": still_down}, 100)
    changes = [(10, True), (20, False), (30, True)][: 2 + still_down]
    edge.be_born(settle=is_late).forward(*((minute, {"S2/Stop": down}) for minute, down in changes))
    host.wait(1)
    reports = sorted((each.at * 1000, each.down) for each in host.journal.state.outage_reports[2])
    assert reports[: len(changes)] == [(ms(minute), down) for minute, down in changes]
    assert host.state["stations"][1]["state"] == ("down" if still_down else "idle")


def test_blocks_in_a_buffer_are_not_taken_for_built(make_host):
    host = make_host(settings={"buffers": [1, 0]})
    edge = Edge(host).be_born()
    for move in on(1, "A"), on(1, None) | on(2, "A"), on(1, "B"), on(1, None), on(1, "C"):
        edge.report(move)
    edge.die()
    edge.change(on(1, "D") | on(2, "B"), 30)
    state = edge.be_born().rig.state
    assert (host.line, state["buffers"][0]["blocks"], state["built"], host.doubts) == ("DB-", ["C"], 1, [])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_line_is_followed_to_its_end_over_a_link_that_loses_and_swaps_messages(seed, make_host):
    """On the wall clock, with a node that answers each request for a rebirth."""
    chance = random.Random(seed)
    host = make_host(blocks=BLOCKS, settings={"stations": 4, "clock": "wall", "max_evaluations": 50})
    edge = Edge(host).be_born()
    for scan in scans_of(4, chance):
        host.wall = ms(scan.minute) / 1000
        host.skip(60 * (scan.minute - edge.minute))
        edge.minute = scan.minute
        messages = [
            edge.change({name: value}, 0) for name, value in scan.values.items() if edge.values[name] != value
        ]
        chance.shuffle(messages)
        for message in [*(each for each in messages if chance.random() > 0.1), edge.message("NDATA", [])]:
            host.hear(*message)
        host.wait(2)
        if host.rebirths():
            edge.be_born()
    host.skip(60)
    edge.be_born()
    assert (host.line, host.state["built"], host.state["waiting"], host.doubts) == (
        "----",
        len(BLOCKS),
        [],
        [],
    )


@pytest.mark.parametrize(("buffers", "built"), [([0, 1], 0), ([1, 0], 1)])
@pytest.mark.parametrize("seen_leaving", [False, True])
def test_a_block_may_wait_in_the_buffer_before_a_station_that_is_down(
    seen_leaving, buffers, built, make_host
):
    host = make_host(settings={"buffers": buffers}, tags=TAGS | {"fault": "S{n}/Stop"})
    edge = Edge(host, {f"S{n}/Stop": False for n in (1, 2, 3)}).be_born()
    for move in on(1, "A"), on(1, None) | on(2, "A"), *[on(2, None)] * seen_leaving:
        edge.report(move)
    edge.die()
    edge.change(on(1, "B") | on(2, None) | {"S3/Stop": True})
    assert edge.be_born().rig.state["built"] == built


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tag_by_tag", [False, True])
def test_good_values_after_a_time_of_bad_quality_recover_as_a_birth_does(tag_by_tag, seed, make_host):
    outage = Outage(make_host, seed, lose=Edge.lose_the_plc)
    edge = outage.edge
    metrics = edge.encoded(edge.values, quality=192)
    for message in [[each] for each in metrics] if tag_by_tag else [metrics]:
        edge.send("DDATA", message)
    outage.check(outage.unseen)


@pytest.mark.parametrize("line", ["B-AY-Z-", "-X-Y-Z-", "XCYBZA-", "-A-C-B-", "--X---A", "-B-X-A-"])
def test_a_first_birth_shows_the_line_as_it_is_with_blocks_that_no_order_names(line, make_host):
    host = make_host(blocks="ABC", settings={"stations": 7, "max_evaluations": 50})

    def tags(blocks):
        return {k: v for n, name in enumerate(blocks, 1) for k, v in on(n, name.strip("-")).items()}

    edge = Edge(host, tags(line)).be_born()
    for _ in range(8):
        assert host.line == line
        line = "-" + line[:-1]
        edge.report(tags(line))


@pytest.mark.parametrize(("dead", "line", "built"), [("1", "-A-", 0), ("12", "-A-", 0), ("321", "---", 1)])
def test_a_block_is_not_taken_for_built_past_a_last_station_that_was_heard(dead, line, built, make_host):
    """Each station is a device. The dead ones come back one by one, and station 1 is then empty."""
    host, numbers = make_host(tags={"block": "st{n}/Id"}), count()

    def send(kind, device, name=""):
        seq = next(numbers)
        host.hear(f"yard/{kind}/edge{device}", payload([metric("Id", name)], seq, ms(seq)))

    send("NBIRTH", "")
    for station in "123":
        send("DBIRTH", f"/st{station}", "A" * (station == "1"))
    host.wait(2)
    for station in dead:
        send("DDEATH", f"/st{station}")
    for station in dead:
        send("DBIRTH", f"/st{station}")
        host.wait(2)
    assert (host.line, host.state["built"]) == (line, built)


@pytest.mark.parametrize("read", ["X", "NOREAD"])
def test_an_id_in_a_birth_where_a_known_block_is_due_is_no_new_block(read, host, edge):
    edge.report(on(1, "A"))
    edge.die()
    edge.change(on(1, None) | on(2, read))
    edge.be_born().report(on(2, None) | on(3, "A"))
    assert (host.line, host.state["built"]) == ("--A", 0)
