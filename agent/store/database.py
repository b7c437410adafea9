"""The store's file: its tables, its format version, and its failures in plain words."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from agent.errors import ServiceError

FORMAT_VERSION = 2
FILE_NAME = "journal.sqlite3"
_APPLICATION_ID = int.from_bytes(b"PNLN")
FORMATS_TABLE = "CREATE TABLE earlier_formats (version INTEGER PRIMARY KEY, last_seq INTEGER NOT NULL)"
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
{FORMATS_TABLE};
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
    if _write_ahead_log(path).exists():
        raise damaged(path, "the file is gone, but its write-ahead log is there")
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
    sync_directory(path.parent)
    with suppress(PermissionError):  # the state directory may be new too, in a parent that we cannot read
        sync_directory(path.resolve().parent.parent)


def sync_directory(directory: Path) -> None:
    descriptor = os.open(directory, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _write_ahead_log(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def access_mode(path: Path, writable: bool) -> str:
    if writable:
        return "mode=rw"
    # A reader makes files beside the store. Where it cannot, as in a read-only backup, it must do without.
    at_rest = not os.access(path.parent, os.W_OK) and not _write_ahead_log(path).exists()
    return "immutable=1" if at_rest else "mode=ro"


def connect(path: Path, *, writable: bool) -> sqlite3.Connection:
    """Open an existing store of a format that this release knows."""
    if path.stat().st_size == 0:  # SQLite would delete the write-ahead log, and with it the newest entries
        raise damaged(path, "it is empty")
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?{access_mode(path, writable)}", uri=True)
    try:
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise damaged(path, "it is not a panelline journal")
        if (version := format_of(connection)) < 1:
            raise damaged(path, "it has no format version")
        if version > FORMAT_VERSION:
            raise ServiceError(
                f"the store {path} has format version {version}, which is newer than this release's "
                f"{FORMAT_VERSION}. Upgrade panelline"
            )
        if writable:
            check_integrity(connection, path)
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA fullfsync = ON")  # on macOS a plain sync stops at the drive's cache
    except BaseException:
        connection.close()
        raise
    return connection


def format_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def check_integrity(connection: sqlite3.Connection, path: Path) -> None:
    (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise damaged(path, " ".join(verdict.split()))


def read_identity(connection: sqlite3.Connection) -> Identity:
    try:
        line, stations = connection.execute("SELECT line, stations FROM identity").fetchone()
        return Identity(line, tuple(json.loads(stations)))
    except (TypeError, ValueError):
        raise sqlite3.DatabaseError("it does not say which line it is for") from None
