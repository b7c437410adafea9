"""What every link to the broker has: a thread that connects again and again until it is stopped."""

import threading
import time
from abc import ABC, abstractmethod

import structlog

from agent.errors import InputError, ServiceError
from agent.mqtt.backoff import Backoff

log = structlog.get_logger()

TICK_SECONDS = 0.1
_STOPPING_SECONDS = 1.0


class LinkThread(ABC):
    """A subclass serves one connection at a time, and renews `heartbeat` while it does."""

    def __init__(self, name: str) -> None:
        self._backoff = Backoff()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self.heartbeat = time.monotonic()

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._interrupt()
        self._thread.join(_STOPPING_SECONDS)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    @abstractmethod
    def connected(self) -> bool: ...

    @abstractmethod
    def _serve(self) -> float:
        """Connect, and return after how many seconds the broker was lost."""

    @abstractmethod
    def _interrupt(self) -> None:
        """Wake the thread if it waits for work."""

    def _connection_ended(self, seconds: float) -> None:
        self._backoff.connection_ended(seconds)

    def _rest(self, seconds: float) -> None:
        self._stopping.wait(seconds)

    def _run(self) -> None:
        last_failure = None
        while not self._stopping.is_set():
            self.heartbeat = time.monotonic()
            try:
                self._connection_ended(self._serve())
                last_failure = None
            except (ServiceError, InputError) as error:
                self._backoff.attempt_failed()
                if str(error) != last_failure:
                    log.warning(
                        "no broker; trying again until there is one", link=self._thread.name, cause=str(error)
                    )
                last_failure = str(error)
            self._rest(self._backoff.next_pause())
