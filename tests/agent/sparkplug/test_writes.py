"""`next`, written to the PLC."""

import random

import pytest

from tests.agent.sparkplug.bench import REBIRTH, WRITES, Edge, on
from tests.agent.sparkplug.wire import TYPES, metric, payload, writes_in
from tests.support.messages import at, block

AT_START = {"Next/Block": "", "Next/Hold": False, "Next/Version": 0}


class Plc(Edge):
    """It sends back only what changes. `taken` has each metric that it was written."""

    def __init__(self, rig, values=(), **options):
        super().__init__(rig, AT_START | dict(values), **options)
        self.taken = []

    def take(self, metrics):
        for name, value in metrics:
            self.taken.append((name.removeprefix("Next/"), value))
            if name == REBIRTH:
                self.be_born(settle=False)
            elif self.values[name] != value:
                self.report({name: value}, 0)

    def obey(self, seconds=2):
        """Return what it was written."""
        self.taken = []
        for _ in range(seconds * 2):
            self.rig.wait(0.5)
            while commands := self.rig.commands():
                for _, metrics in commands:
                    self.take(metrics)
        return self.taken

    @property
    def next(self):
        return tuple(self.values[name] for name in AT_START)


@pytest.fixture
def host(make_host):
    return make_host(writes=WRITES)


@pytest.fixture
def plc(host):
    plc = Plc(host).be_born()
    plc.obey()
    return plc


def test_each_step_waits_for_the_one_before_to_come_back(host):
    plc = Plc(host).be_born()
    steps = [
        [("Next/Hold", True)],
        [("Next/Hold", True), ("Next/Version", 1), ("Next/Block", "A")],
        [("Next/Hold", False)],
    ]
    for step in steps:
        assert host.commands() == [("spBv1.0/yard/DCMD/edge/plc", step)]
        host.wait(2)
        assert host.commands() == [("spBv1.0/yard/DCMD/edge/plc", step)], "it is repeated"
        plc.take(step)
    assert plc.obey(20) == []


def test_an_urgent_order_holds_the_plc_until_the_new_plan_is_written(host, plc):
    plc.report(on(1, "A"))
    plc.obey()
    host.order_urgent(block("U", due=0))
    assert plc.obey() == [("Hold", True)]
    plc.report(on(1, None))
    plc.obey()
    assert plc.next == ("U", False, 2)


def test_the_plc_is_held_until_a_blocks_release_and_when_nothing_waits(make_host):
    host = make_host(blocks="", writes=WRITES)
    host.order_plan(block("A", release=at(60)))
    plc = Plc(host).be_born()
    plc.obey()
    assert plc.next == ("A", True, 1)
    host.accept("commands/update", block="A", release=None)
    plc.obey()
    assert plc.next[:2] == ("A", False)
    plc.report(on(1, "A"))
    plc.obey()
    assert plc.next[:2] == ("", True)


def test_after_a_birth_what_differs_is_written_again_but_not_before_the_line_is_known(host, plc):
    plc.die()
    plc.values |= AT_START | on(1, "A")
    plc.be_born(settle=False)
    assert ("Block", "A") not in plc.obey()
    assert plc.next == ("B", False, 1)
    assert plc.be_born().obey() == []


@pytest.mark.parametrize("seed", range(5))
def test_the_block_never_changes_under_a_released_hold_however_messages_are_lost_and_delayed(seed, host):
    """The PLC takes one metric at a time, and its answers lag behind."""
    chance, plc = random.Random(seed), Plc(host).be_born()
    commands, answers, offered = [], [], set()
    for turn in range(300):
        offered.add((host.next["block"], False, host.next["version"]))
        if turn % 25 == 0:
            host.accept("commands/pin", block=chance.choice("ABCDEF"), position=None)
        commands += [metrics for _, metrics in host.commands() if chance.random() > 0.3]
        for name, value in commands.pop(0) if commands and chance.random() < 0.6 else []:
            if name != REBIRTH and plc.values[name] != value:
                assert name == "Next/Hold" or plc.values["Next/Hold"]
                answers.append(plc.change({name: value}, 0))
                assert plc.values["Next/Hold"] or plc.next in offered
        if answers and chance.random() < 0.6:
            host.hear(*answers.pop(0))
        host.wait(0.5)
    for answer in answers:
        host.hear(*answer)
    plc.obey(40)
    assert (plc.next, host.doubts) == ((host.next["block"], False, host.next["version"]), [])
    assert len(offered) > 10


@pytest.mark.parametrize(
    ("datatype", "name", "written"),
    [
        ("Int16", "32767", 32767),
        ("UInt64", str(2**64 - 1), 2**64 - 1),
        ("Float", "17", 17.0),
        ("Text", "블록", "블록"),
    ],
)
def test_a_write_has_the_name_alias_and_datatype_of_the_birth(datatype, name, written, make_host):
    host = make_host(blocks=[name], writes=WRITES)
    Plc(host, {"Next/Block": type(written)(), "Next/Hold": True}, types={"Next/Block": datatype}).be_born()
    *_, (name, value, fields) = writes_in(host.port.sent[0].payload(0))
    assert (name, value, fields[2], TYPES[fields[4]]) == ("Next/Block", written, 10, datatype)


@pytest.mark.parametrize("in_field", [10, 11])
def test_a_uint32_goes_back_in_the_field_that_the_node_uses(in_field, make_host):
    host = make_host(blocks=["17"], writes={"block": "Next"})
    host.hear("yard/NBIRTH/edge", payload([metric("Next", 0, "UInt32", in_field=in_field)], 0))
    host.wait(1)
    ((_, _, fields),) = writes_in(host.port.sent[0].payload(0))
    assert (host.port.sent[0].topic, fields[in_field]) == ("spBv1.0/yard/NCMD/edge", 17)


@pytest.mark.parametrize("name", ["H1-7", "007", "70000", "0", "-5", "1.0"])
def test_an_id_that_does_not_fit_holds_the_plc_and_says_why(name, make_host):
    host = make_host(blocks=[name, "18"], writes=WRITES)
    plc = Plc(host, {"Next/Block": 16}, types={"Next/Block": "Int16"}).be_born()
    plc.obey()
    (doubt,) = host.state["doubts"]
    assert (plc.next[:2], doubt["kind"], doubt["block"]) == ((0, True), "not_written", name)
    assert f"block {name} does not fit the metric 'Next/Block'" in doubt["text"]
    host.accept(doubt["remedies"][0]["topic"], **doubt["remedies"][0]["fields"])
    plc.obey()
    assert (plc.next[:2], host.doubts) == ((18, False), [])


def test_a_version_wraps_in_a_small_metric(host):
    host.journal.state.skipped_versions = 130
    host.accept("commands/reschedule")
    plc = Plc(host, {"Next/Hold": 0}, types={"Next/Version": "Int8", "Next/Hold": "UInt8"}).be_born()
    plc.obey()
    assert (host.next["version"], plc.next[1:]) == (131, (0, 3))


def test_a_write_that_comes_back_changed_is_not_confirmed(make_host):
    host = make_host(blocks=["H1-101"], writes=WRITES)
    plc = Plc(host, {"Next/Hold": True, "Next/Version": 1}).be_born()
    plc.report({"Next/Block": "H1-1"})
    plc.send("DDATA", plc.encoded({"Next/Block": "H1-101"}, historical=True))
    plc.send("DDATA", plc.encoded({"Next/Block": "H1-101"}, quality=0))
    plc.send("DDATA", plc.encoded({"Next/Block": "H1-1"}))
    host.wait(10)
    assert ("Next/Hold", False) not in [each for _, metrics in host.commands() for each in metrics]
    assert "'H1-101' was written to 'Next/Block', but it last showed 'H1-1'" in host.doubts[0]
    plc.obey(4)
    assert (plc.next, host.doubts) == (("H1-101", False, 1), [])


def test_a_metric_that_no_birth_has_holds_the_plc_and_is_named(make_host):
    host = make_host(writes=WRITES | {"block": "Nxt"})
    assert set(Plc(host).be_born().obey(10)) == {("Hold", True)}
    assert "no birth with 'Nxt'" in host.doubts[0]


def test_with_no_hold_metric_the_block_is_cleared_instead(make_host):
    host = make_host(writes={"block": "Next/Block"})
    plc = Plc(host).be_born()
    plc.report(on(1, "A"))
    plc.obey()
    assert plc.next[0] == "B"
    host.order_urgent(block("U"))
    assert plc.obey() == [("Block", "")]


def test_a_templates_member_is_written_inside_its_instance(make_host):
    host = make_host(writes={"block": "Line/Next/Block"})
    host.hear("yard/NBIRTH/edge", payload([metric("Line", [metric("Next", [metric("Block", "")])])], 0))
    host.wait(1)
    expected = metric("Line", [metric("Next", [metric("Block", "A")])])
    assert host.port.sent[0].payload(0) == payload([expected], time=0)


def test_the_will_is_a_hold_by_name(host, plc):
    (will,) = host.port.wills
    assert will.payload(0) == payload([metric("Next/Hold", True)], time=0)


def test_an_agent_that_is_stopped_also_holds_a_node_that_goes_by_aliases(host, plc):
    host.engine.stop()
    (command,) = host.port.sent
    assert command.payload(0) == payload(plc.encoded({"Next/Hold": True}, named=True), time=0)
