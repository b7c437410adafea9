"""Looking back inside the running agent, on a thread that gives way to the line."""

import math
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import structlog

from agent.errors import ServiceError
from agent.history import presence
from agent.history.archive import Archive
from agent.history.lookback import Lookback
from agent.history.metrics import PERIODS, HistoryMetrics
from agent.history.period import period_of
from agent.settings import Settings
from agent.store import watermark

log = structlog.get_logger()

_SECONDS_BETWEEN_LOOKS = 1.0
_SECONDS_OF_READING = 0.25  # at a stretch, after which a request may have its turn
_ENTRIES_WORTH_WAITING_FOR = 100
_SECONDS_AFTER_A_FAULT = 300.0
_METRICS_SHARE = 0.02  # of the time, however much there is to sum up
_STRIDE, _LONGEST_REST = 0.002, 0.05  # seconds


class StillReading(Exception):
    """The journal is not yet read to its end, as at the first start after an upgrade."""

    def __init__(self, share: float) -> None:
        super().__init__(f"the journal is still being read ({share:.0%} done)")
        self.share = share


class _Pace:
    """Python runs one thread at a time, so this one works in short strides and waits for the engine."""

    def __init__(self, is_engine_busy: Callable[[], bool]) -> None:
        self._is_engine_busy = is_engine_busy
        self._rested = time.monotonic()

    def pause(self) -> None:
        if time.monotonic() - self._rested > _STRIDE:
            until = time.monotonic() + _LONGEST_REST
            time.sleep(_STRIDE / 4)
            while self._is_engine_busy() and time.monotonic() < until:
                time.sleep(_STRIDE)
            self._rested = time.monotonic()


class Historian:
    """Keeps the archive and the metrics up to date, and lends the look-back to one request at a time.

    Whatever goes wrong here is logged and tried again later, and the line goes on.
    """

    def __init__(
        self,
        settings: Settings,
        is_engine_busy: Callable[[], bool] = lambda: False,
        wall: Callable[[], float] = time.time,
    ) -> None:
        self._settings, self._directory, self._wall = settings, settings.state_dir, wall
        self.metrics = HistoryMetrics(settings)
        self._pace, self._lock, self._stopping = _Pace(is_engine_busy), threading.Lock(), threading.Event()
        self._lookback: Lookback | None = None
        self._is_level = False
        self._fault: tuple[float, str] | None = None
        self._shown_seq, self._shown_at, self._next_metrics, self._next_sign = -1, 0.0, 0.0, 0.0
        self._thread = threading.Thread(target=self._run, name="history", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Before the journal is closed, so that the journal's own connection is its last."""
        self._stopping.set()
        if self._lock.acquire(timeout=4 * _SECONDS_OF_READING):
            self._drop()
            self._lock.release()

    @contextmanager
    def lookback(self) -> Iterator[tuple[Lookback, float]]:
        """The look-back with every committed entry in it, and the agent's now. Raises `StillReading`."""
        with self._lock:
            if self._stopping.is_set():
                raise ServiceError("the agent is stopping")
            if self._fault and time.monotonic() < self._fault[0]:
                raise ServiceError(self._fault[1])
            try:
                lookback = self._caught_up()
            except StillReading:
                raise
            except Exception as error:
                raise ServiceError(self._give_up(error)) from None
            try:
                yield lookback, lookback.now(self._wall())
            except sqlite3.Error as error:
                raise ServiceError(self._give_up(error)) from None

    def tend(self) -> None:
        """One round of the thread's work."""
        if time.monotonic() >= self._next_sign:
            self._next_sign = time.monotonic() + presence.SECONDS_BETWEEN_SIGNS
            with suppress(OSError):
                presence.leave_sign(self._settings, self._wall())
        with self.lookback() as (lookback, now):
            has_aged = abs(now - self._shown_at) >= presence.SECONDS_BETWEEN_SIGNS
            if (lookback.seq != self._shown_seq or has_aged) and time.monotonic() >= self._next_metrics:
                started = time.thread_time()
                for name in PERIODS:
                    period = period_of(name, None, None, self._settings.tzinfo, now)
                    self.metrics.show(name, lookback.review(period, now))
                self._shown_seq, self._shown_at = lookback.seq, now
                self._next_metrics = time.monotonic() + (time.thread_time() - started) / _METRICS_SHARE
            self.metrics.current.set(True)

    def _run(self) -> None:
        rest = 0.0
        while not self._stopping.wait(rest):
            rest = _SECONDS_BETWEEN_LOOKS
            try:
                self.tend()
                continue
            except StillReading:
                rest = _STRIDE
            except ServiceError:
                pass  # it was logged when it arose
            except Exception:
                log.exception("the history's metrics could not be worked out; the line is not affected")
                rest = _SECONDS_AFTER_A_FAULT
            self.metrics.current.set(False)

    def _caught_up(self) -> Lookback:
        if self._lookback is None:
            archive = Archive.own(self._directory)
            try:
                self._lookback = Lookback(self._directory, self._settings, archive, self._pace.pause)
            except BaseException:
                archive.close()
                raise
        committed = watermark.last_committed(self._directory)
        if not self._is_level or committed > self._lookback.seq:
            is_near = self._is_level and committed - self._lookback.seq <= _ENTRIES_WORTH_WAITING_FOR
            self._is_level = self._lookback.catch_up(math.inf if is_near else _SECONDS_OF_READING)
        if not self._is_level:
            raise StillReading(self._lookback.seq / max(committed, self._lookback.seq))
        return self._lookback

    def _give_up(self, error: Exception) -> str:
        """What was not saved is read again. A damaged archive is made anew, and the first time at once."""
        log.error("looking back failed; the line is not affected", exc_info=error)
        self._drop()
        is_damaged = type(error) is sqlite3.DatabaseError
        if is_damaged:
            with suppress(OSError):
                Archive.delete(self._directory)
        rest = 0.0 if is_damaged and self._fault is None else _SECONDS_AFTER_A_FAULT
        self._fault = time.monotonic() + rest, f"the history cannot be read: {error}"
        return self._fault[1]

    def _drop(self) -> None:
        if self._lookback:
            with suppress(sqlite3.Error):
                self._lookback.close()
        self._lookback, self._is_level = None, False
