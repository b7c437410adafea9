"""Bringing a store of an earlier format up to this release's."""

import sqlite3
from collections.abc import Callable, Mapping
from pathlib import Path

import structlog

from agent.store import database

log = structlog.get_logger()

Step = Callable[[sqlite3.Connection, Path], None]
"""Changes a store of one format into the next. It must not commit."""

STEPS: Mapping[int, Step] = {}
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
