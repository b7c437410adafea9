"""A verified copy of a store, made while its agent may be running."""

import os
import sqlite3
import tempfile
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from agent.errors import InputError, ServiceError
from agent.store import database, watermark
from agent.store.history import History, journal_in

_DATED = "journal-%Y%m%dT%H%M%SZ.sqlite3"
_DRAFT = ".panelline-draft-"
_DRAFT_LIFETIME = 86_400  # seconds after which a draft can only be that of a run that was killed
_SQLITE_HEADER = b"SQLite format 3\0"


class Backup(NamedTuple):
    path: Path
    line: str
    entries: int
    version: int


def back_up(directory: Path, target: Path) -> Backup:
    """Copy the store in `directory` to the file `target`, which is replaced only by a sound, whole copy."""
    source = journal_in(directory)
    try:
        _check_target(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_old_drafts(target.parent)
        descriptor, name = tempfile.mkstemp(prefix=_DRAFT, dir=target.parent)
        draft = Path(name)
        try:
            # Closing any descriptor of a file drops SQLite's locks on it, so this one outlasts the copy.
            with open(descriptor, "rb") as held:
                backup = _copy_and_verify(source, draft)._replace(path=target)
                os.fsync(held.fileno())
            with suppress(OSError):  # a network share may have no modes
                draft.chmod(source.stat().st_mode & 0o666)
            draft.replace(target)
        finally:
            for leftover in target.parent.glob(f"{draft.name}*"):
                leftover.unlink()
        database.sync_directory(target.parent)
    except (OSError, sqlite3.OperationalError) as error:
        raise ServiceError(
            f"cannot back {source} up to {target}: {error}. Earlier backups are intact"
        ) from None
    return backup


def dated_name() -> str:
    return datetime.now(UTC).strftime(_DATED)


def remove_all_but_newest(backup: Path, keep: int) -> None:
    """Only files with a name from `dated_name` are touched. The new one stays, whatever the clock did."""
    others = sorted(path for path in backup.parent.iterdir() if path != backup and _is_dated(path))
    for path in others[: max(0, len(others) - keep + 1)]:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise ServiceError(f"{backup} was made, but an old backup cannot be removed: {error}") from None


def _is_dated(path: Path) -> bool:
    try:
        return bool(datetime.strptime(path.name, _DATED))
    except ValueError:
        return False


def _check_target(target: Path) -> None:
    if (target.parent / watermark.FILE_NAME).exists():
        raise InputError(f"{target.parent} is a state directory; put the backup somewhere else")
    if target.exists():
        with target.open("rb") as old:
            if not _SQLITE_HEADER.startswith(old.read(len(_SQLITE_HEADER))):
                raise InputError(f"{target} is there already and is no backup, so it is not replaced")


def _remove_old_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{_DRAFT}*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _DRAFT_LIFETIME:
                draft.unlink()


def _copy_and_verify(source: Path, draft: Path) -> Backup:
    """The copy is read as a start would read it, and every entry is checked against its checksum."""
    committed = watermark.last_committed(source.parent)
    with database.explained(source):
        store = database.connect(source, writable=False)
    with closing(store), closing(sqlite3.connect(draft)) as copy:
        try:
            store.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # so that the backup is one file
            database.check_integrity(copy, source)
            history = History(copy, source)
            entries = sum(1 for _ in history.rows())
            state = history.rebuild().state
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError as error:
            raise database.damaged(source, error) from None
    if entries < committed:
        raise database.damaged(source, f"it ends at entry {entries}, but {committed} were stored")
    return Backup(draft, history.identity.line, entries, state.version)
