"""The facts in an SQLite file beside the journal. It is only a short cut, and is made anew if it is lost."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from pydantic import TypeAdapter

from agent.history.facts import DAWN, NOT_YET, Change, Facts, Lap, Mention
from agent.history.period import Period
from agent.store.database import access_mode

FILE_NAME = "history.sqlite3"
_RULES = 1
"""Raise it when the tables change, or the same entries would give other facts."""
_SCHEMA = f"""
CREATE TABLE bookmark (seq INTEGER, mark TEXT, state TEXT, chronicle TEXT);
CREATE TABLE laps (
    settled, block TEXT, fate TEXT, is_rework, ended REAL, result TEXT, behind REAL, body TEXT
);
CREATE INDEX laps_by_end ON laps (ended, fate, is_rework, result, behind);
CREATE INDEX laps_by_block ON laps (block);
CREATE INDEX unsettled_laps ON laps (settled) WHERE settled = 0;
CREATE TABLE spans (settled, station INTEGER, start REAL, end REAL, activity INTEGER, estimate REAL);
CREATE INDEX spans_by_end ON spans (station, end, start, activity, estimate);
CREATE INDEX spans_by_start ON spans (start);
CREATE INDEX unsettled_spans ON spans (settled) WHERE settled = 0;
CREATE TABLE changes (
    seq INTEGER PRIMARY KEY, at REAL, kind TEXT, request TEXT, via TEXT, by TEXT, words TEXT
);
CREATE INDEX changes_by_time ON changes (at, via);
CREATE TABLE mentions (
    block TEXT, seq INTEGER, kind TEXT, words TEXT, PRIMARY KEY (block, seq)
) WITHOUT ROWID;
PRAGMA user_version = {_RULES};
"""
_LAP = TypeAdapter(Lap)
_ROWS_AT_A_TIME = 500
_IN_PERIOD = "ended >= ? AND ended < ?"


class Bookmark(NamedTuple):
    """How far the journal has been read, with all that is needed to go on from there."""

    seq: int
    mark: str
    """Tells that entry from one of the same number in another journal."""
    state: str
    chronicle: str


class Page(NamedTuple):
    """A part of a list that has the newest first. A size of -1 is all of it."""

    skip: int = 0
    size: int = -1


class Archive:
    """One connection, for one thread at a time. It sees what was added; others see what was saved."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        if connection.execute("PRAGMA user_version").fetchone()[0] != _RULES:
            tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            connection.executescript("".join(f'DROP TABLE "{name}";' for (name,) in tables) + _SCHEMA)

    @classmethod
    def own(cls, directory: Path) -> Self:
        """The agent's. Nothing in it is worth a wait for the disk."""
        connection = sqlite3.connect(directory / FILE_NAME, check_same_thread=False)
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.execute("PRAGMA synchronous = NORMAL")
            return cls(connection)
        except BaseException:
            connection.close()
            raise

    @classmethod
    def copy(cls, directory: Path) -> Self:
        """A temporary copy of the agent's, or an empty one if that cannot be read."""
        path, connection = directory / FILE_NAME, sqlite3.connect("")
        with suppress(sqlite3.Error, OSError):
            address = f"{path.resolve().as_uri()}?{access_mode(path, writable=False)}"
            with closing(sqlite3.connect(address, uri=True)) as original:
                original.backup(connection)
            if connection.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok":
                return cls(connection)
        connection.close()
        return cls(sqlite3.connect(""))

    @staticmethod
    def delete(directory: Path) -> None:
        for path in sorted(directory.glob(f"{FILE_NAME}*"), reverse=True):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self._connection.close()

    def bookmark(self) -> Bookmark | None:
        row = self._connection.execute("SELECT * FROM bookmark").fetchone()
        return Bookmark(*row) if row else None

    def clear(self) -> None:
        for table in ("bookmark", "laps", "spans", "changes", "mentions"):
            self._connection.execute(f"DELETE FROM {table}")

    def save(self, bookmark: Bookmark) -> None:
        """The facts and the bookmark are stored together or not at all, so no fact is ever added twice."""
        with self._connection:
            self._connection.execute("DELETE FROM bookmark")
            self._connection.execute("INSERT INTO bookmark VALUES (?, ?, ?, ?)", bookmark)

    def add(self, facts: Facts, *, settled: bool = True) -> None:
        """Facts that are not settled take the place of the last such."""
        insert = self._connection.executemany
        if not settled:
            self._connection.execute("DELETE FROM laps WHERE settled = 0")
            self._connection.execute("DELETE FROM spans WHERE settled = 0")
        insert(
            "INSERT INTO laps VALUES (?, ?, ?, ?, ?, ?, ?, ?)", ((settled, *_row(lap)) for lap in facts.laps)
        )
        insert("INSERT INTO spans VALUES (?, ?, ?, ?, ?, ?)", ((settled, *span) for span in facts.spans))
        for table, rows in ("changes", facts.changes), ("mentions", facts.mentions):
            if rows:
                query = f"INSERT OR REPLACE INTO {table} VALUES ({', '.join('?' * len(rows[0]))})"
                insert(query, ((*row[:-1], json.dumps(row[-1])) for row in rows))

    def first_activity(self) -> float | None:
        query = "SELECT min(start) FROM spans WHERE start > ?"
        first: float | None = self._connection.execute(query, (DAWN,)).fetchone()[0]
        return first

    def spans(self, station: int, start: float, end: float) -> Iterator[Sequence[tuple[float, ...]]]:
        """The start, end, activity and estimate of each that reaches into the time, some rows at a time."""
        query = "SELECT start, end, activity, estimate FROM spans WHERE station = ? AND end > ? AND start < ?"
        cursor = self._connection.execute(query, (station, start, end))
        return iter(lambda: cursor.fetchmany(_ROWS_AT_A_TIME), [])

    def lap_counts(self, period: Period) -> list[tuple[str, bool, str, int]]:
        """How many laps ended in the period, for each fate, kind of build and result."""
        query = f"SELECT fate, is_rework, result, count(*) FROM laps WHERE {_IN_PERIOD} GROUP BY 1, 2, 3"
        return self._connection.execute(query, _limits(period)).fetchall()

    def median_behind_plan(self, period: Period) -> float | None:
        """In seconds, of the first builds that have both a plan and a known completion."""
        laps = f"FROM laps WHERE {_IN_PERIOD} AND NOT is_rework AND behind IS NOT NULL"
        (count,) = self._connection.execute(f"SELECT count(*) {laps}", _limits(period)).fetchone()
        query = f"SELECT avg(behind) FROM (SELECT behind {laps} ORDER BY behind LIMIT ? OFFSET ?)"
        middle = (2 - count % 2, max(0, count - 1) // 2)
        median: float | None = self._connection.execute(query, (*_limits(period), *middle)).fetchone()[0]
        return median

    def built(self, period: Period, page: Page, *, only_late: bool = False) -> Iterator[Lap]:
        wanted = "fate = 'built'" + " AND result = 'late' AND NOT is_rework" * only_late
        query = f"SELECT body FROM laps WHERE {_IN_PERIOD} AND {wanted} ORDER BY ended DESC, block LIMIT ?, ?"
        return (
            _LAP.validate_json(body) for (body,) in self._connection.execute(query, (*_limits(period), *page))
        )

    def laps_of(self, block: str) -> list[Lap]:
        query = "SELECT body FROM laps WHERE block = ? ORDER BY settled DESC, rowid"
        return [_LAP.validate_json(body) for (body,) in self._connection.execute(query, (block,))]

    def change_counts(self, period: Period) -> dict[str, int]:
        query = "SELECT via, count(*) FROM changes WHERE at >= ? AND at < ? GROUP BY via"
        return dict(self._connection.execute(query, _limits(period)))

    def changes(self, period: Period, page: Page, *, only_requests: bool = False) -> Iterator[Change]:
        wanted = "at >= ? AND at < ?" + " AND via != 'agent'" * only_requests
        query = f"SELECT * FROM changes WHERE {wanted} ORDER BY seq DESC LIMIT ?, ?"
        return map(_change, self._connection.execute(query, (*_limits(period), *page)))

    def mentions_of(self, block: str) -> Iterator[tuple[Mention, Change]]:
        query = "SELECT * FROM mentions JOIN changes USING (seq) WHERE block = ? ORDER BY seq"
        for _, seq, kind, words, *change in self._connection.execute(query, (block,)):
            yield Mention(block, seq, kind, tuple(json.loads(words))), _change((seq, *change))


def _limits(period: Period) -> tuple[float, float]:
    """An instant at which one period ends and the next begins belongs to the next."""
    return DAWN if period.start is None else period.start, NOT_YET if period.end is None else period.end


def _row(lap: Lap) -> tuple[object, ...]:
    body = _LAP.dump_json(lap).decode()
    return lap.block, lap.fate, lap.is_rework, lap.ended[1], lap.result, lap.behind_plan, body


def _change(row: Sequence[Any]) -> Change:
    return Change._make((*row[:-1], tuple(json.loads(row[-1]))))
