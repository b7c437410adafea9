"""Reading the journal back."""

import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import structlog

from agent.errors import InputError
from agent.line.apply import apply_record
from agent.line.entries import Record, StationsAdded
from agent.line.state import LineState
from agent.store import codec, database, format_1
from agent.store.format_1.tracking import Tracker

log = structlog.get_logger()


class Rebuilt(NamedTuple):
    """The state after entry `seq`, and the agent's now at that entry."""

    state: LineState
    seq: int
    now: float


class History:
    """A store's entries, and the state that they give at any instant. It never writes."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self._path = path
        self.identity = database.read_identity(connection)
        self._is_format_1 = database.format_of(connection) == 1

    def rows(self, after: int = 0, until: float = math.inf) -> Iterator[tuple[codec.JournalRow, Record]]:
        """The entries behind number `after`, up to the last that was made by the instant `until`."""
        cursor = self._connection.execute(
            "SELECT * FROM journal WHERE seq > ? AND seq <= ? ORDER BY seq",
            (after, self._last_made_by(until)),
        )
        for expected, row in enumerate(map(codec.JournalRow._make, cursor), after + 1):
            if row.seq != expected:
                raise database.damaged(self._path, f"entry {expected} is missing")
            yield row, self._decoded(row)

    def rebuild(self, until: float | None = None) -> Rebuilt:
        """The state now, from the newest snapshot; or at a past instant, from the beginning."""
        state, seq = self._newest_snapshot() if until is None else self.beginning()
        last_in_format_1 = self.last_in_format_1()
        for row, record in self.rows(seq, math.inf if until is None else until):
            try:
                if isinstance(state, format_1.State) and row.seq > last_in_format_1:
                    state = format_1.carry_over(state, self._now_at(seq))
                if isinstance(state, format_1.State):
                    format_1.apply_record(state, record)
                else:
                    apply_record(state, record)
            except (LookupError, ValueError) as error:
                raise database.damaged(self._path, f"entry {row.seq} cannot be applied: {error!r}") from None
            seq = row.seq
        now = self._now_at(seq)
        return Rebuilt(
            format_1.carry_over(state, now) if isinstance(state, format_1.State) else state, seq, now
        )

    def stations_at(self, seq: int) -> tuple[str, ...]:
        """Their names as of entry `seq`, if stations have been added since. Otherwise today's names."""
        query = "SELECT * FROM journal WHERE seq > ? AND kind = 'stations_added' ORDER BY seq LIMIT 1"
        for row in map(codec.JournalRow._make, self._connection.execute(query, (seq,))):
            if isinstance(entry := self._decoded(row).entry, StationsAdded):
                return entry.before
        return self.identity.stations

    def _decoded(self, row: codec.JournalRow) -> Record:
        try:
            return codec.decode_record(row)
        except ValueError as error:
            raise database.damaged(self._path, error) from None

    def _now_at(self, seq: int) -> float:
        last = self._connection.execute("SELECT now FROM journal WHERE seq = ?", (seq,)).fetchone()
        if seq and last is None:
            raise database.damaged(self._path, f"entry {seq} is missing")
        return float(last[0]) if last else 0.0

    def last_in_format_1(self) -> float:
        """Entries up to this number are read by that format's rules."""
        if self._is_format_1:
            return math.inf
        query = "SELECT coalesce(max(last_seq), 0) FROM earlier_formats WHERE version = 1"
        return int(self._connection.execute(query).fetchone()[0])

    def _last_made_by(self, instant: float) -> int:
        """Now can step back: the events clock is the wall clock until the first message with a time."""
        # A time that damage has turned into text must count too, or its entry would be dropped unchecked.
        query = "SELECT seq FROM journal WHERE now <= ? OR typeof(now) != 'real' ORDER BY seq DESC LIMIT 1"
        last = self._connection.execute(query, (instant,)).fetchone()
        return last[0] if last else 0

    def beginning(self) -> tuple[LineState | format_1.State, int]:
        stations = len(self.stations_at(0))
        return format_1.State(Tracker(stations)) if self.last_in_format_1() else LineState.empty(stations), 0

    def _newest_snapshot(self) -> tuple[LineState | format_1.State, int]:
        """A snapshot is only a short cut, so one that cannot be read is passed over."""
        query = "SELECT seq, coalesce(CAST(body AS BLOB), x''), checksum FROM snapshots ORDER BY seq DESC"
        for seq, data, checksum in self._connection.execute(query):
            with suppress(ValueError):
                if checksum == codec.checksum(seq, body := data.decode()):
                    return (codec.decode_format_1_state if self._is_format_1 else codec.decode_state)(
                        body
                    ), seq
            log.warning("a snapshot cannot be read; rebuilding from earlier entries", entry=seq)
        return self.beginning()


def journal_in(directory: Path) -> Path:
    path = directory / database.FILE_NAME
    with database.explained(path):
        if not path.is_file():
            raise InputError(f"there is no journal in {directory}; give the agent's --state-dir")
    return path


@contextmanager
def open_history(directory: Path) -> Iterator[History]:
    """Read a store without changing it. An agent may be running on it."""
    path = journal_in(directory)
    with database.explained(path):
        connection = database.connect(path, writable=False)
    with closing(connection):
        try:
            connection.execute("BEGIN")
            yield History(connection, path)
        except sqlite3.DatabaseError as error:
            raise database.damaged(path, error) from None
