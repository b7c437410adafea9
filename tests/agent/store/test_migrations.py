import sqlite3
from contextlib import closing

import pytest

from agent.store import database, migrations
from tests.support.messages import block


@pytest.fixture
def next_format(rig, monkeypatch):
    """A store of today's format, under a release that has one more. Returns a way to give the step."""
    rig.order_plan(block("a"), block("b"))
    present = database.FORMAT_VERSION
    monkeypatch.setattr(database, "FORMAT_VERSION", present + 1)
    return lambda step: monkeypatch.setattr(migrations, "STEPS", {present: step})


def stored(rig):
    with closing(sqlite3.connect(rig.settings.state_dir / database.FILE_NAME)) as connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        return database.format_of(connection), "later" in tables


def add_table(connection, path):
    connection.execute("CREATE TABLE later (x)")


def test_a_step_is_taken_once_and_the_state_is_kept(rig, next_format):
    next_format(add_table)
    rig.restart()
    rig.restart()
    assert stored(rig) == (database.FORMAT_VERSION, True)
    assert rig.state["waiting"] == ["a", "b"]


def test_a_step_that_fails_leaves_the_store_as_it_was(rig, next_format):
    def failing(connection, path):
        add_table(connection, path)
        raise KeyboardInterrupt

    next_format(failing)
    with pytest.raises(KeyboardInterrupt):
        rig.restart()
    assert stored(rig) == (database.FORMAT_VERSION - 1, False)
