"""The journal as the running agent writes it, with the state that follows from it."""

import json
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

import structlog

from agent.line.apply import apply_record
from agent.line.entries import Record, StationsAdded, StoreRestored
from agent.store import codec, database
from agent.store.history import History
from agent.store.lock import DirectoryLock
from agent.store.migrations import migrate
from agent.store.stations import new_numbers
from agent.store.watermark import Watermark

log = structlog.get_logger()

_ENTRIES_BETWEEN_SNAPSHOTS = 2_000
_BYTES_BETWEEN_SNAPSHOTS = 8_000_000
# Far more than a line keeps up. Even so, a backup must be over six years old to overflow a PLC's 32 bits.
_MOST_PLANS_A_SECOND = 10
_VERSIONS_TO_SPARE = 1_000


class Receipt(NamedTuple):
    """Proof that a request was accepted: its id within its kind, and a digest of its content."""

    key: str
    digest: str


class Journal:
    """The only writer of a store, and the owner of the state that its entries give.

    `append` changes the state at once. Nothing that follows from it may go out before `commit`.
    """

    def __init__(self, directory: Path, identity: database.Identity) -> None:
        self._path = directory / database.FILE_NAME
        self._rows: list[codec.JournalRow] = []
        self._bytes_since_snapshot = 0
        with database.explained(self._path), ExitStack() as opened:
            directory.mkdir(parents=True, exist_ok=True)
            opened.enter_context(closing(DirectoryLock(directory)))
            self._watermark = opened.enter_context(closing(Watermark(directory)))
            self._create_if_new(identity)
            self._connection = opened.enter_context(closing(database.connect(self._path, writable=True)))
            self._inode = self._path.stat().st_ino
            stored = database.read_identity(self._connection)
            numbers = new_numbers(stored, identity, self._path)
            migrate(self._connection, self._path)
            self.state, self.seq, now = History(self._connection, self._path).rebuild()
            if self.seq < (committed := self._watermark.read()):
                raise database.damaged(
                    self._path, f"it ends at entry {self.seq}, but {committed} were stored"
                )
            self._snapshot_seq = self._scalar("SELECT coalesce(max(seq), 0) FROM snapshots")
            if self.seq and not self._watermark.is_original:
                self._skip_lost_versions(now)
            self._take_stations(StationsAdded(stored.stations, identity.stations, numbers), now)
            self._watermark.write(self.seq)
            self._opened = opened.pop_all()

    def append(self, record: Record, receipt: Receipt | None = None) -> None:
        self._rows.append(codec.encode_record(self.seq + 1, time.time(), record))
        self.seq += 1
        retired = apply_record(self.state, record)
        if receipt or retired:
            with database.explained(self._path):
                self._connection.executemany("INSERT OR IGNORE INTO built VALUES (?)", zip(retired))
                if receipt:
                    self._connection.execute("INSERT INTO requests VALUES (?, ?)", receipt)

    def remember(self, key: str, content: str = "") -> None:
        """Store a receipt that belongs to no entry, with the next commit. `digest_of` reads its content."""
        with database.explained(self._path):
            self._connection.execute("INSERT OR REPLACE INTO requests VALUES (?, ?)", (key, content))

    def commit(self) -> None:
        """Write all that was appended with one sync of the disk."""
        if not (self._rows or self._connection.in_transaction):
            return
        self._bytes_since_snapshot += sum(len(row.body) for row in self._rows)
        with database.explained(self._path):
            self._connection.executemany("INSERT INTO journal VALUES (?, ?, ?, ?, ?, ?, ?)", self._rows)
            if (
                self.seq - self._snapshot_seq >= _ENTRIES_BETWEEN_SNAPSHOTS
                or self._bytes_since_snapshot >= _BYTES_BETWEEN_SNAPSHOTS
            ):
                self._take_snapshot()
            self._connection.commit()
            self._check_still_in_place()
            self._watermark.write(self.seq)
        self._rows.clear()

    def digest_of(self, key: str) -> str | None:
        with database.explained(self._path):
            row = self._connection.execute("SELECT digest FROM requests WHERE key = ?", (key,)).fetchone()
        return row[0] if row else None

    def was_built(self, block_id: str) -> bool:
        """Whether the block was built so long ago that the state no longer holds it."""
        return bool(self._scalar("SELECT count(*) FROM built WHERE block = ?", block_id))

    def close(self) -> None:
        """What was not committed is dropped."""
        self._opened.close()

    def _scalar(self, query: str, *values: object) -> int:
        with database.explained(self._path):
            return int(self._connection.execute(query, values).fetchone()[0])

    def _create_if_new(self, identity: database.Identity) -> None:
        if self._path.exists():
            return
        if committed := self._watermark.read():
            raise database.damaged(self._path, f"the file is gone, but {committed} entries were stored")
        database.create(self._path, identity)
        log.info("there was no store, so the line starts empty", store=str(self._path.resolve()))

    def _skip_lost_versions(self, now: float) -> None:
        """Nothing says how far the original went, and the broker may have forgotten. Time gives a bound."""
        since = time.time() - self._scalar("SELECT received FROM journal WHERE seq = ?", self.seq)
        skipped = _VERSIONS_TO_SPARE + max(0, int(since * _MOST_PLANS_A_SECOND))
        self.append(Record(StoreRestored(self.state.next_version - 1 + skipped), now))
        self.commit()
        log.warning(
            "this store is a copy or a backup; send any later orders again, check the line and send sync",
            next_version=self.state.next_version,
        )

    def _check_still_in_place(self) -> None:
        """SQLite goes on writing to a deleted file, which the next start would not find."""
        if not self._path.exists() or self._path.stat().st_ino != self._inode:
            raise database.damaged(self._path, "the file was deleted or replaced while in use")

    def _take_stations(self, change: StationsAdded, now: float) -> None:
        """New names, and any new stations, in one commit."""
        if change.before == change.after:
            return
        self._connection.execute("UPDATE identity SET stations = ?", (json.dumps(change.after),))
        if len(change.after) > len(change.before):
            self.append(Record(change, now))
            log.warning(
                "stations were added; blocks that were ordered before take no time there until an update",
                stations={
                    number: name
                    for number, name in enumerate(change.after, 1)
                    if number not in change.numbers
                },
            )
        self.commit()

    def _take_snapshot(self) -> None:
        row = codec.encode_snapshot(self.seq, self.state)
        self._connection.execute("DELETE FROM snapshots WHERE seq < ?", (self._snapshot_seq,))
        self._connection.execute("INSERT INTO snapshots VALUES (?, ?, ?)", row)
        self._snapshot_seq, self._bytes_since_snapshot = self.seq, 0
