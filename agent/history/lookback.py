"""Keeping the archive level with the journal."""

import math
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from pathlib import Path

from pydantic import TypeAdapter

from agent.history.archive import Archive, Bookmark
from agent.history.chronicle.chronicle import AnyState, Chronicle
from agent.history.facts import Facts
from agent.history.figures.model import Review
from agent.history.figures.review import review
from agent.history.figures.source import Source, Station
from agent.history.period import Period
from agent.line.entries import Record
from agent.line.state import LineState
from agent.planning.learning.evidence import Evidence
from agent.planning.learning.lessons import Lessons, learn, untaught
from agent.settings import Settings
from agent.store import codec, database, format_1
from agent.store.history import open_history

_CHRONICLE = TypeAdapter(Chronicle)
_ENTRIES_BETWEEN_SAVES, _BYTES_BETWEEN_SAVES = 2_000, 8_000_000


class Lookback:
    """Reads a store's journal into an archive, and answers from that. It is for one thread at a time.

    It has a connection and a state of its own, so it never touches the running agent's.
    """

    def __init__(
        self, directory: Path, settings: Settings, archive: Archive, pause: Callable[[], None] = lambda: None
    ) -> None:
        self._directory, self._settings, self._archive, self._pause = directory, settings, archive, pause
        self._calendar = settings.working_calendar()
        self._accounted: tuple[int, Lessons] | None = None
        self._unsaved_entries = self._unsaved_bytes = 0
        self._state: AnyState
        self._identity: database.Identity
        self._last_in_format_1: float
        if not self._resume():
            archive.clear()
            with open_history(directory) as history:
                self._state, self.seq = history.beginning()
            self._chronicle = Chronicle.empty(self._state.tracker.stations)

    def close(self) -> None:
        self._archive.close()

    def catch_up(self, seconds: float = math.inf) -> bool:
        """Read on for about so long, and say whether the journal's end was reached."""
        deadline = time.monotonic() + seconds
        with closing(self._entries(self.seq)) as entries:
            for count, (row, record) in enumerate(entries):
                if count and time.monotonic() > deadline:
                    return False
                if row.seq > self._last_in_format_1:
                    self._leave_format_1()
                facts = Facts()
                self._chronicle.take(self._state, row.seq, record, facts)
                if facts.spans or facts.laps or facts.changes:
                    self._archive.add(facts)
                self.seq = row.seq
                self._save_if_due(row)
                self._pause()
        self._leave_format_1()
        return True

    def now(self, wall: float) -> float:
        """The agent's now, if the wall clock says this."""
        newest = self._state.newest_time
        return newest if self._settings.clock == "events" and newest is not None else wall

    @property
    def last_entry_time(self) -> float:
        return self._chronicle.now

    def source(self, now: float) -> Source:
        """Only once it has caught up."""
        self._account()
        keys, added_at = self._chronicle.stations, self._chronicle.added_at
        stations = {
            key: Station(number, name, added_at.get(key))
            for number, (key, name) in enumerate(zip(keys, self._identity.stations, strict=True), 1)
        }
        zone = self._settings.tzinfo
        return Source(self._archive, self._identity.line, stations, zone, self._calendar, now, self._pause)

    def review(self, period: Period, now: float) -> Review:
        return review(self.source(now), period, self._account())

    def _account(self) -> Lessons:
        """Put the present account of the recent blocks into the archive, and learn from them."""
        if self._accounted is None or self._accounted[0] != self.seq:
            state, settings = self._state, self._settings
            assert isinstance(state, LineState)
            self._archive.add(self._chronicle.unsettled(state, self._pause), settled=False)
            self._pause()
            prior = settings.priors.conditions(self._identity.stations)
            lessons = learn(Evidence.of(state), prior, self._calendar) if settings.learn else untaught(prior)
            self._accounted = self.seq, lessons
        return self._accounted[1]

    def _entries(self, after: int) -> Generator[tuple[codec.JournalRow, Record], None, None]:
        """As a generator it keeps the archive's failures from being reported as the journal's."""
        with open_history(self._directory) as history:
            self._identity, self._last_in_format_1 = history.identity, history.last_in_format_1()
            yield from history.rows(after)

    def _leave_format_1(self) -> None:
        if isinstance(self._state, format_1.State):
            self._state = format_1.carry_over(self._state, self._chronicle.now)

    def _resume(self) -> bool:
        """An archive that was made from another journal, such as before a restore, is of no use."""
        bookmark = self._archive.bookmark()
        if bookmark is None:
            return False
        with closing(self._entries(bookmark.seq - 1)) as entries:
            row, _ = next(entries, (None, None))
        if row and _mark_of(row, bookmark.state, bookmark.chronicle) == bookmark.mark:
            with suppress(ValueError):
                self._state = codec.decode_state(bookmark.state)
                self._chronicle, self.seq = _CHRONICLE.validate_json(bookmark.chronicle), bookmark.seq
                return True
        return False

    def _save_if_due(self, row: codec.JournalRow) -> None:
        self._unsaved_entries += 1
        self._unsaved_bytes += len(row.body)
        is_due = (
            self._unsaved_entries >= _ENTRIES_BETWEEN_SAVES or self._unsaved_bytes >= _BYTES_BETWEEN_SAVES
        )
        if is_due and isinstance(self._state, LineState):
            state, chronicle = codec.encode_state(self._state), _CHRONICLE.dump_json(self._chronicle).decode()
            self._archive.save(Bookmark(row.seq, _mark_of(row, state, chronicle), state, chronicle))
            self._unsaved_entries = self._unsaved_bytes = 0


def _mark_of(row: codec.JournalRow, state: str, chronicle: str) -> str:
    return f"{database.FORMAT_VERSION} {row.received} {row.checksum} {codec.checksum(state, chronicle)}"
