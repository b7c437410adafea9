"""A stored sample of format 1. If these fail, the format needs a new version and a migration."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from agent.store import codec
from agent.store.database import FILE_NAME
from agent.store.history import open_history
from tests.release.test_stores import differences
from tests.support.messages import at, block
from tests.support.rig import Rig


@pytest.fixture
def store(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text())
    (tmp_path / "watermark").write_text("0" * 20)  # without one it is a restored backup
    return tmp_path


def test_every_kind_of_entry_is_read_and_would_be_written_with_the_same_fields(store):
    with open_history(store) as history:
        rows = list(history.rows())
    assert len({row.kind for row, _ in rows}) == 14
    for row, record in rows:
        written = codec.encode_record(row.seq, row.received, record)
        assert written.kind == row.kind
        assert differences(json.loads(row.body), json.loads(written.body)) == []


def test_the_snapshot_is_read_and_agrees_with_the_entries(store):
    with open_history(store) as history:
        whole = history.rebuild(until=float("inf"))
    with closing(sqlite3.connect(store / FILE_NAME)) as connection, connection:
        connection.execute("DELETE FROM journal WHERE seq = 1")  # so that only the snapshot can serve
    with open_history(store) as history:
        assert history.rebuild() == whole


def test_an_agent_carries_on_from_it(store):
    times = (10, [8, 10, 14])
    blocks = [block("a", times), block("b", times, due=90), block("c", times, release=at(5), after=["b"])]
    with closing(Rig(store, stations=2)) as rig:
        assert (rig.occupants, rig.next) == (
            ["u", None],
            {"version": 3, "block": "b", "hold": True, "ready": True},
        )
        assert rig.state["possible_gap"] == at(12)
        assert rig.request("orders/plan", id="first", keep_order=True, blocks=blocks)["status"] == "duplicate"
        rig.event(1, "left", "u", 25)
        assert (rig.plan["version"], rig.plan["reason"], rig.plan["sequence"]) == (4, "sync", ["b"])
