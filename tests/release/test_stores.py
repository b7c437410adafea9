"""What a release stored opens whole, and means what it meant."""

import json
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from tests.release import stores, story
from tests.support.rig import Rig

ARCHIVES = sorted(Path(__file__).parent.glob("*/*.tar.xz"))


def differences(released, present, place=""):
    """Where a value that the release gave is now missing or different. New fields are allowed."""
    if isinstance(released, dict) and isinstance(present, dict):
        pairs = [(f"{place}.{key}", value, present.get(key, "<missing>")) for key, value in released.items()]
    elif isinstance(released, list) and isinstance(present, list) and len(released) == len(present):
        pairs = [(f"{place}[{n}]", *pair) for n, pair in enumerate(zip(released, present, strict=True))]
    else:
        return [] if released == present else [f"{place}: was {released!r}, is {present!r}"]
    return [found for where, old, new in pairs for found in differences(old, new, where)]


class Store:
    """A fresh copy of a recorded store."""

    def __init__(self, archive, directory):
        self.directory, self.recorded = stores.unpack(archive, directory)
        self.settings = self.recorded["settings"]

    def replay(self, *flags):
        return json.loads(stores.replay(self.directory, self.settings, *flags))

    def assert_history_is_kept(self):
        for name, past in self.recorded["past"].items():
            assert differences(past["state"], self.replay("--at", past["at"]), name) == []
        entries = self.recorded["export"]
        assert differences(entries, stores.exported(self.directory, self.settings)[: len(entries)]) == []


class ReopenedRig(Rig):
    """Its wall clock stands where the store ends, from the first moment."""

    def __init__(self, store):
        self._stopped_at = datetime.fromisoformat(store.recorded["state"]["time"]).timestamp()
        super().__init__(store.directory, **store.settings)

    def open(self):
        self.wall = max(self.wall, self._stopped_at)
        super().open()


@pytest.fixture(params=ARCHIVES, ids=lambda path: f"{path.parent.name}-{path.name.removesuffix('.tar.xz')}")
def store(request, tmp_path):
    return Store(request.param, tmp_path)


@pytest.fixture
def rig(store):
    with closing(ReopenedRig(store)) as rig:
        yield rig


def test_the_recordings_hold_what_they_are_meant_to(tmp_path):
    stopped, killed = (
        Store(Path(__file__).parent / "8df80f4" / f"{name}.tar.xz", tmp_path / name)
        for name in ("stopped", "killed")
    )
    assert stopped.recorded["snapshots"] and stopped.recorded["retired"]
    assert [path.stat().st_size > 0 for path in killed.directory.glob("*-wal")] == [True]


def test_replay_gives_what_the_release_gave(store):
    assert differences(store.recorded["state"], store.replay()) == []
    store.assert_history_is_kept()


def test_an_agent_takes_up_where_the_release_stopped(store, rig):
    for _ in range(2):
        assert rig.published["plan"][-1] == store.recorded["plan"]
        assert differences(store.recorded["next"], rig.next) == []
        assert differences(store.recorded["state"], rig.state) == []
        rig.published.clear()
        rig.restart()


def test_old_messages_sent_again_change_nothing(store, rig):
    for topic, payload in store.recorded["requests"]:
        assert rig.deliver(topic, payload)["status"] == "duplicate", payload
    for station, payload in store.recorded["outage_reports"]:
        assert rig.deliver(f"stations/{station}/events", payload) is None
    assert differences(store.recorded["state"], rig.state) == []


def test_old_ids_stay_taken(store, rig):
    fresh = {"id": "fresh", "times": [10] * story.STATIONS}
    assert "other content" in rig.deliver("orders/plan", {"id": "q1", "blocks": [fresh]})["error"]
    for built in ("H0-0", "L1", *store.recorded["retired"][-1:]):
        assert repr(built) in rig.refuse("orders/plan", blocks=[fresh | {"id": built}])


def test_the_held_order_is_planned_at_the_trigger_under_the_old_rules(store, rig):
    before, now = json.loads(store.recorded["plan"]), store.recorded["plant_time"]
    rig.deliver("plc", story.tag_message(now + 60, state1=2), absolute=True)  # the id tag is remembered
    assert (rig.state["stations"][0]["state"], rig.occupants[0], rig.next["hold"]) == ("blocked", "P2", True)

    rig.deliver("stations/2/events", {"event": "entered", "block": "P2", "time": story.iso(now + 120)})
    plan, order = rig.plan, rig.plan["sequence"]
    assert (plan["version"], plan["reason"]) == (before["version"] + 1, "urgent_order")
    assert sorted(order) == ["P3", "P4", "P5", "P6", "P7", "U1", "U2"]
    assert order.index("P5") == 2 and order.index("P6") < order.index("P4")
    assert order.index("U1") < order.index("U2")
    assert (rig.next["block"], rig.next["hold"]) == (order[0], False)

    state = rig.state
    rig.restart()
    assert (rig.plan, rig.state) == (plan, state)
    store.assert_history_is_kept()
