"""The store's file: its tables, its format version, and its failures in plain words."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from agent.errors import ServiceError

FORMAT_VERSION = 1
FILE_NAME = "journal.sqlite3"
_APPLICATION_ID = int.from_bytes(b"PNLN")
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE identity (line TEXT NOT NULL, stations TEXT NOT NULL);
CREATE TABLE journal (
    seq INTEGER PRIMARY KEY, received REAL NOT NULL, now REAL NOT NULL, timed INTEGER NOT NULL,
    kind TEXT NOT NULL, body TEXT NOT NULL, checksum INTEGER NOT NULL
);
CREATE TABLE snapshots (seq INTEGER PRIMARY KEY, body TEXT NOT NULL, checksum INTEGER NOT NULL);
CREATE TABLE requests (key TEXT PRIMARY KEY, digest TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE built (block TEXT PRIMARY KEY) WITHOUT ROWID;
"""


class Identity(NamedTuple):
    """Which line a store belongs to."""

    line: str
    stations: tuple[str, ...]


def damaged(path: Path, cause: object) -> ServiceError:
    return ServiceError(
        f"the store {path} is damaged: {cause}. Restore a backup into an empty state directory, "
        "or move this directory away to start afresh"
    )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure of SQLite or of the disk into a message that says what to do."""
    try:
        yield
    except (sqlite3.DatabaseError, OSError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if isinstance(error, OSError) or any(
            word in name for word in ("FULL", "IOERR", "CANTOPEN", "READONLY", "BUSY")
        ):
            raise ServiceError(
                f"cannot use the store {path}: {error}. Check for a full disk, permissions and other "
                "writers. Nothing was acknowledged that is not stored"
            ) from None
        raise damaged(path, error) from None


def create(path: Path, identity: Identity) -> None:
    """Build under another name, so that a crash never leaves a half-made store."""
    draft = path.with_suffix(".draft")
    for leftover in draft.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    with closing(sqlite3.connect(draft)) as connection:
        connection.executescript(_SCHEMA)
        connection.execute(
            "INSERT INTO identity VALUES (?, ?)", (identity.line, json.dumps(identity.stations))
        )
        connection.commit()
    draft.rename(path)
    directory = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)


def connect(path: Path, *, writable: bool) -> sqlite3.Connection:
    """Open an existing store of a format that this release knows."""
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?mode={'rw' if writable else 'ro'}", uri=True)
    try:
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise damaged(path, "it is empty or not a panelline journal")
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if version > FORMAT_VERSION:
            raise ServiceError(
                f"the store {path} has format version {version}, which is newer than this release's "
                f"{FORMAT_VERSION}. Upgrade panelline"
            )
        if writable:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise damaged(path, " ".join(verdict.split()))
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = FULL")
    except BaseException:
        connection.close()
        raise
    return connection


def read_identity(connection: sqlite3.Connection) -> Identity:
    line, stations = connection.execute("SELECT line, stations FROM identity").fetchone()
    return Identity(line, tuple(json.loads(stations)))
