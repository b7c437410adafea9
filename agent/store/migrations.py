"""Bringing a store of an earlier format up to this release's."""

import sqlite3
from collections.abc import Callable, Mapping
from pathlib import Path

import structlog

from agent.store import codec, database
from agent.store.history import History

log = structlog.get_logger()

Step = Callable[[sqlite3.Connection, Path], None]
"""Changes a store of one format into the next. It must not commit."""


def _weigh_reports(connection: sqlite3.Connection, path: Path) -> None:
    """No entry is rewritten. The store notes where format 1 ends, and gets a snapshot of the state there."""
    state, seq, _ = History(connection, path).rebuild()
    connection.execute(database.FORMATS_TABLE)
    connection.execute("INSERT INTO earlier_formats VALUES (1, ?)", (seq,))
    connection.execute("DELETE FROM snapshots")
    if seq:
        connection.execute("INSERT INTO snapshots VALUES (?, ?, ?)", codec.encode_snapshot(seq, state))


STEPS: Mapping[int, Step] = {1: _weigh_reports}
"""By the format that each step starts from."""


def migrate(connection: sqlite3.Connection, path: Path) -> None:
    """Take every step in one transaction, so that a crash leaves the store as the old release wrote it."""
    found = database.format_of(connection)
    if found == database.FORMAT_VERSION:
        return
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for version in range(found, database.FORMAT_VERSION):
            STEPS[version](connection, path)
            connection.execute(f"PRAGMA user_version = {version + 1}")
    log.info("the store was migrated", store=str(path), old_format=found, format=database.FORMAT_VERSION)
